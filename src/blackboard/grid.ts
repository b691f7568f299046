/** The statements about the domain: its ranges, its spacing and whether it is periodic. */
import type { AxisName, ModelDefinition } from "../model/definition";
import { withDomain } from "../model/edit";
import { at, between, closing, mistake, outside, part, type Phrase, splitAt, wording } from "./statement";

/** The value of a phrase that may use parameters. */
export type Constant = (phrase: Phrase) => number;

export interface Range {
  readonly axis: AxisName;
  readonly ends: readonly Phrase[];
  readonly statement: Phrase;
}

export interface Size {
  readonly kind: "h" | "nodes";
  readonly axis?: AxisName;
  readonly value: Phrase;
  readonly statement: Phrase;
}

export const PIECEWISE = "Write a piecewise value as x < 0.5 ? 1 : 0.";

const SIZES: [RegExp, Size["kind"]][] = [
  [/^(?:h|h_?([xy])|[dΔ]([xy]))$/, "h"],
  [/^(?:nodes|[nN]_?([xy]))$/, "nodes"],
];

const axesIn = (phrase: Phrase): AxisName[] => (wording(phrase).match(/\b[xy]\b/g) ?? []) as AxisName[];
const AXES = /^(\( )?(x|y|x , y)( \))?$/;

/** The ranges of "0 <= x <= 1", "x in [0, 1]", "0 < x, y < 1" or "(x, y) in [0, 1] × [0, 2]". */
export function rangesIn(statement: Phrase): Range[] | undefined {
  if (outside(statement, (text) => text === "=").length > 0) return undefined;
  const chain = between(
    statement,
    outside(statement, (text) => text === "<" || text === "<="),
  );
  if (chain.length === 3 && AXES.test(wording(chain[1]))) {
    const [low, names, high] = splitAt(statement, "<", "<=");
    return axesIn(names).map((axis) => ({ axis, ends: [low, high], statement }));
  }
  const [word] = outside(statement, (text) => text === "in");
  if (word === undefined || !AXES.test(wording(part(statement, 0, word)))) return undefined;
  const [names, product] = splitAt(statement, "in");
  const axes = axesIn(names);
  const intervals = splitAt(product, "*");
  return axes.map((axis, k) => {
    const interval = intervals[k] ?? intervals[0];
    const whole = interval.tokens[0].text === "(" && closing(interval, 0) === interval.tokens.length - 1;
    const ends = whole && intervals.length <= axes.length ? splitAt(part(interval, 1, -1), ",") : [];
    if (ends.length !== 2) throw mistake(product, "This range is not understood", `Write ${axis} in [0, 1].`);
    return { axis, ends, statement };
  });
}

/** The size in "h = 0.1", "dx = 0.1", "nodes = 41" or "41 nodes". */
export function sizeIn(statement: Phrase): Size | undefined {
  const { tokens } = statement;
  if (/^[^=]+ nodes$/.test(wording(statement))) return { kind: "nodes", value: part(statement, 0, -1), statement };
  for (const [pattern, kind] of tokens[1]?.text === "=" ? SIZES : []) {
    const found = pattern.exec(tokens[0].text);
    const axis = (found?.[1] ?? found?.[2]) as AxisName | undefined;
    if (found) return { kind, axis, value: splitAt(statement, "=").at(-1) as Phrase, statement };
  }
  return undefined;
}

/** The axes of "periodic in x" and the like. A bare "periodic" names none, and means all. */
export function periodicIn(statement: Phrase): AxisName[] | undefined {
  const words = wording(statement).toLowerCase();
  const filler = /\b(in|along|and|is|are|x|y|edges|boundaries|boundary|conditions?)\b|[ ,:]/g;
  return words.replace(filler, "") === "periodic" ? axesIn(statement) : undefined;
}

export function withGrid(
  model: ModelDefinition,
  ranges: readonly Range[],
  sizes: readonly Size[],
  constant: Constant,
): ModelDefinition {
  const domain: Partial<Record<AxisName, [number, number]>> = {};
  for (const { axis, ends, statement } of ranges) {
    const [low, high] = ends.map(constant);
    if (!(low < high)) throw mistake(statement, "This range is empty", "The lower end comes first.");
    if (domain[axis] && `${domain[axis]}` !== `${[low, high]}`)
      throw mistake(statement, `${axis} has a second range`, PIECEWISE);
    domain[axis] = [low, high];
  }
  if (ranges.length === 0) return model;
  const { x, y } = domain;
  if (!x) throw mistake(ranges[0].statement, "There is a range for y but none for x", "The first axis is x.");
  const unused = new Set(sizes);
  const [across, up] = (y ? (["x", "y"] as const) : (["x"] as const)).map((axis) => {
    const { statement } = ranges.find((range) => range.axis === axis) as Range;
    // A spacing beside the range of one axis is for that axis first.
    const suited = sizes.filter((size) => (size.axis ?? axis) === axis);
    const beside = suited.find((size) => size.statement.line === statement.line);
    const size = suited.find((one) => one.axis) ?? beside ?? suited[0];
    if (!size) {
      const remedy = "Add h = 0.1 or nodes = 41. If the equations use h, it is a parameter and not the spacing.";
      throw mistake(statement, `There is no grid for ${axis}`, remedy);
    }
    unused.delete(size);
    const value = constant(size.value);
    const spacing = size.kind === "h" ? { h: value } : { nodes: value };
    return at(size.statement, () => withDomain(model, { x: domain[axis] ?? x }, spacing)).domain[0].nodes;
  });
  for (const { statement } of unused)
    throw mistake(statement, "This spacing would go unused", "Give one for each axis.");
  return at(sizes[0].statement, () => withDomain(model, { x, y }, { nodes: y ? [across, up] : across }));
}
