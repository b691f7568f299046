import { FdlabError, quote, suggest } from "./errors";

/** Insists on a plain `{ key: value }` object. */
export function checkRecord(value: unknown, what: string): asserts value is object {
  if (typeof value !== "object" || value === null || Array.isArray(value)) {
    throw new FdlabError(`Expected an object { … } for ${what}, but got ${quote(value)}.`);
  }
}

/** Insists that `options` has no key beyond `known`: input that would go unused is an error. */
export function checkOptions(options: unknown, known: readonly string[], call: string): void {
  checkRecord(options, `the options of ${call}`);
  for (const key of Object.keys(options)) {
    if (!known.includes(key)) throw new FdlabError(`Unknown option "${key}" in ${call}. ${suggest(key, known)}`);
  }
}

export function checkText(value: unknown, what: string): string {
  if (typeof value === "string") return value;
  throw new FdlabError(`${what} must be text, but it is ${quote(value)}.`);
}

export function checkFlag(value: unknown, what: string): boolean {
  if (typeof value === "boolean") return value;
  throw new FdlabError(`${what} must be true or false, but it is ${quote(value)}.`);
}

export function checkFinite(value: unknown, what: string): number {
  if (typeof value === "number" && Number.isFinite(value)) return value;
  throw new FdlabError(`${what} must be a finite number, but it is ${quote(value)}.`);
}

export function checkPositive(value: unknown, what: string): number {
  if (typeof value === "number" && Number.isFinite(value) && value > 0) return value;
  throw new FdlabError(`${what} must be a positive number, but it is ${quote(value)}.`);
}

export function checkCount(value: unknown, what: string, least = 1): number {
  if (typeof value === "number" && Number.isSafeInteger(value) && value >= least) return value;
  throw new FdlabError(`${what} must be a whole number of at least ${least}, but it is ${quote(value)}.`);
}

export function checkChoice<Choice extends string>(value: unknown, choices: readonly Choice[], what: string): Choice {
  const choice = choices.find((candidate) => candidate === value);
  if (choice !== undefined) return choice;
  throw new FdlabError(`Unknown ${what} ${quote(value)}. ${suggest(String(value), choices)}`);
}

/** Insists on `[low, high]` with low < high. */
export function checkRange(value: unknown, what: string): [number, number] {
  if (Array.isArray(value) && value.length === 2 && value.every(Number.isFinite) && value[0] < value[1]) {
    return [value[0], value[1]];
  }
  throw new FdlabError(`${what} must be [low, high], two finite numbers with low < high, but it is ${quote(value)}.`);
}
