import type { Expr } from "../expression/expr";
import type { Extent } from "./definition";

export interface Axis extends Extent {
  readonly h: number;
  readonly periodic: boolean;
}

/** u = value, or ∂u/∂n = gradient − absorption·u along the outward normal. */
export type Edge =
  | { readonly kind: "value"; readonly value: Expr }
  | { readonly kind: "gradient"; readonly gradient: Expr; readonly absorption: Expr };

/** How one species moves along one axis. The edges of a periodic axis are ignored. */
export interface Transport {
  readonly diffusion: Expr;
  readonly speed: Expr;
  readonly edges: readonly [low: Edge, high: Edge];
}

/**
 * A checked model, as plain data: u_t = reaction + div(D grad u) − v·grad u. Definitions are written out, so the
 * symbols of its expressions are species, parameters, `t` and the names of its axes.
 */
export interface System {
  readonly name: string;
  readonly species: readonly string[];
  readonly parameters: Readonly<Record<string, number>>;
  readonly defined: Readonly<Record<string, Expr>>;
  readonly axes: readonly Axis[];
  /** By species. */
  readonly reaction: readonly Expr[];
  /** By species, then by axis. */
  readonly transport: readonly (readonly Transport[])[];
}

/** The expressions in the edges of one species along one axis. */
function edgeExpressions({ edges }: Transport): Expr[] {
  return edges.flatMap((edge) => (edge.kind === "value" ? [edge.value] : [edge.gradient, edge.absorption]));
}

/** Every expression that the dynamics depend on. */
export function expressionsOf({ reaction, transport }: System): Expr[] {
  return [...reaction, ...transport.flat().flatMap((one) => [one.diffusion, one.speed, ...edgeExpressions(one)])];
}
