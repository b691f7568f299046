/** Finds the delimiter and the header of a table from its first rows. */
import { FdlabError, quote } from "../../support/errors";
import { kindOfCell, unmarkText } from "../cells";
import { lineAt } from "./decode";
import type { ReadOptions } from "./options";
import { eachRecord, type FileRecord } from "./records";

export interface Layout {
  delimiter: string;
  /** Undefined for a column with nothing above it. */
  names: (string | undefined)[];
  /** Where the data begin in the text. */
  offset: number;
}

/** In order of preference: a comma may also be a decimal sign. */
const DELIMITERS = ["\t", ";", "|", ","];
/** The delimiter of a table with one column: a character that no text file holds. */
export const UNDIVIDED = "\0";
const SAMPLE_ROWS = 200;
const SAMPLE_CHARACTERS = 2e6;
const MOST_COLUMNS = 10_000;

const isValue = (cell = ""): boolean => !["text", "missing"].includes(kindOfCell(cell));
const isWord = (cell: string): boolean => kindOfCell(cell) === "text" && /^'|\p{L}/u.test(cell);
const isComment = ({ cells }: FileRecord): boolean => cells[0].startsWith("#");
const filled = ({ cells }: FileRecord): number => cells.filter((cell) => cell !== "").length;
const share = <Item>(items: Item[], test: (item: Item) => boolean): number => items.filter(test).length / items.length;

function firstRows(text: string, offset: number, delimiter: string): FileRecord[] {
  const rows: FileRecord[] = [];
  eachRecord(text.slice(0, offset + SAMPLE_CHARACTERS), offset, delimiter, (row) => rows.push(row) < SAMPLE_ROWS);
  return rows;
}

/** The commonest of some counts, and the larger of two that are as common. */
function commonest(counts: number[]): number {
  const often = (count: number): number => share(counts, (other) => other === count);
  return [...new Set(counts)].sort((a, b) => often(b) - often(a) || b - a)[0];
}

/** A true delimiter gives rows of one width, and cells that are numbers or dates. */
function merit(rows: FileRecord[]): number {
  const wide = rows.filter(({ cells, broken }) => cells.length > 1 && !broken);
  const below = rows.slice(rows.indexOf(wide[0]));
  if (wide.length === 0 || share(below, ({ cells }) => cells.length > 1) < 0.5) return 0;
  const width = commonest(wide.map(({ cells }) => cells.length));
  const even = wide.filter(({ cells }) => cells.length === width);
  const cells = even.flatMap((row) => row.cells.slice(0, 50));
  return (even.length / rows.length) * (1 + share(cells, isValue));
}

function findDelimiter(text: string, offset: number, headed: boolean): string {
  const merits = DELIMITERS.map((delimiter) => merit(firstRows(text, offset, delimiter)));
  const best = DELIMITERS[merits.indexOf(Math.max(...merits))];
  const lines = firstRows(text, offset, UNDIVIDED).map(({ cells }) => cells[0]);
  const [heading = "", ...data] = lines;
  // One heading above 1,5 and 2,5 is one column, with decimal commas.
  const oneColumn = headed && best === "," && !heading.includes(",") && data.every((line) => isValue(line));
  if (Math.max(...merits) > 0 && !oneColumn) return best;
  const words = lines.map((line) => line.split(/ +/));
  const spaced = words.every((row, k) => row.length === words[0].length && (k === 0 || row.every((w) => isValue(w))));
  if (!spaced || data.length === 0 || words[0].length === 1) return UNDIVIDED;
  if (!data.every((line) => isValue(line))) return " ";
  throw new FdlabError(
    `${quote(data[0])} may be one value or several. Give { delimiter: " " } for several, or { delimiter: ";" } for one.`,
  );
}

