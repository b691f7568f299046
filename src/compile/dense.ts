/** Small dense linear algebra on expressions, so that it unrolls into straight-line code and skips every zero. */
import { add, div, mul, sub } from "../expression/algebra";
import { type Expr, isZero, ONE, ZERO } from "../expression/expr";
import { symbolsOf } from "../expression/traverse";
import { collect } from "./collect";

export type Vector = readonly Expr[];
export type Block = readonly Vector[];

/**
 * The matrix of a step is the identity when dt is 0, and elimination without exchanges is sound while its pivots stay
 * well above zero. A step in which one falls below this is taken again with pivoting.
 */
export const SAFE_PIVOT = 1 / 64;

export interface Solved {
  /** One solution for each right-hand side. */
  readonly solutions: Expr[][];
  /** Each must be at least SAFE_PIVOT. */
  readonly pivots: Expr[];
}

export const dot = (a: readonly Expr[], b: readonly Expr[]): Expr => add(...a.map((entry, k) => mul(entry, b[k])));
export const plus = (...vectors: Vector[]): Expr[] =>
  vectors[0].map((_, k) => add(...vectors.map((vector) => vector[k])));
export const each = (a: Vector, b: Vector): Expr[] => a.map((entry, k) => mul(entry, b[k]));
export const times = (block: Block, vector: readonly Expr[]): Expr[] => block.map((row) => dot(row, vector));
export const unit = (size: number, k: number): Expr[] => Array.from({ length: size }, (_, j) => (j === k ? ONE : ZERO));

/** Cramer's rule needs one division where elimination needs two in a row, and for two unknowns it is as accurate. */
function solvePair([[a, b], [c, d]]: Block, sides: Block): Solved {
  const determinant = sub(mul(a, d), mul(b, c));
  const scale = div(1, determinant);
  const solutions = sides.map(([p, q]) => [
    mul(sub(mul(d, p), mul(b, q)), scale),
    mul(sub(mul(a, q), mul(c, p)), scale),
  ]);
  // The second guard catches a determinant that overflows, which would give a solution of zero.
  return { solutions, pivots: [determinant, sub(1, mul(determinant, 1e-290))] };
}

/** Solves block·x = side for each side. A pivot whose symbols are fixed goes first, since all its work leaves the loop. */
export function solveDense(block: Block, sides: Block, isFixed: (symbol: string) => boolean = () => false): Solved {
  if (block.length === 1) return { solutions: sides.map(([side]) => [div(side, block[0][0])]), pivots: [block[0][0]] };
  if (block.length === 2 && !isZero(block[0][1]) && !isZero(block[1][0])) return solvePair(block, sides);
  const fixed = block.findIndex((row, k) => [...symbolsOf(row[k])].every(isFixed));
  const first = Math.max(0, fixed);
  const tidy = (entry: Expr): Expr => (fixed < 0 ? entry : collect(entry, isFixed));
  const others = <Entry>(list: readonly Entry[]): Entry[] => list.toSpliced(first, 1);
  const scale = div(1, block[first][first]);
  const top = others(block[first]).map((entry) => tidy(mul(entry, scale)));
  const column = others(block).map((row) => row[first]);
  const leading = sides.map((side) => tidy(mul(side[first], scale)));
  const rest = solveDense(
    others(block).map((row, i) => others(row).map((entry, j) => tidy(sub(entry, mul(column[i], top[j]))))),
    sides.map((side, k) => others(side).map((entry, i) => sub(entry, mul(column[i], leading[k])))),
    isFixed,
  );
  return {
    solutions: rest.solutions.map((solution, k) => solution.toSpliced(first, 0, sub(leading[k], dot(top, solution)))),
    pivots: [block[first][first], ...rest.pivots],
  };
}

export function invert(block: Block): { inverse: Expr[][]; pivots: Expr[] } {
  const { solutions, pivots } = solveDense(
    block,
    block.map((_, k) => unit(block.length, k)),
  );
  return { inverse: block.map((_, row) => solutions.map((column) => column[row])), pivots };
}
