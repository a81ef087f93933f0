/**
 * Σ = F·Fᵀ for a positive semidefinite Σ, by Cholesky's method with diagonal pivoting (Higham, 1990). It works on the
 * correlations, so that entries in very different units are judged alike. F has as many columns as Σ has rank.
 */

/** A variance that is left, as a share of the entry's own, counts as none below this. */
const RANK_TOLERANCE = 1e-12;
/** How far the correlations of F·Fᵀ may be from those given. */
const RESIDUAL_TOLERANCE = 1e-8;

export type Factoring =
  /** Row i of F is `rows[i]`; rows may be shorter than the rank, and are 0 from there on. */
  | { readonly rank: number; readonly rows: readonly Float64Array[]; readonly offender?: undefined }
  /** Σ is not semidefinite, and this entry takes part in a combination of negative variance. */
  | { readonly offender: number };

/** Takes a symmetric matrix with no negative number on its diagonal. */
export function factorCovariance(covariance: readonly (readonly number[])[]): Factoring {
  const size = covariance.length;
  const deviations = covariance.map((line, entry) => Math.sqrt(line[entry]));
  const constant = covariance.findIndex((line, entry) => deviations[entry] === 0 && line.some(Boolean));
  if (constant >= 0) return { offender: constant };
  const rows = covariance.map(() => new Float64Array(size));
  const lengths = new Int32Array(size);
  const unexplained = new Float64Array(size).fill(1);
  let open = [...covariance.keys()].filter((entry) => deviations[entry] > 0);
  let rank = 0;
  const residual = (first: number, second: number): number => {
    let value = covariance[first][second] / deviations[first] / deviations[second];
    for (let column = 0; column < rank; column++) value -= rows[first][column] * rows[second][column];
    return value;
  };
  for (; open.length > 0; rank++) {
    const pivot = open.reduce((best, entry) => (unexplained[entry] > unexplained[best] ? entry : best));
    if (unexplained[pivot] <= RANK_TOLERANCE) break;
    const root = Math.sqrt(unexplained[pivot]);
    for (const entry of open) {
      rows[entry][rank] = residual(entry, pivot) / root;
      lengths[entry] = rank + 1;
      unexplained[entry] -= rows[entry][rank] ** 2;
    }
    open = open.filter((entry) => entry !== pivot);
  }
  const offender = open.find((entry) => open.some((other) => Math.abs(residual(entry, other)) > RESIDUAL_TOLERANCE));
  if (offender !== undefined) return { offender };
  return {
    rank,
    rows: rows.map((row, entry) => row.slice(0, lengths[entry]).map((value) => value * deviations[entry])),
  };
}
