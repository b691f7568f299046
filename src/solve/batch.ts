import { withProgress } from "../support/progress";
import { compute } from "./compute";
import type { Outcome, Problem } from "./problem";

/** Solves independent problems, and gives their outcomes in the same order. */
export function computeAll(problems: readonly Problem[], label: string): Outcome[] {
  return withProgress(label, (report) =>
    problems.map((problem, k) => compute(problem, (fraction) => report((k + fraction) / problems.length))),
  );
}
