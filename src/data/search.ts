/** Finds the least misfit from starting values that may be far off. */
import { FdlabError } from "../support/errors";
import { type Descent, descend } from "./descent";
import { noiseFloor, norm, type Objective, type Point, pointAt, sumOfSquares } from "./objective";
import { labelOf } from "./unknowns";

/** Other starts are sought up to this factor to either side. */
const REACH = 1000;
const SAMPLES_PER_UNKNOWN = 30;
const RESTARTS = 4;

/** First in logarithms, then in the unknowns themselves, where one may reach zero or change sign. */
function settle(objective: Objective, start: Point, most: number): Descent {
  const rough = descend(objective, start, Math.ceil(most / 2), true);
  if (rough.ending === "converged") return rough;
  const fine = descend(objective, rough.point, most - rough.iterations, false);
  return { ...fine, iterations: rough.iterations + fine.iterations };
}

/** The share of the data's variation about each quantity's mean that a point leaves unexplained. */
export function unexplained({ observations, misfit }: Objective, { cost }: Point): number {
  const sums = new Map<string, [sum: number, count: number]>();
  for (const { probe, value } of observations) {
    const [sum, count] = sums.get(probe.name) ?? [0, 0];
    sums.set(probe.name, [sum + value, count + 1]);
  }
  const aboutMean = Float64Array.from(observations, (one) => {
    const [sum, count] = sums.get(one.probe.name) ?? [0, 1];
    return misfit.residual(one, sum / count);
  });
  return cost / sumOfSquares(aboutMean);
}

/** Evenly scattered starts, by Roberts's additive recurrence: the same on every run. */
function scattered({ unknowns }: Objective): number[][] {
  let root = 2;
  for (let k = 0; k < 30; k++) root = (1 + root) ** (1 / (unknowns.length + 1));
  return Array.from({ length: SAMPLES_PER_UNKNOWN * unknowns.length }, (_, sample) =>
    unknowns.map(({ start, low, high }, k) => {
      const fraction = (0.5 + (sample + 1) / root ** (k + 1)) % 1;
      if (start === 0) return Number.isFinite(high - low) ? low + fraction * (high - low) : 0;
      const sign = Math.sign(start);
      const [least, most] = sign > 0 ? [low, high] : [-high, -low];
      // Half of the samples stay within a factor of thirty.
      const reach = sample % 2 === 0 ? REACH : Math.sqrt(REACH);
      const [from, to] = [Math.max(least, (sign * start) / reach), Math.min(most, sign * start * reach)];
      return sign * from * (to / from) ** fraction;
    }),
  );
}

/** Fits ever longer stretches of the data, so that an oscillation locks on to the right cycle. */
function byStretches(objective: Objective, start: Point, most: number): Point | undefined {
  const { observations, misfit, unknowns } = objective;
  const times = Float64Array.from(observations, ({ t }) => t).sort();
  let values = start.values;
  for (const share of [1 / 8, 1 / 4, 1 / 2]) {
    const end = times[Math.min(times.length - 1, Math.max(2 * unknowns.length, Math.floor(share * times.length)))];
    const early =
      (measure: typeof misfit.slope): typeof misfit.slope =>
      (one, mean) =>
        one.t <= end ? measure(one, mean) : 0;
    const stretch = {
      ...objective,
      misfit: { ...misfit, residual: early(misfit.residual), slope: early(misfit.slope) },
    };
    const from = pointAt(stretch, values, start);
    if (from) values = descend(stretch, from, Math.min(most, 10), true).point.values;
  }
  return pointAt(objective, values, start);
}

/** Descends from the given start. Only if that ends badly does it try others. */
export function search(objective: Objective, most: number): Descent {
  const { unknowns } = objective;
  const patient = { means: Float64Array.of(), steps: 1e5 };
  const given = pointAt(
    objective,
    unknowns.map(({ start }) => start),
    patient,
  );
  let best = given && settle(objective, given, most);
  const isGood = (found?: Descent): boolean =>
    found !== undefined &&
    (found.point.cost <= noiseFloor(objective, found.point) ||
      (found.ending === "converged" &&
        unexplained(objective, found.point) < 0.1 &&
        found.sensitivities.every((column) => norm(column) > 0)));
  const tryFrom = (start?: Point): void => {
    const found = start && settle(objective, start, most);
    if (found && (!best || found.point.cost < 0.999 * best.point.cost - noiseFloor(objective, found.point)))
      best = found;
  };
  if (given && !isGood(best)) tryFrom(byStretches(objective, given, most));
  if (!isGood(best)) {
    const starts = scattered(objective).flatMap((values) => pointAt(objective, values, given) ?? []);
    for (const start of starts.sort((a, b) => a.cost - b.cost).slice(0, RESTARTS)) if (!isGood(best)) tryFrom(start);
  }
  if (best) return best;
  throw new FdlabError(
    `The model blows up or is undefined at the starting values (${unknowns.map((one) => `${labelOf(one)} = ${one.start}`).join(", ")}) ` +
      "and at every other that was tried. Solve it with those to see why; a smaller dt may help.",
  );
}
