/**
 * The check of an optimum, on the program's own numbers. With row multipliers y, cone multipliers z in their cones and
 * reduced costs d = c + Qx − Aᵀy − Gᵀz, convexity gives at every feasible point
 *
 *   objective ≥ f(x) − Σᵢ yᵢ·(aᵢ·x − sideᵢ) − z·(Gx + h) − Σⱼ dⱼ·(xⱼ − boundⱼ),
 *
 * where each side and bound is the one that its multiplier faces. A dⱼ that faces no bound nearby is a residual.
 */
import { halfQuadraticForm } from "@chancery/core/internal";
import { addTransposed, entryCount, euclideanNorm, innerProduct, maxNorm, multiply } from "./algebra/vectors.js";
import { type ConicProgram, originalMultipliers } from "./conic-program.js";
import type { ConvexOptimum, Residuals } from "./program.js";

const ACCEPTED: Residuals = { primal: 1e-8, dual: 1e-7, gap: 1e-7 };
/** The share of a sum's terms below which its value is no measure of its errors. */
const CANCELLATION = 1e-4;

export interface Candidate {
  readonly x: Float64Array;
  readonly rowDuals: Float64Array;
  readonly coneDuals: Float64Array;
}

/** The worst residual as a multiple of what is accepted: an answer passes with at most 1. */
export function errorOf({ residuals }: ConvexOptimum): number {
  const error = Math.max(
    residuals.primal / ACCEPTED.primal,
    residuals.dual / ACCEPTED.dual,
    residuals.gap / ACCEPTED.gap,
  );
  return Number.isNaN(error) ? Infinity : error;
}

/** What the violation of a constraint is measured against, given its side, largest coefficient and sum of terms. */
export function violationScale(side: number, norm: number, terms: number): number {
  return Math.max(Math.min(1, norm || 1), Math.abs(side), CANCELLATION * terms);
}

/** Makes the multipliers admissible, in place: none faces an infinite side, and each cone's lie in the cone. */
export function makeAdmissible(program: ConicProgram, rowDuals: Float64Array, coneDuals: Float64Array): void {
  const { rowLower, rowUpper, coneStarts } = program;
  for (let row = 0; row < rowDuals.length; row++) {
    if (!Number.isFinite(rowDuals[row] > 0 ? rowLower[row] : rowUpper[row])) rowDuals[row] = 0;
  }
  for (let cone = 0; cone + 1 < coneStarts.length; cone++) {
    const head = coneStarts[cone];
    coneDuals[head] = Math.max(coneDuals[head], euclideanNorm(coneDuals, head + 1, coneStarts[cone + 1]));
  }
}

/** The candidate as an answer, with its residuals. It is optimal only if `errorOf` says so. Takes over the arrays. */
export function assess(program: ConicProgram, { x, rowDuals, coneDuals }: Candidate): ConvexOptimum {
  const { cost, quadratic, lower, upper } = program;
  for (let j = 0; j < x.length; j++) x[j] = Math.min(Math.max(x[j], lower[j]), upper[j]);
  makeAdmissible(program, rowDuals, coneDuals);

  const gradient = cost.slice();
  const sizes = cost.map(Math.abs);
  addTransposed(gradient, 1, quadratic, x, sizes);
  let objective = 0;
  for (let j = 0; j < x.length; j++) objective += (x[j] * (cost[j] + gradient[j])) / 2;
  const scale = objectiveScale(program, x, objective, sizes);

  const reducedCosts = gradient.slice();
  addTransposed(reducedCosts, -1, program.rows, rowDuals, sizes);
  addTransposed(reducedCosts, -1, program.cones, coneDuals, sizes);
  const { rowActivities, ...rows } = assessRows(program, x, rowDuals);
  const cones = assessCones(program, x, coneDuals);
  let gap = rows.gap + cones.gap;
  let dual = 0;
  const reach = Math.max(1, maxNorm(x));
  for (let j = 0; j < x.length; j++) {
    const size = Math.abs(reducedCosts[j]);
    // Rounding counts against an answer: it can hide a cost behind terms that are far larger.
    gap += (Number.EPSILON * sizes[j] * Math.abs(x[j])) / 4;
    if (size === 0) continue;
    const distance = reducedCosts[j] > 0 ? x[j] - lower[j] : upper[j] - x[j];
    // A residual is small beside the terms that cancel in it, or too small to matter over a move the size of x.
    const residual =
      size / Math.max(Math.abs(cost[j]) + Math.abs(gradient[j]) + CANCELLATION * sizes[j], scale / reach);
    if ((size * distance) / scale <= Math.max(residual, 1e-13)) {
      gap += size * distance;
    } else {
      dual = Math.max(dual, residual);
      gap += size * Math.min(distance, Math.abs(x[j]));
    }
  }
  return {
    status: "optimal",
    x,
    objective,
    bound: objective - gap,
    rowActivities,
    reducedCosts,
    ...originalMultipliers(program, rowDuals, coneDuals),
    residuals: { primal: Math.max(rows.violation, cones.violation), dual, gap: gap / scale },
  };
}

