/**
 * The passes of the generalised conjugate residual method. In the fields of a matrix, b is the residual, x the
 * preconditioned direction, q = A·x, and "change" the solution so far. Inner products weigh each species on its own scale.
 */
import { add, apply, choose, mul, sub } from "../expression/algebra";
import { type Expr, sym } from "../expression/expr";
import type { KernelBuilder } from "./builder";
import { dot } from "./dense";
import { beside, type Equation } from "./equations";
import type { Matrix } from "./matrix";
import { addPass, type Body, type Gather, setting } from "./pass";
import { differences, type Place } from "./stencil";

const weighted = (vector: readonly Expr[]): Expr[] => vector.map((entry, k) => mul(setting(`weight ${k}`), entry));
const inner = (name: string, a: readonly Expr[], b: readonly Expr[]): Gather => [
  name,
  "sum",
  dot(weighted(a), weighted(b)),
];
const stores = (fields: readonly string[], values: readonly Expr[]): [string, Expr][] =>
  fields.map((field, k) => [field, values[k]]);

/** The largest magnitude in each species, as "name 0", "name 1" and so on. */
export const largest = (name: string, vector: readonly Expr[]): Gather[] =>
  vector.map((entry, k) => [`${name} ${k}`, "max", apply("abs", entry)]);

const withProducts = (matrix: Matrix, q: readonly Expr[]): Gather[] => [
  inner("q·b", q, matrix.fields("b").map(sym)),
  inner("q·q", q, q),
];

/** q = A·x, straight from the scheme's equations: no matrix is stored for it. */
export function addOperator(
  builder: KernelBuilder,
  name: string,
  matrix: Matrix,
  equationsAt: (place: Place) => Equation[],
): void {
  const fields = matrix.fields("x");
  const x = fields.map(sym);
  addPass(builder, name, (place) => {
    const q = equationsAt(place).map(({ reaction, stencils }, k) =>
      sub(
        dot(reaction, x),
        differences(stencils, x[k], (axis, direction) => beside(fields[k], axis, direction)),
      ),
    );
    return { store: stores(matrix.fields("q"), q), gather: withProducts(matrix, q) };
  });
}

/** Earlier directions are kept at the pointer "kept", `bytes` apart. */
export interface History {
  readonly bytes: number;
  readonly length: number;
}

export function addKrylovPasses(builder: KernelBuilder, matrix: Matrix): History {
  const { layout } = builder;
  const bytes = 2 * matrix.size * layout.fieldBytes();
  // About 200 MB, of which only a slowly converging solve touches any.
  const length = Math.max(
    2,
    Math.min(50, Math.floor(2e8 / layout.fieldBytes() / 2 / builder.source.system.species.length)),
  );
  const start = layout.reserve(bytes * length);
  const [keptX, keptQ] = ["x", "q"].map((part, half) =>
    matrix.species.map((_, k) => {
      const name = `kept ${part} ${matrix.id} ${k}`;
      layout.fields.set(name, { pointer: "kept", address: start + (half * matrix.size + k) * layout.fieldBytes() });
      return name;
    }),
  );
  const [b, x, q, change] = ["b", "x", "q", "change"].map((part) => matrix.fields(part).map(sym));
  const less = (a: readonly Expr[], other: readonly Expr[]): Expr[] =>
    a.map((entry, k) => sub(entry, mul(setting("amount"), other[k])));
  const pass = (name: string, body: Body): void => addPass(builder, `${matrix.id} ${name}`, () => body);

  pass("size", { gather: largest("x", x) });
  pass("keep", { store: [...stores(keptX, x), ...stores(keptQ, q)] });
  pass("overlap", { gather: [inner("q·kept", q, keptQ.map(sym))] });
  const [newX, newQ] = [less(x, keptX.map(sym)), less(q, keptQ.map(sym))];
  pass("orthogonalise", {
    store: [...stores(matrix.fields("x"), newX), ...stores(matrix.fields("q"), newQ)],
    gather: withProducts(matrix, newQ),
  });
  const residual = less(b, q);
  const total = change.map((entry, k) => add(choose(setting("afresh"), 0, entry), mul(setting("amount"), x[k])));
  pass("descend", {
    store: [...stores(matrix.fields("b"), residual), ...stores(matrix.fields("change"), total)],
    gather: [...largest("b", residual), ...largest("change", total), inner("b·b", residual, residual)],
  });
  pass("recall", { store: stores(matrix.fields("x"), change) });
  return { bytes, length };
}
