import { evaluator } from "../expression/evaluate";
import type { System } from "../model/system";
import { largest, singularPairs } from "./matrices";
import { randomNumbers } from "./roots/search";

/** How many independent weighted totals of the species the reaction terms conserve, from their rank around `state`. */
export function conservedTotals({ reaction, species, parameters }: System, state: readonly number[]): number {
  const random = randomNumbers();
  const ratesAt = evaluator(reaction, species, parameters);
  const usual = largest(state) || 1;
  const samples = Array.from({ length: 2 * species.length + 2 }, () => [
    ...ratesAt(state.map((value) => (value || usual) * (0.5 + random()))),
  ]).filter((rates) => rates.every(Number.isFinite));
  if (samples.length < species.length) return 0;
  const scales = species.map((_, j) => largest(samples.map((rates) => rates[j])) || 1);
  const scaled = samples.map((rates) => rates.map((rate, j) => rate / scales[j]));
  return singularPairs(scaled, species.length).filter(({ value }) => value < 1e-13).length;
}
