import type { Complex } from "../frame/table";
import { largest, type Matrix, mlMatrix, submatrix } from "./matrices";

/** An eigenvalue, and how far rounding may have moved it. */
export interface Eigenvalue extends Complex {
  readonly error: number;
}

/** Whether small disturbances die out, grow, or do neither to first order. */
export type Stability = "stable" | "unstable" | "neutral";

const ROUNDING = 32 * Number.EPSILON;

export const modulus = ({ re, im }: Complex): number => Math.hypot(re, im);

/** The diagonal blocks of the block-triangular form: the groups of indices that each reach one another. */
function blocksOf(a: Matrix): number[][] {
  const reaches = a.map((row, i) => row.map((value, j) => i === j || value !== 0));
  const indices = a.map((_, i) => i);
  for (const k of indices) for (const row of reaches) if (row[k]) for (const j of indices) row[j] ||= reaches[k][j];
  return indices.map((i) => indices.filter((j) => reaches[i][j] && reaches[j][i])).filter((block, i) => block[0] === i);
}

/** Scales rows against columns by powers of two (Parlett and Reinsch, 1969), so that units do not cost digits. */
function balance(a: Matrix): void {
  for (let changed = true; changed;) {
    changed = false;
    for (let i = 0; i < a.length; i++) {
      let [across, down] = [0, 0];
      for (let j = 0; j < a.length; j++) {
        if (j !== i) [across, down] = [across + Math.abs(a[i][j]), down + Math.abs(a[j][i])];
      }
      const factor = 2 ** Math.round((Math.log2(across) - Math.log2(down)) / 2);
      if (!(down * factor + across / factor < 0.95 * (down + across))) continue;
      for (let j = 0; j < a.length; j++) if (j !== i) [a[i][j], a[j][i]] = [a[i][j] / factor, a[j][i] * factor];
      changed = true;
    }
  }
}

function blockEigenvalues(block: Matrix): Eigenvalue[] {
  if (block.length === 1) return [{ re: block[0][0], im: 0, error: ROUNDING * Math.abs(block[0][0]) }];
  balance(block);
  const scale = 2 ** Math.floor(Math.log2(largest(block.map(largest))));
  const { realEigenvalues, imaginaryEigenvalues } = new (mlMatrix().EigenvalueDecomposition)(
    block.map((row) => row.map((value) => value / scale)),
  );
  const error = ROUNDING * block.length * scale;
  return realEigenvalues.map((re, k) => ({ re: re * scale, im: imaginaryEigenvalues[k] * scale, error }));
}

/** The eigenvalues of a finite matrix, by descending real part. A part that is within rounding of zero stays as it is. */
export function eigenvalues(a: Matrix): Eigenvalue[] {
  return blocksOf(a)
    .flatMap((block) => blockEigenvalues(submatrix(a, block)))
    .sort((p, q) => q.re - p.re || q.im - p.im);
}

export const isFiniteMatrix = (a: Matrix): boolean => a.every((row) => row.every(Number.isFinite));

export const isGrowing = ({ re, error }: Eigenvalue): boolean => re > error;

/** The stability of u′ = J·u, from the eigenvalues of J. */
export function flowStability(spectrum: readonly Eigenvalue[]): Stability {
  if (spectrum.some(isGrowing)) return "unstable";
  return spectrum.every(({ re, error }) => re < -error) ? "stable" : "neutral";
}
