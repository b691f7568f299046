import { add, mul } from "../expression/algebra";
import { type Expr, sym } from "../expression/expr";
import { substitute } from "../expression/traverse";
import type { System } from "../model/system";

/**
 * A weight times the transport operator, with the centre of its stencil on one level and the neighbours on another.
 * Its coefficients and edge conditions are those at the time of the neighbours' level.
 */
export interface TransportTerm {
  readonly weight: number;
  readonly centre: number;
  readonly neighbours: number;
}

/**
 * The equation for one level w of a step that starts from level 0, u:
 *
 *     w = u + Σⱼ carry[j]·(level j+1 − u) + dt·(reaction + Σ transport)
 *
 * Its terms may use any earlier level, and w itself.
 */
export interface Stage {
  /** The level stands at t + time·dt, which is when prescribed edge values are taken. */
  readonly time: number;
  readonly carry: readonly number[];
  /** By species. The symbols are those of the system, `dt`, and `levelName(species, level)`. */
  readonly reaction: readonly Expr[];
  readonly transport: readonly TransportTerm[];
}

/** A scheme applied to a model: what the compiler steps and the analyses differentiate. Stage k gives level k + 1. */
export interface Step {
  readonly stages: readonly Stage[];
  /** The level that becomes the new state. A level after it differs from it by the estimate of the error. */
  readonly result: number;
  readonly convection: "central" | "upwind";
  /**
   * Whether to solve for the change from the level before, which loses least to rounding. Otherwise linear equations
   * are solved for the new values themselves, so that a scheme which cannot go negative does not do so by rounding.
   */
  readonly incremental: boolean;
}

export const DT = sym("dt");

/** The symbol of a species on a level. The old level has the plain name. */
export const levelName = (species: string, level: number): string => (level === 0 ? species : `${species}@${level}`);

/** t + fraction·dt. */
export const timeAt = (fraction: number): Expr => add(sym("t"), mul(fraction, DT));

/** The fraction of the step at which a level stands. */
export const levelTime = ({ stages }: Step, level: number): number => (level === 0 ? 0 : stages[level - 1].time);

/** An expression of the old level, moved to another level and to t + time·dt. */
export function onLevel({ species }: System, expr: Expr, level: number, time: number): Expr {
  return substitute(expr, (name) =>
    name === "t" ? timeAt(time) : species.includes(name) ? sym(levelName(name, level)) : undefined,
  );
}
