import type { SchemeDefinition } from "../scheme/definition";
import { TIME_KEYS, type TimeOptions } from "../solve/options";
import { checkOptions } from "../support/checks";
import { definitionOf, type Scheme, schemes } from "./scheme";

/**
 * A scheme, how far to go, and what to keep.
 *
 * @example
 * const options: SolveOptions = { scheme: schemes.euler(), dt: 1e-3, until: 2 };
 */
export interface SolveOptions extends TimeOptions {
  /** `schemes.adaptive()` by default. */
  scheme?: Scheme;
}

/** @internal */
export function splitOptions(options: SolveOptions = {}, call: string): [SchemeDefinition, TimeOptions] {
  checkOptions(options, ["scheme", ...TIME_KEYS], call);
  const { scheme = schemes.adaptive(), ...time } = options;
  return [definitionOf(scheme), time];
}

export type WithScheme<Options> = Options & { scheme: Scheme };

/** @internal Checks the keys of options that must name a scheme, and gives its definition beside them. */
export function split<Options>(
  options: WithScheme<Options>,
  keys: string[],
  call: string,
): [SchemeDefinition, Options] {
  checkOptions(options, ["scheme", ...keys], call);
  return [definitionOf(options.scheme), options];
}