/** The header is the row of words that stands directly above the columns of values. */
function findHeader(text: string, rows: FileRecord[]): FileRecord {
  const body = rows.slice(Math.floor(rows.length / 2));
  const width = commonest(body.map(({ cells }) => cells.findLastIndex((cell) => cell !== "") + 1));
  const valued = Array.from({ length: Math.min(width, 50) }, (_, k) => k).filter((k) => {
    const kinds = body.map(({ cells }) => kindOfCell(cells[k] ?? "")).filter((kind) => kind !== "missing");
    return share(kinds, (kind) => kind !== "text") >= 0.5;
  });
  const isFull = (row: FileRecord): boolean => filled(row) >= Math.min(2, width) - Number(row.cells[0] === "");
  const isHeading = (row: FileRecord): boolean =>
    row.cells.length >= width &&
    isFull(row) &&
    valued.every((k) => isWord(row.cells[k]) || (k === 0 && width > 1 && row.cells[0] === ""));
  const isData = (row: FileRecord): boolean =>
    row.cells.length >= width &&
    valued.some((k) => isValue(row.cells[k])) &&
    valued.every((k) => kindOfCell(row.cells[k]) !== "text");
  const line = (row: FileRecord): number => lineAt(text, row.start);

  const firstData = rows.findIndex(isData);
  const above = rows.slice(0, firstData < 0 ? undefined : firstData);
  if (firstData < 0) return above.find((row) => isFull(row) && !isComment(row)) ?? above[0];
  const headings = above.filter(isHeading);
  const header = headings.at(-1) ?? above.find((row) => isFull(row) && !isComment(row));
  if (header === undefined) {
    const row = rows[firstData];
    throw new FdlabError(
      `Line ${line(row)} looks like data, with no header above it. Name the columns with { names: […] }, ` +
        `or give { skip: ${line(row) - 1} } if that line is the header.`,
    );
  }
  // A title that a comma happens to divide is told from a header by a gap below it, or by the space after its comma.
  const isProse = (row: FileRecord): boolean => /, /.test(text.slice(row.start, row.end));
  const gapBelow = (k: number): boolean => rows[k].end !== rows[k + 1].start;
  const place = rows.indexOf(header);
  const lastGap = gapBelow(place) ? -1 : above.slice(0, place).findLastIndex((_, k) => gapBelow(k));
  const rival = above
    .slice(lastGap + 1, place)
    .find((row) => isHeading(row) && !isComment(row) && !(isProse(row) && !isProse(header)));
  if (rival === undefined) return header;
  throw new FdlabError(
    `Line ${line(rival)} or line ${line(header)} may be the header. Give { skip: ${line(rival) - 1} } for the first, ` +
      `{ skip: ${line(header) - 1} } for the second, or { skip: ${line(header)}, names: […] } to pass over both.`,
  );
}

function withoutMissing(rows: FileRecord[], { missing = [] }: ReadOptions): FileRecord[] {
  return rows.map((row) => ({ ...row, cells: row.cells.map((cell) => (missing.includes(cell) ? "NA" : cell)) }));
}

function skipLines(text: string, lines: number): number {
  let offset = 0;
  for (let line = 0; line < lines && offset < text.length; line++)
    offset = text.indexOf("\n", offset) + 1 || text.length;
  return offset;
}

export function findLayout(text: string, options: ReadOptions): Layout {
  const [declaration = "", declared] = /^"?sep=(.)"?\n/i.exec(text) ?? [];
  const start = Math.max(declaration.length, skipLines(text, options.skip ?? 0));
  const single = options.names?.length === 1 ? UNDIVIDED : undefined;
  const delimiter = options.delimiter ?? declared ?? single ?? findDelimiter(text, start, !options.names);
  if (options.names) return { delimiter, names: [...options.names], offset: start };
  const rows = firstRows(text, start, delimiter);
  if (text.length > start + SAMPLE_CHARACTERS && rows.length < 3) {
    throw new FdlabError(
      `Its first ${SAMPLE_CHARACTERS / 1e6} MB hold no table. Look for an unmatched quotation mark.`,
    );
  }
  if (rows.length === 0)
    throw new FdlabError(options.skip ? "Nothing is left after the skipped lines." : "It is empty.");
  if (rows.some(({ cells }) => cells.length > MOST_COLUMNS)) {
    throw new FdlabError(`It has more than ${MOST_COLUMNS} columns, which is the limit.`);
  }
  const header = options.skip === undefined ? findHeader(text, withoutMissing(rows, options)) : rows[0];
  if (header.broken) throw new FdlabError(`Line ${lineAt(text, header.start)} has an unmatched quotation mark.`);
  return {
    delimiter,
    names: header.cells.map((cell) => (cell === "" ? undefined : unmarkText(cell))),
    offset: header.end,
  };
}
