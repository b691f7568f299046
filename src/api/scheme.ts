import { isTemplate, textOf } from "../blackboard/lines";
import { readScheme } from "../blackboard/scheme";
import {
  type AdaptiveOptions,
  familyScheme,
  type SchemeDefinition,
  type SchemeOptions,
  typedScheme,
} from "../scheme/definition";
import { describeScheme } from "../scheme/describe";
import { DISPLAY, type Displayable, INSPECT, type MimeBundle } from "../support/display";
import { FdlabError, quote } from "../support/errors";

/**
 * A finite-difference scheme. It shows as its difference equations.
 *
 * @example
 * measles.solve({ scheme: schemes.nonstandard({ theta: 1 }), dt: 0.01, until: 2 });
 */
export class Scheme implements Displayable {
  readonly #definition: SchemeDefinition;

  /** @internal */
  constructor(definition: SchemeDefinition) {
    this.#definition = definition;
  }

  /** @internal */
  get definition(): SchemeDefinition {
    return this.#definition;
  }

  /**
   * The name under which tables and figures show it.
   * @example schemes.euler({ theta: 1 }).name // "Euler (θ = 1)"
   */
  get name(): string {
    return this.#definition.name;
  }

  [DISPLAY](): MimeBundle {
    return describeScheme(this.#definition);
  }

  /** @internal */
  [INSPECT](): string {
    return describeScheme(this.#definition)["text/plain"];
  }
}

/** @internal */
export function definitionOf(given: unknown): SchemeDefinition {
  if (given instanceof Scheme) return given.definition;
  const hint =
    typeof given === "function"
      ? "Call the family, as in schemes.euler()."
      : "Make one with scheme(…), or take one from schemes.";
  throw new FdlabError(`Expected a scheme, but got ${quote(given)}. ${hint}`);
}

/**
 * The scheme (next(u) − u)/dt = term + transport, with one term for each species. In a term, `next(u)` is u at the
 * new time level, `t` is the old time and `next(t)` the new, and `dt` is the step.
 *
 * @example
 * const mickens = scheme("Mickens", { u: "r*u - r*u*next(u)" }, { theta: 1 });
 */
export function scheme(name: string, terms: Record<string, string | number>, options?: SchemeOptions): Scheme;
/**
 * Reads a scheme from its difference equations as on a blackboard. In a notebook, `%%scheme name` does the same.
 *
 * @example
 * const mickens = scheme`(next(u) - u)/dt = r u - r u next(u),  theta = 1`;
 */
export function scheme(text: TemplateStringsArray, ...numbers: number[]): Scheme;
export function scheme(first: string | TemplateStringsArray, ...rest: unknown[]): Scheme {
  const [terms, options] = rest as [object, SchemeOptions?];
  return new Scheme(isTemplate(first) ? readScheme(textOf(first, rest)) : typedScheme(first, terms, options));
}

/**
 * The built-in families. Each derives its terms from whatever model it is given.
 *
 * @example
 * measles.solve({ scheme: schemes.linearlyImplicit(), dt: 1e-3, until: 0.1 });
 */
export const schemes = Object.freeze({
  /**
   * The reaction at the old level. `theta` is 0 by default.
   * @example schemes.euler({ theta: 0.5 })
   */
  euler: (options?: SchemeOptions): Scheme => new Scheme(familyScheme("euler", options)),

  /**
   * f(u) + ½J(u)(next(u) − u) at mid-step time: second order from one linear solve. `theta` is ½ by default.
   * @example schemes.linearlyImplicit({ convection: "upwind" })
   */
  linearlyImplicit: (options?: SchemeOptions): Scheme => new Scheme(familyScheme("linearlyImplicit", options)),

  /**
   * Gains at the old level, and losses in proportion to next(u). `theta` is 0 by default; with 1, or with the
   * centre-implicit stencil, no step size makes a value negative.
   * @example schemes.nonstandard({ theta: 1 })
   */
  nonstandard: (options?: SchemeOptions): Scheme => new Scheme(familyScheme("nonstandard", options)),

  /**
   * Crank-Nicolson transport with the reaction at the old level, then a corrector for the reaction.
   * @example schemes.predictorCorrector()
   */
  predictorCorrector: (options?: SchemeOptions): Scheme => new Scheme(familyScheme("predictorCorrector", options)),

  /**
   * Reaction and transport both weighted by `theta`, 1 by default, and solved by Newton's method.
   * @example schemes.implicit({ theta: 0.5 })
   */
  implicit: (options?: SchemeOptions): Scheme => new Scheme(familyScheme("implicit", options)),

  /**
   * The classical explicit Runge-Kutta method of order 4.
   * @example schemes.rk4()
   */
  rk4: (options?: Pick<SchemeOptions, "convection">): Scheme => new Scheme(familyScheme("rk4", options)),

  /**
   * An L-stable method of order 4 that chooses its own steps, for reference solutions and stiff problems.
   * @example schemes.adaptive({ rtol: 1e-10, atol: 1e-14 })
   */
  adaptive: (options?: AdaptiveOptions): Scheme => new Scheme(familyScheme("adaptive", options)),
});
