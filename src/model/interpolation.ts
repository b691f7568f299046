import { type Expr, lookup, sym, type Table } from "../expression/expr";
import type { Formula } from "../expression/parse";

/** A coefficient or profile that is read off a table, linearly between its rows. `interpolate` makes one. */
export class Interpolation {
  /** @internal */
  readonly expr: Expr;

  /** @internal */
  constructor(
    table: Table,
    /** What the table is a function of. */
    readonly along: "t" | "x" | "y",
  ) {
    this.expr = lookup(table, sym(along));
  }

  /** @internal */
  formula(where: string): Formula {
    const text = `interpolate(…, { ${this.along} })`;
    const start = text.length - 4;
    return { text, where, expr: this.expr, tokens: [{ kind: "name", text: this.along, start, end: start + 1 }] };
  }
}
