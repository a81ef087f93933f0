/**
 * Quantile cuts (Luedtke, 2014) within a node's box: α·x is at most the quantile, over the scenarios, of its maximum
 * over the box and one row of the scenario. They are sought for each row that alone fails too often at the point, along
 * the mean of its worst scenarios, and along that mean tilted towards the point by the coefficients' deviations.
 */
import type { Cut } from "@chancery/branch-and-cut";
import { Evaluator, firstIndices, rowTolerance, selectLargest, upperQuantile } from "@chancery/core/internal";
import { type Box, Knapsack } from "../tightening/knapsack.js";
import type { BlockActivities } from "./activities.js";

const TILTS = [0, 1.5];
const WORST_MASS = 2;

/** The cuts hold wherever the box does. */
export function quantileRows(part: BlockActivities, x: Float64Array, box: Box): Cut[] {
  const { block, reader } = part;
  const evaluator = new Evaluator(block).moveTo(x);
  const knapsack = new Knapsack(box);
  const excesses = new Float64Array(block.scenarioCount);
  const keys = new Float64Array(block.scenarioCount);
  const items = firstIndices(block.scenarioCount);
  const cuts: Cut[] = [];
  for (let row = 0; row < block.rowCount; row++) {
    if (!block.hasRandomCoefficients(row)) continue;
    let lost = 0;
    for (let scenario = 0; scenario < excesses.length; scenario++) {
      excesses[scenario] = evaluator.excess(scenario, row);
      if (excesses[scenario] > 0) lost += block.mass[scenario];
    }
    if (lost <= block.budget) continue;
    const mass = Math.min(lost, WORST_MASS * block.budget);
    const count = selectLargest(items, items.length, excesses, block.mass, mass) + 1;
    const worst = items.slice(0, count);
    const indices = reader.columns(row);
    const means = new Float64Array(indices.length);
    const squares = new Float64Array(indices.length);
    for (const scenario of worst) {
      const { values } = reader.read(scenario, row);
      for (let k = 0; k < indices.length; k++) {
        means[k] += values[k] / worst.length;
        squares[k] += (values[k] * values[k]) / worst.length;
      }
    }
    const least = 1e-7 * Math.sqrt(squares.reduce((most, value) => Math.max(most, value), 1e-2));
    for (const tilt of TILTS) {
      const values = means.map((mean, k) => {
        const value = mean + tilt * (2 * x[indices[k]] - 1) * Math.sqrt(Math.max(0, squares[k] - mean * mean));
        // A solver drops tiny coefficients, which would change the cut.
        return Math.abs(value) > least ? value : 0;
      });
      knapsack.aim({ indices, values });
      for (const scenario of worst) {
        const terms = reader.read(scenario, row);
        keys[scenario] = -knapsack.maximum({ ...terms, rhs: terms.rhs + rowTolerance(terms.rhs) });
      }
      const upper = -upperQuantile(keys, block.mass, block.budget, worst);
      if (upper === -Infinity) return [{ indices: [], values: [], upper: -1 }];
      if (upper < knapsack.boxMaximum) cuts.push({ indices, values, upper });
    }
  }
  return cuts;
}
