/**
 * Scaling of the standard form, in place. Lines and columns are divided by the square roots of their largest entries,
 * over and over, until those are near 1 (Ruiz, 2001). Then x and the objective as a whole get their units.
 */
import { maxNorm } from "../algebra/vectors.js";
import type { StandardForm } from "./standard-form.js";

const PASSES = 10;

/** How much larger x and the multipliers are expected to be than the data suggest. */
export interface Units {
  readonly primal: number;
  readonly dual: number;
}

export function equilibrate(form: StandardForm, units: Units): void {
  const { quadratic, cost, matrix, rhs, firstBound, coneStarts, columnScales, dualScales } = form;
  for (let pass = 0; pass < PASSES; pass++) if (rescale(form, pass === 0) < 1.5) break;
  for (let line = firstBound; line < coneStarts[0]; line++) {
    const factor = 1 / Math.abs(matrix.values[matrix.starts[line]]);
    matrix.values[matrix.starts[line]] *= factor;
    dualScales[line] *= factor;
  }
  for (let line = 0; line < rhs.length; line++) rhs[line] *= dualScales[line];
  for (let j = 0; j < cost.length; j++) cost[j] *= columnScales[j];
  for (let j = 0; j < cost.length; j++) {
    for (let k = quadratic.starts[j]; k < quadratic.starts[j + 1]; k++) {
      quadratic.values[k] *= columnScales[j] * columnScales[quadratic.indices[k]];
    }
  }

  const primal = units.primal * expectedSize(form);
  const dual = units.dual * (Math.max(maxNorm(cost), primal * maxNorm(quadratic.values)) || 1);
  scale(rhs, 1 / primal);
  scale(columnScales, primal);
  scale(cost, 1 / dual);
  scale(quadratic.values, primal / dual);
  scale(dualScales, dual);
}

function scale(values: Float64Array, factor: number): void {
  for (let i = 0; i < values.length; i++) values[i] *= factor;
}

/** One pass, or with `linesOnly` a full normalisation of the lines. Returns the largest change that it made. */
function rescale(form: StandardForm, linesOnly: boolean): number {
  const { matrix, firstBound, coneStarts, columnScales, dualScales } = form;
  const { starts, indices, values } = matrix;
  const lineNorms = new Float64Array(dualScales.length);
  const columnNorms = new Float64Array(columnScales.length);
  for (let line = 0; line < lineNorms.length; line++) {
    if (line >= firstBound && line < coneStarts[0]) continue;
    let largest = 0;
    for (let k = starts[line], end = starts[line + 1]; k < end; k++) {
      const size = Math.abs(values[k]);
      if (size > largest) largest = size;
      if (size > columnNorms[indices[k]]) columnNorms[indices[k]] = size;
    }
    lineNorms[line] = largest;
  }
  // A cone keeps its shape only if all its lines are scaled alike.
  for (let cone = 0; cone + 1 < coneStarts.length; cone++) {
    lineNorms.fill(maxNorm(lineNorms, coneStarts[cone], coneStarts[cone + 1]), coneStarts[cone], coneStarts[cone + 1]);
  }
  includeCurvature(form, columnNorms);
  const lineFactors = lineNorms.map((norm) => (norm > 0 ? 1 / (linesOnly ? norm : Math.sqrt(norm)) : 1));
  const columnFactors = columnNorms.map((norm) => (norm > 0 && !linesOnly ? 1 / Math.sqrt(norm) : 1));
  let change = linesOnly ? Infinity : 1;
  for (let line = 0; line < lineFactors.length; line++) {
    const factor = lineFactors[line];
    for (let k = starts[line], end = starts[line + 1]; k < end; k++) values[k] *= factor * columnFactors[indices[k]];
    dualScales[line] *= factor;
    change = Math.max(change, factor, 1 / factor);
  }
  for (let j = 0; j < columnFactors.length; j++) {
    columnScales[j] *= columnFactors[j];
    change = Math.max(change, columnFactors[j], 1 / columnFactors[j]);
  }
  return change;
}

/** Lets each column's curvature, as a share of the largest, count as one of its entries. */
function includeCurvature({ quadratic, columnScales }: StandardForm, columnNorms: Float64Array): void {
  const roots = columnScales.map((factor, j) => {
    const k = quadratic.indices.subarray(0, quadratic.starts[j + 1]).indexOf(j, quadratic.starts[j]);
    return k < 0 ? 0 : factor * Math.sqrt(Math.abs(quadratic.values[k]));
  });
  const largest = maxNorm(roots);
  for (let j = 0; largest > 0 && j < roots.length; j++) columnNorms[j] = Math.max(columnNorms[j], roots[j] / largest);
}

/** What the lines that the origin breaks demand of x; failing that, a typical distance to the others. */
function expectedSize({ rhs, equalityCount, coneStarts }: StandardForm): number {
  let demanded = 0;
  for (let line = 0; line < rhs.length; line++) {
    const bothWays = line < equalityCount || line >= coneStarts[0];
    demanded = Math.max(demanded, bothWays ? Math.abs(rhs[line]) : -rhs[line]);
  }
  const distances = rhs.filter((value) => value > 0).sort();
  const typical = distances.length > 0 ? distances[distances.length >> 2] : 0;
  // Loose bounds say little about x, so they are believed only up to a point.
  return Math.max(demanded, Math.min(typical, 1e3 * Math.max(1, demanded))) || 1;
}
