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
}
