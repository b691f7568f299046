import type { Operator, Table } from "./expr";

/** What each operator computes. */
export const ARITHMETIC: Record<Operator, (a: number, b: number, c: number) => number> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "^": Math.pow,
  neg: (a) => -a,
  min: (a, b) => Math.min(a, b),
  max: (a, b) => Math.max(a, b),
  if: (condition, then, otherwise) => (condition !== 0 ? then : otherwise),
  next: (a) => a,
  exp: Math.exp,
  log: Math.log,
  sqrt: Math.sqrt,
  sin: Math.sin,
  cos: Math.cos,
  tan: Math.tan,
  tanh: Math.tanh,
  abs: Math.abs,
  "<": (a, b) => Number(a < b),
  "<=": (a, b) => Number(a <= b),
  ">": (a, b) => Number(a > b),
  ">=": (a, b) => Number(a >= b),
  "==": (a, b) => Number(a === b),
  "!=": (a, b) => Number(a !== b),
};

/** The value of a table at `at`, or the slope to the right of it. */
export function readOff({ knots, values }: Table, at: number, slope: boolean): number {
  let [low, high] = [0, knots.length - 1];
  if (at < knots[low]) return slope ? 0 : values[low];
  if (at >= knots[high]) return slope ? 0 : values[high];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (knots[middle] <= at) low = middle;
    else high = middle;
  }
  const rise = (values[high] - values[low]) / (knots[high] - knots[low]);
  return slope ? rise : values[low] + rise * (at - knots[low]);
}
