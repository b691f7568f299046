import { type Cell, type Columns, rowCount } from "./table";

const exact = (value: number): string => (Object.is(value, -0) ? "-0" : String(value));

/** A leading apostrophe keeps a spreadsheet from taking text for a formula. */
function textField(text: string): string {
  const marked = /^'*[=+\-@\s]/.test(text) ? `'${text}` : text;
  return /[",;\t\r\n]/.test(marked) ? `"${marked.replaceAll('"', '""')}"` : marked;
}

function field(cell: Cell): string {
  if (typeof cell === "number") return exact(cell);
  if (typeof cell === "string") return textField(cell);
  return `[${cell.map(({ re, im }) => `${exact(re)}${exact(im).replace(/^(?!-)/, "+")}i`).join(" ")}]`;
}

/** Comma-separated values, each number in the shortest form that reads back to the same float64. */
export function toCsv(columns: Columns): string {
  const cells = [...columns.values()];
  const rows = Array.from({ length: rowCount(columns) }, (_, row) =>
    cells.map((column) => field(column[row])).join(","),
  );
  return `${[Array.from(columns.keys(), textField).join(","), ...rows].join("\n")}\n`;
}
