import { lazy } from "../../support/lazy";
import { tidy } from "../cells";

const papa = lazy<typeof import("papaparse")>("papaparse");

/** One row of a file. */
export interface FileRecord {
  cells: string[];
  /** Where it starts and ends in the text. */
  start: number;
  end: number;
  /** Whether a quotation mark in it is unmatched or misplaced. */
  broken: boolean;
}

/** Visits each row from `offset` on that is not empty, until `visit` returns false. No row is kept. */
export function eachRecord(text: string, offset: number, delimiter: string, visit: (row: FileRecord) => boolean): void {
  let end = offset;
  papa().parse<string[]>(text.slice(offset), {
    delimiter,
    newline: "\n",
    fastMode: false, // which would first split the whole file into lines
    step({ data, errors, meta }, parser) {
      const start = end;
      end = offset + meta.cursor;
      const cells = (delimiter === " " ? data.filter((field) => field !== "") : data).map(tidy);
      if (cells.length === 1 && /^```\w*$/.test(data[0])) return; // the fence of a table pasted from Markdown
      if (cells.every((cell) => cell === "") && errors.length === 0) return;
      if (!visit({ cells, start, end, broken: errors.length > 0 })) parser.abort();
    },
  });
}
