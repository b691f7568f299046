/** Reads from the places of the unknowns how each stage of a step is best solved. */
import { isAffine } from "../expression/differentiate";
import { isZero } from "../expression/expr";
import { dependsOn, symbolsOf } from "../expression/traverse";
import type { System } from "../model/system";
import { levelName, type Step } from "../scheme/step";

/**
 * - `local`: no node needs the new values of another, so each solves its own few equations.
 * - `line`: a block-tridiagonal solve, cyclic when the axis is periodic.
 * - `multigrid`: a Krylov solve, preconditioned by multigrid or, where that is quicker, by a polynomial.
 * - `banded`: elimination with pivoting, for when the others meet a small pivot or too many coupled species.
 */
export type Solver = "local" | "line" | "multigrid" | "banded";

/** Species whose values on one level must be found together. */
export interface Group {
  readonly level: number;
  /** The level that an iteration starts from. */
  readonly guess: number;
  readonly species: readonly number[];
  /** Whether the unknowns stand on the right-hand side at all. */
  readonly implicit: boolean;
  readonly linear: boolean;
  /** Whether a node's unknowns are tied to those of its neighbours. */
  readonly spatial: boolean;
  readonly solver: Solver;
}

/** Blocks of up to this many species are inverted by straight-line code. */
export const LARGEST_BLOCK = 8;

/** Tarjan's strongly connected components, each after those that it needs. */
function components(needs: readonly (readonly number[])[]): number[][] {
  const found: number[][] = [];
  const stack: number[] = [];
  const lowest = new Map<number, number>();
  const visit = (node: number): number => {
    const known = lowest.get(node);
    if (known !== undefined) return known;
    const depth = stack.push(node) - 1;
    lowest.set(node, depth);
    const reach = Math.min(depth, ...needs[node].map(visit));
    lowest.set(node, reach);
    if (reach < depth) return reach;
    const component = stack.splice(depth);
    for (const member of component) lowest.set(member, Infinity);
    found.push(component.sort((a, b) => a - b));
    return Infinity;
  };
  needs.forEach((_, node) => visit(node));
  return found;
}

function solverFor(system: System, size: number, spatial: boolean): Solver {
  if (spatial && system.axes.length === 2) return "multigrid";
  return size > LARGEST_BLOCK ? "banded" : spatial ? "line" : "local";
}

/** The groups of a step in the order in which they are solved. With `pivoting`, every implicit one is banded. */
export function groupsOf(system: System, step: Step, pivoting = false): Group[] {
  const moves = system.transport.map((axes) =>
    axes.some(({ diffusion, speed }) => !isZero(diffusion) || !isZero(speed)),
  );
  let guess = 0;
  return step.stages.flatMap(({ reaction, transport }, stage) => {
    const level = stage + 1;
    const unknowns = system.species.map((name) => levelName(name, level));
    const needs = reaction.map((term) =>
      [...symbolsOf(term)].map((name) => unknowns.indexOf(name)).filter((k) => k >= 0),
    );
    const groups = components(needs).map((species): Group => {
      const own = species.map((k) => unknowns[k]);
      const moving = species.some((k) => moves[k]);
      const spatial = moving && transport.some(({ neighbours }) => neighbours === level);
      const implicit =
        (moving && transport.some(({ centre }) => centre === level)) ||
        species.some((k) => dependsOn(reaction[k], own));
      const linear = species.every((k) => isAffine(reaction[k], own));
      const solver = pivoting && implicit ? "banded" : solverFor(system, species.length, spatial);
      return { level, guess, species, implicit, linear, spatial, solver };
    });
    // An explicit level can be far out when the problem is stiff, so it makes a poor start.
    if (groups.some(({ implicit }) => implicit)) guess = level;
    return groups;
  });
}

function wordsFor({ implicit, linear, solver, species }: Group, system: System): string {
  const coupled = species.length > 1;
  const cyclic = system.axes[0]?.periodic ? "cyclic " : "";
  const solve = {
    local: coupled
      ? `${species.length}×${species.length} linear solve${system.axes.length > 0 ? " at each node" : ""}`
      : "",
    line: `${cyclic}${coupled ? "block-" : ""}tridiagonal solve`,
    multigrid: "preconditioned Krylov solve",
    banded: "banded solve with pivoting",
  }[solver];
  if (!linear) return solve ? `Newton iteration with a ${solve}` : "Newton iteration";
  return (implicit && solve) || "explicit update";
}

/** The structure of a step in words, such as "tridiagonal solve for S, then E, then I". */
export function describeMethod(system: System, step: Step, groups: readonly Group[]): string {
  const stages = step.stages.map((_, stage) => {
    const runs: { words: string; names: string[] }[] = [];
    for (const group of groups.filter(({ level }) => level === stage + 1)) {
      const words = wordsFor(group, system);
      if (runs.at(-1)?.words !== words) runs.push({ words, names: [] });
      runs[runs.length - 1].names.push(group.species.map((k) => system.species[k]).join(", "));
    }
    const whole = runs.length === 1 && (runs[0].names.length === 1 || runs[0].words === "explicit update");
    return whole ? runs[0].words : runs.map(({ words, names }) => `${words} for ${names.join(", then ")}`).join("; ");
  });
  return stages.length === 1 ? stages[0] : `${stages.length} stages: ${[...new Set(stages)].join("; ")}`;
}
