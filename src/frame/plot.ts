import { plot } from "../figure/builders";
import type { FigureOptions, Series } from "../figure/description";
import type { Figure } from "../figure/figure";
import { FIGURE_KEYS } from "../figure/options";
import { checkOptions } from "../support/checks";
import { FdlabError } from "../support/errors";
import { greek } from "../support/escape";
import { formatNumber } from "./numbers";
import { type Column, type Columns, findColumn, numberColumn } from "./table";

/**
 * Which columns of a Frame to draw, and how.
 *
 * @example
 * errors.plot({ x: "dt", y: "error", by: "scheme", marker: true, logX: true, logY: true });
 */
export interface FramePlotOptions<Name extends string = string> extends FigureOptions, Pick<Series, "line" | "marker"> {
  /** By default the first column of numbers. */
  x?: Name;
  /** By default every other column of numbers. */
  y?: Name | readonly Name[];
  /** Draws a separate curve for each value of this column. */
  by?: Name;
}

/** What the maker of a Frame knows about how to draw it. */
export interface PlotHints {
  /** The default column across. */
  x?: string;
  /** The default columns up. */
  y?: readonly string[];
  /** Names in the order of their colours and dashes. */
  palette?: readonly string[];
  /** Whether a column is found whatever its letter case and spacing, as suits headers typed by hand. */
  looseNames?: boolean;
}

const MOST_GROUPS = 50;

/** The rows that share each value of a column, under that value's label. */
function groups(name: string, column: Column): [string, number[]][] {
  const found = new Map<unknown, number[]>();
  for (let row = 0; row < column.length; row++) {
    const rows = found.get(column[row]);
    if (rows) rows.push(row);
    else found.set(column[row], [row]);
    if (found.size > MOST_GROUPS) {
      throw new FdlabError(`"by" draws a curve for each value of "${name}", but it has over ${MOST_GROUPS} values.`);
    }
  }
  const label = (value: unknown): string =>
    typeof value === "number" ? `${greek(name)} = ${formatNumber(value)}` : String(value);
  return Array.from(found, ([value, rows]) => [label(value), rows]);
}

export function plotColumns(columns: Columns, hints: PlotHints, options: FramePlotOptions): Figure {
  checkOptions(options, ["x", "y", "by", "line", "marker", ...FIGURE_KEYS], "plot()");
  const { x: givenX, y: givenY, by, line, marker, ...figure } = options;
  const numeric = [...columns.keys()].filter((name) => name !== by && columns.get(name) instanceof Float64Array);
  const x = givenX ?? hints.x ?? numeric[0];
  const usual = hints.y ?? numeric.filter((name) => name !== x);
  const names = givenY === undefined ? usual.filter((name) => name !== x) : [givenY].flat();
  if (names.length === 0) throw new FdlabError(`plot() needs two columns of numbers, one for "x" and one for "y".`);
  const across = numberColumn(columns, x, hints.looseNames);
  const split = by === undefined ? undefined : groups(by, findColumn(columns, by, hints.looseNames));
  const series = names.flatMap((name): Series[] => {
    const up = numberColumn(columns, name, hints.looseNames);
    const style = hints.palette?.includes(name) ? hints.palette.indexOf(name) : undefined;
    if (!split) return [{ x: across, y: up, name: greek(name), style, line, marker }];
    return split.map(([label, rows]) => ({
      x: rows.map((row) => across[row]),
      y: rows.map((row) => up[row]),
      name: names.length > 1 ? `${greek(name)}, ${label}` : label,
      line,
      marker,
    }));
  });
  return plot(series, { xLabel: greek(x), yLabel: names.length === 1 ? greek(names[0]) : undefined }).with(figure);
}
