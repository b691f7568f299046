import { FdlabError } from "./errors";

/** Sizes past which fdlab refuses at once, before it allocates anything. docs/limits.md explains each. */
export const LIMITS = {
  characters: 20_000,
  tokens: 4_000,
  nesting: 100,
  /** Operations in an equation once its definitions are written out. */
  operations: 100_000,
  species: 200,
  nodes: 20_000_000,
  steps: 1e11,
  storedValues: 250_000_000,
  solverBytes: 2 ** 31 - 2 ** 20,
  sweepRuns: 100_000,
} as const;

const count = (value: number): string => (value < 1e13 ? value.toLocaleString("en-US") : value.toExponential(1));

/** Refuses an `amount` of `what` that is past its limit. */
export function checkLimit(limit: keyof typeof LIMITS, amount: number, what: string, remedy: string): void {
  if (amount <= LIMITS[limit]) return;
  throw new FdlabError(`Too many ${what}: ${count(amount)}, and the limit is ${count(LIMITS[limit])}. ${remedy}`);
}
