import { add, apply, mul } from "../expression/algebra";
import { type Expr, ONE, sym } from "../expression/expr";
import { foldAll, rebuild } from "../expression/traverse";
import { DT, levelName } from "../scheme/step";
import type { KernelBuilder } from "./builder";
import { SAFE_PIVOT } from "./dense";
import { solveInTurn, storeAndWatch } from "./local";
import { setting } from "./pass";
import { type Assignment, Routine } from "./routine";
import type { Group } from "./structure";
import { advance, BYTES, carried, forEachItem, get, int, memory, set } from "./wasm";

/** The most steps in one call. */
export const TRACE_STEPS = 2048;

/**
 * Adds "march", which takes many steps of an ODE with the state in registers. Its items are steps. It starts from the
 * first row of a trace, whose address it returns, and writes a row for each step. It stops before a step with an
 * unsafe pivot, and leaves the number of steps taken in the setting "taken".
 */
export function addOdeLoop(builder: KernelBuilder, groups: readonly Group[]): number {
  const {
    layout,
    source: { system, step },
  } = builder;
  const { values, pivots } = solveInTurn(builder, groups, []);
  const { gather = [] } = storeAndWatch(builder, values);
  const routine = new Routine(
    layout,
    gather.map(([, kind]) => kind),
  );
  const rowBytes = system.species.length * BYTES;
  const trace = layout.reserve((TRACE_STEPS + 1) * rowBytes);
  const pointer = routine.local("trace", "i32");
  const [state, row] = [
    system.species.map((_, k) => carried(`u${k}`)),
    system.species.map((_, k) => memory(pointer, trace + k * BYTES)),
  ];
  const [count, unsafe] = [carried("count"), carried("unsafe")];

  const meaning = (name: string): Expr | undefined =>
    name === "t" ? add(setting("origin"), mul(count, DT)) : state[system.species.indexOf(name)];
  const inRegisters = (exprs: Expr[]): Expr[] =>
    foldAll<Expr>(exprs, (part, args) => (part.op === "symbol" && meaning(part.name)) || rebuild(part, args));
  const next = inRegisters(system.species.map((name) => values.get(levelName(name, step.result)) as Expr));
  const onState = (expr: Expr): Expr => {
    const fresh = system.species.map((name) => values.get(levelName(name, step.result))?.key);
    return fresh.includes(expr.key) ? state[fresh.indexOf(expr.key)] : add(...state);
  };
  const tooSmall = inRegisters(pivots).map((pivot) => apply("<", pivot, SAFE_PIVOT));
  const turn = [
    routine.assign([
      ...state.map((u, k): Assignment => [u, next[k]]),
      [unsafe, add(...tooSmall)],
      [count, add(count, ONE)],
    ]),
    `${routine.value(unsafe)} f64.const 0 f64.ne br_if $done`,
    advance([pointer], rowBytes),
    routine.assign([
      ...row.map((cell, k): Assignment => [cell, state[k]]),
      ...gather.map(([, , value], k): Assignment => [k, onState(value)]),
    ]),
  ];
  const body = [
    set(pointer, int(0)),
    routine.assign([...state.map((u, k): Assignment => [u, row[k]]), [count, sym("=done")]]),
    routine.resetReductions(),
    forEachItem(turn.join("\n")),
    `${int(layout.scalar("=taken"))} ${get("item")} f64.convert_i32_s f64.store`,
    routine.storeReductions(
      int(0),
      builder.reserveResults(
        "kernel march",
        gather.map(([name]) => name),
        routine,
        1,
      ),
    ),
  ];
  builder.add("kernel march", routine, body.join("\n"));
  return trace;
}
