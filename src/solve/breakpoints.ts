import { sub } from "../expression/algebra";
import { differentiate, isAffine } from "../expression/differentiate";
import { evaluate } from "../expression/evaluate";
import { type Expr, isComparison, ZERO } from "../expression/expr";
import { partsOf, symbolsOf } from "../expression/traverse";
import { expressionsOf, type System } from "../model/system";

/**
 * The times at which the equations jump or bend, as far as their text tells: t < 10, max(t − 5, 0), the rows of a
 * table. An adaptive step must stop at each, or it could pass over a short pulse unawares.
 */
export function breakpoints(system: System): number[] {
  const onlyTime = (expr: Expr): boolean =>
    [...symbolsOf(expr)].every((name) => name === "t" || Object.hasOwn(system.parameters, name));
  const whenEqual = (expr: Expr, levels: Iterable<number>): number[] => {
    if (!onlyTime(expr) || !isAffine(expr, ["t"])) return [];
    const [start, slope] = [expr, differentiate(expr, "t")].map((part) =>
      evaluate(part, { ...system.parameters, t: 0 }),
    );
    return Array.from(levels, (level) => (level - start) / slope).filter(Number.isFinite);
  };
  const times = partsOf(expressionsOf(system)).flatMap((part) => {
    const [a, b = ZERO] = part.args;
    if (part.op === "table") return whenEqual(a, part.table.knots);
    return isComparison(part.op) || ["min", "max", "abs"].includes(part.op) ? whenEqual(sub(a, b), [0]) : [];
  });
  return [...new Set(times)].sort((a, b) => a - b);
}
