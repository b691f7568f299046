/** Brings a difference equation to the form (next(u) − u)/dt = term, without dividing by dt where that can be avoided. */
import { add, apply, div, mul, neg, sub } from "../expression/algebra";
import { differentiate, isAffine } from "../expression/differentiate";
import { type Expr, isNumber, isZero, ONE, operation, sym, ZERO } from "../expression/expr";
import { dependsOn, fold, rebuild, substitute } from "../expression/traverse";
import { DT } from "../scheme/step";

type Expansion = readonly [start: Expr, rate: Expr];

/** expr = start + dt·rate, exactly, with `start` free of dt. Undefined unless dt is only added, multiplied and divided. */
function expand(expr: Expr): Expansion | undefined {
  return fold<Expansion | undefined>(expr, (part, args) => {
    if (part.key === DT.key) return [ZERO, ONE];
    if (args.includes(undefined)) return undefined;
    if (args.every((arg, k) => arg?.[0] === part.args[k])) return [part, ZERO];
    const [[a, da], [b, db] = [ZERO, ZERO]] = args as Expansion[];
    if (part.op === "neg") return [neg(a), neg(da)];
    if (part.op === "+" || part.op === "-") return [apply(part.op, a, b), apply(part.op, da, db)];
    if (part.op === "*") return [mul(a, b), add(mul(da, part.args[1]), mul(a, db))];
    if (part.op !== "/" || isZero(b)) return undefined;
    return [div(a, b), div(sub(da, mul(div(a, b), db)), part.args[1])];
  });
}

/** `left` = `right` as factor·unknown = value, if `unknown` is in `left` and enters it linearly. */
function isolate(left: Expr, right: Expr, unknown: Expr): [factor: Expr, value: Expr] | undefined {
  const marked = fold<Expr>(left, (part, args) => (part.key === unknown.key ? sym("?") : rebuild(part, args)));
  if (!dependsOn(marked, ["?"]) || !isAffine(marked, ["?"])) return undefined;
  const others = substitute(marked, (name) => (name === "?" ? ZERO : undefined));
  return [differentiate(marked, "?"), sub(right, others)];
}

const quotient = (value: Expr, factor: Expr): Expr =>
  factor.op === "/" && isNumber(factor.args[0], 1) ? mul(value, factor.args[1]) : div(value, factor);

/** The term of `species`, or undefined if the left side is not linear in its new value. */
export function termOf(species: string, left: Expr, right: Expr): Expr | undefined {
  const u = sym(species);
  const next = operation("next", u);
  const change = operation("-", next, u);

  const rate = isolate(left, right, operation("/", change, DT));
  if (rate) return quotient(rate[1], rate[0]);

  const step = isolate(left, right, change);
  if (step) {
    const whole = quotient(step[1], step[0]);
    const [start, perStep] = expand(whole) ?? [ONE, ONE];
    return isZero(start) ? perStep : div(whole, DT);
  }

  const update = isolate(left, right, next);
  if (!update) return undefined;
  // (1 + dt·loss)·next(u) = u + dt·gain is (next(u) − u)/dt = gain − loss·next(u), which keeps its signs exact.
  const [below, above] = isNumber(update[0], 1) && update[1].op === "/" ? update[1].args.toReversed() : update;
  const [gain, loss] = [expand(above), expand(below)];
  if (gain?.[0].key === u.key && loss && isNumber(loss[0], 1)) return sub(gain[1], mul(loss[1], next));
  const [start, perStep] = expand(div(above, below)) ?? [];
  return start?.key === u.key ? perStep : div(sub(div(above, below), u), DT);
}
