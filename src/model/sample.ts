import { evaluator } from "../expression/evaluate";
import type { Expr } from "../expression/expr";
import { dependsOn } from "../expression/traverse";
import { significant } from "../support/numbers";
import { coordinates, nodeCount } from "./domain";
import type { Axis, System } from "./system";

/** Calls `visit` at every node, x fastest. A coordinate that the grid lacks is 0. */
export function forEachNode(axes: readonly Axis[], visit: (node: number, x: number, y: number) => void): void {
  const [xs = [0], ys = [0]] = axes.map(coordinates);
  let node = 0;
  for (const y of ys) for (const x of xs) visit(node++, x, y);
}

/** The coordinates of a node. */
export function positionOf(axes: readonly Axis[], node: number): { x?: number; y?: number } {
  const indices = axes.length === 0 ? [] : [node % axes[0].nodes, Math.floor(node / axes[0].nodes)];
  return Object.fromEntries(axes.map((axis, k) => [axis.name, coordinates(axis)[indices[k]]]));
}

/** " at x = 0.5, y = 1", or nothing when there is no grid. */
export function describeNode(axes: readonly Axis[], node: number): string {
  const place = Object.entries(positionOf(axes, node)).map(([name, at]) => `${name} = ${significant(at, 6)}`);
  return place.length === 0 ? "" : ` at ${place.join(", ")}`;
}

/** `expr` at every node, for each of `times` in turn. `fields` has the species that it uses, in the same order. */
export function sample(
  system: System,
  expr: Expr,
  times: ArrayLike<number>,
  fields: ReadonlyMap<string, Float64Array> = new Map(),
): Float64Array {
  const names = [...fields.keys(), "t", ...system.axes.map(({ name }) => name)];
  const arrays = [...fields.values()];
  const valueAt = evaluator([expr], names, system.parameters);
  const inputs = new Float64Array(arrays.length + 3);
  const values = new Float64Array(times.length * nodeCount(system.axes));
  if (!dependsOn(expr, names)) return values.fill(valueAt(inputs)[0]);
  const [xs = [0], ys = [0]] = system.axes.map(coordinates);
  const count = arrays.length;
  for (let n = 0, at = 0; n < times.length; n++) {
    inputs[count] = times[n];
    for (let j = 0; j < ys.length; j++) {
      inputs[count + 2] = ys[j];
      for (let i = 0; i < xs.length; i++, at++) {
        for (let k = 0; k < count; k++) inputs[k] = arrays[k][at];
        inputs[count + 1] = xs[i];
        values[at] = valueAt(inputs)[0];
      }
    }
  }
  return values;
}

/** The number of the node nearest to a place in the domain, given as a coordinate for each axis. */
export function nodeNear(axes: readonly Axis[], place: readonly number[]): number {
  const [i = 0, j = 0] = axes.map(({ from, h }, k) => Math.round((place[k] - from) / h));
  return i + j * (axes[0]?.nodes ?? 0);
}
