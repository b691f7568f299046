import { FdlabError, quote } from "../../support/errors";
import { withProgress } from "../../support/progress";
import type { Kind } from "../cells";
import { DAY_MS, formatDate } from "../dates";
import { Frame } from "../frame";
import { type Cell, findName, toColumns } from "../table";
import { type Converter, dateConverter, numberConverter, plainConverter } from "./convert";
import { decode, readBytes } from "./decode";
import { findLayout, type Layout, UNDIVIDED } from "./layout";
import { checkReadOptions, originOf, type ReadOptions } from "./options";
import { eachCell } from "./rows";
import { emptySurvey, kindOfColumn, observe, settle, type Survey } from "./survey";

/** A column of the file that is to be read. */
interface Source {
  index: number;
  name: string;
  survey: Survey;
}

function chooseColumns(layout: Layout, { columns }: ReadOptions): Source[] {
  const names = layout.names.map((name, index) => name ?? `column ${index + 1}`);
  return (columns ?? names).map((name) => {
    const found = findName(names, name, true);
    if (names.indexOf(found) !== names.lastIndexOf(found)) {
      throw new FdlabError(
        `Two columns are called ${quote(found)}. Rename one, or replace the header with { skip, names }.`,
      );
    }
    return { index: names.indexOf(found), name, survey: emptySurvey() };
  });
}

function converters(sources: Source[], kinds: Kind[], delimiter: string, options: ReadOptions): Converter[] {
  const surveys = (kind: Kind): Survey[] => sources.filter((_, k) => kinds[k] === kind).map(({ survey }) => survey);
  const allDecimals = surveys("number").map(({ decimals }) => decimals);
  const allOrders = surveys("date").map(({ orders }) => orders);
  return sources.map(({ name, survey }, k) => {
    if (kinds[k] === "date") {
      return dateConverter(name, options.dates ? [options.dates] : settle(survey.orders, allOrders), originOf(options));
    }
    if (kinds[k] !== "number") return plainConverter(name, kinds[k]);
    // Semicolons go with decimal commas, and 1.234 among whole numbers looks like a count.
    const plainPoint = delimiter === "," || delimiter === UNDIVIDED || (delimiter !== ";" && !survey.whole);
    return numberConverter(
      name,
      options.decimal ? [options.decimal] : settle(survey.decimals, allDecimals),
      plainPoint,
    );
  });
}

/** Turns columns of milliseconds into days from one origin, in place, and returns a note that says so. */
function countDays(columns: { name: string; cells: Float64Array }[], stated: number | undefined): string[] {
  if (columns.length === 0) {
    if (stated === undefined) return [];
    throw new FdlabError("An origin is given, but no column holds dates.");
  }
  const earliest = (cells: Float64Array): number => cells.reduce((a, b) => (b < a ? b : a), Infinity);
  const origin = stated ?? Math.min(...columns.map(({ cells }) => earliest(cells)));
  for (const { cells } of columns) cells.forEach((time, row) => (cells[row] = (time - origin) / DAY_MS));
  return [`${columns.map(({ name }) => name).join(", ")}: days since ${formatDate(origin)}`];
}

/** Two passes: the first learns what each column holds, and the second converts it. */
function read<Row>(path: string, options: ReadOptions, report: (fraction: number) => void): Frame<Row> {
  const { text, notes } = decode(readBytes(path), options.encoding);
  const layout = findLayout(text, options);
  const chosen = chooseColumns(layout, options);
  const names = chosen.map(({ name }) => name);
  const asText = (options.text ?? []).map((name) => findName(names, name, true));
  const observers = chosen.map((source) => ({ ...source, visit: (cell: string) => observe(source.survey, cell) }));
  const length = eachCell(text, layout, options, observers, (fraction) => report(fraction / 2));

  const sources = chosen.filter(
    ({ index, survey }) => layout.names[index] !== undefined || survey.counts.missing < length,
  );
  const kinds = sources.map(({ name, survey }) => (asText.includes(name) ? "text" : kindOfColumn(survey)));
  const columns = converters(sources, kinds, layout.delimiter, options).map((convert, k) => {
    const cells: Record<number, Cell> = ["number", "date"].includes(kinds[k]) ? new Float64Array(length) : [];
    return { ...sources[k], cells, visit: (cell: string, row: number) => void (cells[row] = convert(cell)) };
  });
  eachCell(text, layout, options, columns, (fraction) => report((1 + fraction) / 2));

  const dated = columns.flatMap(({ name, cells }, k) =>
    kinds[k] === "date" ? { name, cells: cells as Float64Array } : [],
  );
  const settings = { notes: [...countDays(dated, originOf(options)), ...notes], looseNames: true };
  return new Frame(toColumns(columns.map(({ name, cells }) => [name, cells])), settings);
}

/**
 * Reads a CSV or TSV file of up to 250 MB, however it was saved. Dates become days, and missing numbers NaN. Where the
 * file can be read in two ways, the error names the option that decides. `Row` types a table that has text in it.
 *
 * @example
 * const cases = readTable("cases.csv", { dates: "dmy" });
 * cases.plot({ x: "date", y: "in_bed", line: false });
 */
export function readTable<Row = Record<string, number>>(path: string, options: ReadOptions = {}): Frame<Row> {
  if (typeof path !== "string") throw new FdlabError(`readTable() takes the path of a file, but got ${quote(path)}.`);
  checkReadOptions(options);
  try {
    return withProgress("Reading", (report) => read<Row>(path, options, report));
  } catch (error) {
    throw error instanceof FdlabError ? new FdlabError(`Cannot read ${path.slice(0, 300)}. ${error.message}`) : error;
  }
}
