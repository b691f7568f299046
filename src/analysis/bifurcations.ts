/** The values of a parameter at which an equilibrium changes its stability, and the diagram that shows them. */
import type { Interval } from "../expression/interval";
import { Frame } from "../frame/frame";
import { formatNumber } from "../frame/numbers";
import type { ModelDefinition } from "../model/definition";
import { resolve } from "../model/resolve";
import type { System } from "../model/system";
import { checkOptions, checkRange } from "../support/checks";
import { FdlabError } from "../support/errors";
import { withProgress } from "../support/progress";
import { bifurcationDiagram } from "./bifurcation-diagram";
import { type Branches, type Point, slant, traceBranches } from "./branches";
import { type Eigenvalue, eigenvalues, isFiniteMatrix, isGrowing } from "./eigenvalues";
import { readBox, type SearchOptions } from "./equilibria";
import { describeState, parameterNamed, readPlace } from "./frozen";
import { linearise } from "./linearise";
import { modulus } from "./qr";
import { distance } from "./roots/newton";
import { turingTest } from "./turing";

/** A row of `bifurcations()`. Wherever two branches cross, as in a pitchfork too, the kind is `"transcritical"`. */
export interface BifurcationRow {
  value: number;
  kind: "transcritical" | "fold" | "hopf" | "turing";
}

/** An equilibrium on a curve, with what decides its stability. */
interface Station {
  readonly point: Point;
  readonly value: number;
  readonly spectrum: readonly Eigenvalue[];
  /** How many eigenvalues have a positive real part. */
  readonly growing: number;
  /** The wave that grows most, where only waves grow. */
  readonly wavenumber?: number;
}

type Bifurcation = Station & BifurcationRow;

type Examine = (point: Point) => Station;

function examiner(system: System, parameter: string, { valueAt }: Branches): Examine {
  const { reaction, species, parameters } = system;
  const jacobianAt = linearise(reaction, species, [...species, parameter], parameters);
  const growingWave = turingTest(system, parameter);
  return (point) => {
    const value = valueAt(point);
    const jacobian = jacobianAt(point.with(species.length, value));
    if (!isFiniteMatrix(jacobian)) return { point, value, spectrum: [], growing: NaN };
    const spectrum = eigenvalues(jacobian);
    const growing = spectrum.filter(isGrowing).length;
    return { point, value, spectrum, growing, wavenumber: growing ? undefined : growingWave(jacobian, value) };
  };
}

const differ = (a: Station, b: Station): boolean =>
  Math.abs(a.growing - b.growing) > 0 || (a.wavenumber === undefined) !== (b.wavenumber === undefined);

/** `a`, and points after it that close in by halves on each change of stability before `b`. */
function refined(a: Station, b: Station, branches: Branches, examine: Examine, depth = 0): Station[] {
  const point = differ(a, b) && depth < 50 && distance(a.point, b.point) > 1e-14 && branches.midway(a.point, b.point);
  if (!point) return [a];
  const middle = examine(point);
  return [...refined(a, middle, branches, examine, depth + 1), ...refined(middle, b, branches, examine, depth + 1)];
}

function kindOf(a: Station, b: Station, isTurn: boolean): BifurcationRow["kind"] {
  if (a.growing === b.growing) return "turing";
  const { im, error } = (a.growing > b.growing ? a : b).spectrum[Math.min(a.growing, b.growing)];
  return Math.abs(im) > error ? "hopf" : isTurn ? "fold" : "transcritical";
}

/** One curve with its changes of stability closed in on, and those changes. */
function survey(curve: readonly Station[], branches: Branches, examine: Examine): [Station[], Bifurcation[]] {
  const found: Bifurcation[] = [];
  const stations = curve.flatMap((a, k) => {
    const b = curve[k + 1] ?? a;
    const [before, after] = [curve[k - 1] ?? a, curve[k + 2] ?? b];
    // Where a curve runs into another, the parameter stands still and an eigenvalue fades into rounding.
    if (!differ(a, b) || slant(before.point, a.point) + slant(b.point, after.point) < 1e-7) return [a];
    const closer = refined(a, b, branches, examine);
    closer.forEach((here, j) => {
      const next = closer[j + 1] ?? b;
      const isTurn = (before.value - here.value) * (after.value - here.value) > 0;
      if (differ(here, next)) found.push({ ...(here.wavenumber ? here : next), kind: kindOf(here, next, isTurn) });
    });
    return closer;
  });
  return [stations, found];
}

