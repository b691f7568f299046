import { CRITICAL_STEP_KEYS, criticalStep, type CriticalStepOptions } from "../analysis/critical-step";
import type { SchemeDefinition } from "../scheme/definition";
import { checkOptions } from "../support/checks";
import { Analyses } from "./analyses";
import { definitionOf, type Scheme } from "./scheme";

type WithScheme<Options> = Options & { scheme: Scheme };

function split<Options>(options: WithScheme<Options>, keys: string[], call: string): [SchemeDefinition, Options] {
  checkOptions(options, ["scheme", ...keys], call);
  return [definitionOf(options.scheme), options];
}

/** The questions about how well a scheme solves a model: its order, its errors, and the step sizes at which it fails. */
export abstract class Experiments<Species extends string, Parameter extends string> extends Analyses<
  Species,
  Parameter
> {
  /**
   * The first step size in a range at which a run goes negative, oscillates or overflows, or else Infinity. An
   * oscillation counts if it lasts and the model's own solution lacks it. If the start of the range fails, that is the
   * answer, with a warning. A Newton or Krylov iteration that fails before any run does is an error.
   * @example measles.criticalStep({ scheme: schemes.euler(), fails: "overflow", dt: [1e-4, 0.1], until: 10 })
   */
  criticalStep(options: WithScheme<CriticalStepOptions>): number {
    return criticalStep(this.definition, ...split(options, CRITICAL_STEP_KEYS, "criticalStep"));
  }
}
