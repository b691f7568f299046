import { equilibria, type EquilibriumRow, type SearchOptions } from "../analysis/equilibria";
import type { Frame } from "../frame/frame";
import type { ModelDefinition } from "../model/definition";

/** The questions that a model answers. */
export abstract class Analyses<Species extends string, Parameter extends string> {
  /** @internal */
  readonly definition: ModelDefinition;

  /** @internal */
  constructor(definition: ModelDefinition) {
    this.definition = definition;
  }

  /**
   * The names of the species, in the order of their equations.
   * @example measles.species // ["S", "E", "I"]
   */
  get species(): Species[] {
    return Object.keys(this.definition.equations) as Species[];
  }

  /**
   * The value of each parameter.
   * @example measles.parameterValues.beta // 0.0005
   */
  get parameterValues(): Record<Parameter, number> {
    return { ...this.definition.parameters } as Record<Parameter, number>;
  }

  /**
   * Every non-negative equilibrium, found without a guess, with its stability and eigenvalues. Those with the fewest
   * species present come first, and then the lower values. A continuum has one row, and a note that says so.
   * @example measles.equilibria().rows()[1].I // 13648.87…
   */
  equilibria(options?: SearchOptions<Species>): Frame<EquilibriumRow<Species>> {
    return equilibria(this.definition, options);
  }
}
