import type { Solution } from "../solve/solution";
import { checkFinite, checkOptions } from "../support/checks";
import { cutAtPlace, cutOf, endTime, sample, type Slice, type TimeWindow } from "./slice";

export function valueAt(solution: Solution, name: string, where: Slice): number {
  checkOptions(where, ["t", "x", "y"], "value()");
  return sample(solution, name, cutAtPlace(solution, { ...where, t: where.t ?? endTime(solution) }, "value()"))[0];
}

export function valuesAt(solution: Solution, name: string, where: Slice): Float64Array {
  checkOptions(where, ["t", "x", "y"], "values()");
  return sample(solution, name, cutOf(solution, { ...where, t: where.t ?? endTime(solution) }));
}

/** The first time that `name` − `other` changes sign. To start level, or to touch and turn back, is not to pass. */
export function crossing(
  solution: Solution,
  name: string,
  other: string | number,
  where: Omit<Slice, "t"> & TimeWindow,
): number | undefined {
  checkOptions(where, ["x", "y", "from", "to"], "crossing()");
  const cut = cutAtPlace(solution, where, "crossing()");
  const level = typeof other === "string" ? sample(solution, other, cut) : checkFinite(other, "The level to pass");
  const gap = sample(solution, name, cut).map((value, n) => value - (typeof level === "number" ? level : level[n]));
  const side = Math.sign(gap.find((value) => Math.abs(value) > 0) ?? NaN);
  const after = gap.findIndex((value) => Math.sign(value) === -side);
  if (after < 0) return undefined;
  const before = gap.subarray(0, after).findLastIndex((value) => Math.sign(value) === side);
  const next = gap[before + 1] === 0 ? before + 1 : after;
  const times = cut[0].points;
  return times[before] + (times[next] - times[before]) / (1 - gap[next] / gap[before]);
}