/** A curve that ends as a species dies out, with an eigenvalue dying too, folds there into negative values. */
function foldAtZero(curve: readonly Station[]): Bifurcation[] {
  const [end, before] = [curve[0], curve[5]];
  if (!before || slant(end.point, before.point) > 1e-8) return [];
  const least = ({ spectrum }: Station): number => Math.min(...spectrum.map(modulus));
  const point = end.point.map((value, j) => (value < 0.9 * before.point[j] ? 0 : value));
  const isBounded = end.point.every((value, j) => value <= 1.1 * before.point[j]);
  return isBounded && least(end) < 0.9 * least(before) ? [{ ...end, point, kind: "fold" }] : [];
}

/** @internal */
export function bifurcations(
  model: ModelDefinition,
  written: string,
  values: Interval,
  options: SearchOptions = {},
): Frame<BifurcationRow> {
  checkOptions(options, ["box", "at"], "bifurcations");
  const parameter = parameterNamed(model, written, "bifurcations");
  const range = checkRange(values, `The range of ${parameter}`);
  const system = readPlace(resolve(model), options.at, "bifurcations");
  const box = readBox(system, options.box);
  if (box.some(([low]) => low < 0)) {
    throw new FdlabError(
      "bifurcations follows non-negative equilibria only. Shift a species that goes below zero by a constant.",
    );
  }
  const surveys = withProgress("Following equilibria", (report) => {
    const branches = traceBranches(system, parameter, range, box, (part) => report(part / 2));
    const examine = examiner(system, parameter, branches);
    return branches.curves.map((curve, k) => {
      report((1 + k / branches.curves.length) / 2);
      return survey(curve.map(examine), branches, examine);
    });
  });
  const curves = surveys.map(([stations]) => stations);
  const isSameValue = (a: Station, b: Station): boolean => distance(a.point.slice(-1), b.point.slice(-1)) < 1e-7;
  const crossings = surveys.flatMap(([, found]) => found);
  const ends = curves
    .flatMap((curve) => [...foldAtZero(curve), ...foldAtZero(curve.toReversed())])
    .filter((end) => !crossings.some((other) => isSameValue(end, other)) && distance([end.value], [range[0]]) > 1e-7);
  const found = [...crossings, ...ends]
    .filter(
      (one, k, all) =>
        all.findIndex((other) => isSameValue(one, other) && distance(one.point, other.point) < 1e-3) === k,
    )
    // A range that spans zero is followed with a shift, whose rounding would show in a value of zero.
    .map((one) => (Math.abs(one.value) < 1e-11 * Math.min(-range[0], range[1]) ? { ...one, value: 0 } : one))
    .sort((a, b) => a.value - b.value);
  const notes = found.map(({ kind, value, point, wavenumber }) => {
    const wave = kind === "turing" && wavenumber ? `, with wavenumber ${formatNumber(wavenumber, 5)}` : "";
    return `At ${parameter} = ${formatNumber(value)}: ${describeState(system, point)}${wave}.`;
  });
  const nothing = curves.length === 0 ? "No non-negative equilibrium" : "No bifurcation of a non-negative equilibrium";
  const caption = `Bifurcations of ${system.name} in ${parameter}`;
  return Frame.fromRows<BifurcationRow>(["value", "kind"], found, {
    caption,
    digits: 10,
    notes:
      found.length > 0
        ? notes
        : [
            `${nothing} was found for ${range[0]} ≤ ${parameter} ≤ ${range[1]}. Try a wider range, or another parameter.`,
          ],
    plot: (_, figure) => bifurcationDiagram(system, parameter, range, curves, found).with(figure),
  });
}
