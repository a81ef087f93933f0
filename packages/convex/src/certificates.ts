/**
 * The checks of infeasibility and unboundedness, on the program's own numbers. Admissible multipliers y and z give
 *
 *   (Aᵀy + Gᵀz)·x ≥ Σᵢ yᵢ·sideᵢ − z·h
 *
 * at every feasible x, so there is none if the bounds keep the left side below the right (Farkas, 1902). A ray d
 * proves the cost unbounded if c·d < 0, Qd = 0, and no bound, row or cone stops it. Where a sum must vanish, it must
 * do so beside its own terms: the proof is then exact for coefficients that differ in the ninth digit.
 */
import { addTransposed, euclideanNorm, maxNorm, multiply } from "./algebra/vectors.js";
import { type ConicProgram, originalMultipliers } from "./conic-program.js";
import { makeAdmissible } from "./optimality.js";
import type { Outcome } from "./program.js";

const CANCELLATION = 1e-9;
const ROUNDING = 1e-13;
/** What is left of a sum that should vanish must not overturn the proof for any x up to this size. */
const RADIUS = 1e6;
/** A certificate is tried without the entries that are this small beside its largest, and last as it is. */
const NOISE_LEVELS = [1e-4, 1e-7, 1e-10, 1e-13, 0];

/** `infeasible`, if a clean version of these multipliers proves it. */
export function verifyInfeasible(
  program: ConicProgram,
  rowDuals: Float64Array,
  coneDuals: Float64Array,
): Outcome | undefined {
  const { rowNorms, cones, coneStarts } = program;
  const rowWeights = rowDuals.map((dual, row) => Math.abs(dual) * (rowNorms[row] || 1));
  const coneWeights = new Float64Array(coneDuals.length);
  for (let cone = 0; cone + 1 < coneStarts.length; cone++) {
    const norm = maxNorm(cones.values, cones.starts[coneStarts[cone]], cones.starts[coneStarts[cone + 1]]) || 1;
    for (let line = coneStarts[cone]; line < coneStarts[cone + 1]; line++) {
      coneWeights[line] = Math.abs(coneDuals[line]) * norm;
    }
  }
  const heaviest = Math.max(maxNorm(rowWeights), maxNorm(coneWeights));
  const largest = Math.max(maxNorm(rowDuals), maxNorm(coneDuals));
  if (!(heaviest > 0 && heaviest < Infinity)) return undefined;
  for (const noise of NOISE_LEVELS) {
    const y = rowDuals.map((dual, row) => (rowWeights[row] > noise * heaviest ? dual / largest : 0));
    const z = coneDuals.map((dual, line) => (coneWeights[line] > noise * heaviest ? dual / largest : 0));
    makeAdmissible(program, y, z);
    if (provesInfeasible(program, y, z))
      return { status: "infeasible", certificate: originalMultipliers(program, y, z) };
  }
  return undefined;
}

function provesInfeasible(program: ConicProgram, y: Float64Array, z: Float64Array): boolean {
  const { lower, upper, rowLower, rowUpper, coneOffsets } = program;
  const slopes = new Float64Array(lower.length);
  const sizes = new Float64Array(lower.length);
  addTransposed(slopes, 1, program.rows, y, sizes);
  addTransposed(slopes, 1, program.cones, z, sizes);
  let margin = 0;
  const add = (term: number): void => {
    margin += term - 100 * ROUNDING * Math.abs(term);
  };
  for (let row = 0; row < y.length; row++) if (y[row] !== 0) add(y[row] * (y[row] > 0 ? rowLower[row] : rowUpper[row]));
  for (let line = 0; line < z.length; line++) add(-z[line] * coneOffsets[line]);
  for (let j = 0; j < slopes.length; j++) {
    if (sizes[j] === 0) continue;
    const side = slopes[j] > 0 ? upper[j] : lower[j];
    const left = Math.abs(slopes[j]);
    const nearest = Math.min(Math.max(0, lower[j]), upper[j]);
    const vanishes = left <= CANCELLATION * sizes[j];
    const allowance = (left <= ROUNDING * sizes[j] ? 1 : RADIUS) * Math.max(1, Math.abs(nearest));
    if (Number.isFinite(side) && (!vanishes || Math.abs(side) <= allowance)) add(-slopes[j] * side);
    else if (vanishes) add(-left * allowance);
    else return false;
    margin -= ROUNDING * sizes[j] * Math.max(1, Math.abs(nearest));
  }
  return margin > 0;
}

/** `unbounded`, if a clean version of this direction proves it. */
export function verifyUnbounded(program: ConicProgram, direction: Float64Array): Outcome | undefined {
  const { lower, upper } = program;
  const open = direction.map((step, j) => (Number.isFinite(step > 0 ? upper[j] : lower[j]) ? 0 : step));
  const largest = maxNorm(open);
  if (!(largest > 0 && largest < Infinity)) return undefined;
  for (const noise of NOISE_LEVELS) {
    const ray = open.map((step) => (Math.abs(step) > noise * largest ? step / largest : 0));
    if (provesUnbounded(program, ray)) return { status: "unbounded", ray };
  }
  return undefined;
}

function provesUnbounded(program: ConicProgram, ray: Float64Array): boolean {
  const { cost, rowLower, rowUpper, coneStarts, lifted } = program;
  let slope = 0;
  for (let j = 0; j < ray.length; j++) slope += cost[j] * ray[j] + 100 * CANCELLATION * Math.abs(cost[j] * ray[j]);
  if (!(slope < 0)) return false;
  for (const quadratic of [program.quadratic, ...lifted.map((row) => row.quadratic)]) {
    const { products, sizes } = multiply(quadratic, ray);
    if (products.some((product, j) => Math.abs(product) > 1e-2 * CANCELLATION * sizes[j])) return false;
  }
  const rows = multiply(program.rows, ray);
  for (let row = 0; row < rowLower.length; row++) {
    const side = rows.products[row] > 0 ? rowUpper[row] : rowLower[row];
    if (Number.isFinite(side) && Math.abs(rows.products[row]) > CANCELLATION * rows.sizes[row]) return false;
  }
  const { products, sizes } = multiply(program.cones, ray);
  const ownCones = coneStarts.length - 1 - lifted.length;
  for (let cone = 0; cone + 1 < coneStarts.length; cone++) {
    const head = coneStarts[cone];
    const end = cone < ownCones ? coneStarts[cone + 1] : head + 1;
    if (euclideanNorm(products, head + 1, end) - products[head] > CANCELLATION * maxNorm(sizes, head, end))
      return false;
  }
  return true;
}
