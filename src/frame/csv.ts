import { markText, spell } from "./cells";
import { type Columns, rowCount } from "./table";

function textField(text: string): string {
  const marked = markText(text);
  return /[",;|\t\r\n]/.test(marked) ? `"${marked.replaceAll('"', '""')}"` : marked;
}

/** Comma-separated values. Empty text is an empty field, unless a reader would lose a whole row or column by that. */
export function toCsv(columns: Columns): string {
  const all = [...columns.values()];
  const blank = all.map((column) => column[0] === "" && (column as string[]).every((cell) => cell === ""));
  const rows = Array.from({ length: rowCount(columns) }, (_, row) => {
    const filled = all.some((column) => column[row] !== "");
    const fields = all.map(({ [row]: cell }, k) => {
      if (typeof cell !== "string") return spell(cell);
      return cell === "" && filled && !blank[k] ? "" : textField(cell);
    });
    return fields.join(",");
  });
  return `${[Array.from(columns.keys(), textField).join(","), ...rows].join("\n")}\n`;
}