/**
 * What errors in the objective are measured against. An optimum near 0 has no size of its own, so the terms and the
 * coefficients give a floor. The quadratic terms' part in it is capped, or a point far out along a ray would pass.
 */
function objectiveScale(
  { cost, quadratic }: ConicProgram,
  x: Float64Array,
  objective: number,
  sizes: Float64Array,
): number {
  const largest = Math.max(maxNorm(cost), maxNorm(quadratic.values, 0, entryCount(quadratic))) || 1;
  let linearTerms = 0;
  let terms = 0;
  for (let j = 0; j < x.length; j++) {
    linearTerms += Math.abs(cost[j] * x[j]);
    terms += Math.abs(x[j]) * sizes[j];
  }
  const floor = Math.max(1e-3 * Math.min(1, largest), 1e-9 * largest, Math.min(1e-6 * terms, largest));
  return Math.max(Math.abs(objective), CANCELLATION * linearTerms, floor);
}

function assessRows(
  { rows, rowLower, rowUpper, rowNorms }: ConicProgram,
  x: Float64Array,
  rowDuals: Float64Array,
): { rowActivities: Float64Array; violation: number; gap: number } {
  const { products, sizes } = multiply(rows, x);
  let violation = 0;
  let gap = 0;
  for (let row = 0; row < products.length; row++) {
    const activity = products[row];
    const nearest = Math.min(Math.max(activity, rowLower[row]), rowUpper[row]);
    if (nearest !== activity) {
      violation = Math.max(
        violation,
        Math.abs(activity - nearest) / violationScale(nearest, rowNorms[row], sizes[row]),
      );
    }
    const dual = rowDuals[row];
    if (dual === 0) continue;
    gap += Math.max(0, dual * (activity - (dual > 0 ? rowLower[row] : rowUpper[row])));
  }
  return { rowActivities: products, violation, gap };
}

function assessCones(
  { cones, coneOffsets, coneStarts, lifted }: ConicProgram,
  x: Float64Array,
  coneDuals: Float64Array,
): { violation: number; gap: number } {
  const { products, sizes } = multiply(cones, x);
  for (let line = 0; line < products.length; line++) products[line] += coneOffsets[line];
  let violation = 0;
  let gap = 0;
  const ownCones = coneStarts.length - 1 - lifted.length;
  for (let cone = 0; cone + 1 < coneStarts.length; cone++) {
    const head = coneStarts[cone];
    const end = coneStarts[cone + 1];
    const terms = maxNorm(sizes, head, end);
    gap += Math.max(0, innerProduct(products, coneDuals, head, end));
    const excess = euclideanNorm(products, head + 1, end) - products[head];
    if (cone >= ownCones || excess <= 0) continue;
    const norm = maxNorm(cones.values, cones.starts[head], cones.starts[end]);
    violation = Math.max(violation, excess / violationScale(products[head], norm, terms));
  }
  for (const { quadratic, linear, upper } of lifted) {
    let value = halfQuadraticForm(quadratic, x);
    let terms = value;
    let norm = maxNorm(quadratic.values, 0, entryCount(quadratic));
    for (let k = 0; k < linear.indices.length; k++) {
      value += linear.values[k] * x[linear.indices[k]];
      terms += Math.abs(linear.values[k] * x[linear.indices[k]]);
      norm = Math.max(norm, Math.abs(linear.values[k]));
    }
    violation = Math.max(violation, (value - upper) / violationScale(upper, norm, terms));
  }
  return { violation, gap };
}
