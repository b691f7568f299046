/** What a solve would refuse is refused when the text is read, at the line that causes it. */
import { isZero } from "../expression/expr";
import type { ModelDefinition } from "../model/definition";
import { withInitial } from "../model/edit";
import { initialState } from "../model/initial";
import { resolve } from "../model/resolve";
import { sample } from "../model/sample";
import type { Condition } from "./conditions";
import { at, mistake, type Phrase } from "./statement";

function failureOf(model: ModelDefinition): Error | undefined {
  try {
    initialState(model);
    return undefined;
  } catch (error) {
    return error as Error;
  }
}

/** A model may have no initial values, as an analysis needs none, but one that lacks only some has lost them. */
function verifyStart(
  model: ModelDefinition,
  equations: ReadonlyMap<string, Phrase>,
  conditions: readonly Condition[],
): void {
  const starts = conditions.filter((condition) => "initial" in condition);
  if (starts.length === 0) return;
  const start = [...model.domain.map(({ name }) => name), 0].join(", ");
  for (const [species, statement] of equations) {
    if (Object.hasOwn(model.initial, species)) continue;
    throw mistake(statement, `There is no initial value for the species ${species}`, `Add ${species}(${start}) = ….`);
  }
  const failure = failureOf(model);
  if (!failure) return;
  const culprit = starts.findLast(
    ({ species }) => failureOf(withInitial(model, { [species]: 1 }))?.message !== failure.message,
  );
  at((culprit ?? starts[0]).statement, () => initialState(model));
}

export function verify(
  model: ModelDefinition,
  equations: ReadonlyMap<string, Phrase>,
  conditions: readonly Condition[],
): void {
  const system = resolve(model);
  for (const [species, statement] of equations) {
    for (const { diffusion } of system.transport[system.species.indexOf(species)]) {
      const rates = isZero(diffusion) ? Float64Array.of() : sample(system, diffusion, [0]);
      const rounding = 1e-14 * rates.reduce((most, rate) => Math.max(most, rate), 0);
      if (rates.every((rate) => rate >= -rounding)) continue;
      const problem = `The diffusion rate of ${species} is ${rates.some(Number.isNaN) ? "not a number" : "negative"}`;
      throw mistake(statement, problem, "Diffusion has a plus sign on the side opposite the time derivative.");
    }
  }
  verifyStart(model, equations, conditions);
}
