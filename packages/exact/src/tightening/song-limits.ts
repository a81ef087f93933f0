/**
 * M after Song, Luedtke and Küçükyavuz (2014). Let η_t be the most that a row can be exceeded over the box and one row
 * of scenario t, the least over those rows. Of any scenarios with more mass than may fail one holds, so the quantile of
 * the η_t is an M. It may rest on the row itself, so an M ≤ 0 makes the row hard and never screens it out.
 *
 * That is (scenarios · rows)² knapsacks. Any subset of them gives a valid M, so under a budget of work only the
 * scenarios that are worst at a reference point are used, and the rows that are worst there are served first.
 */
import { descendingOrder, Evaluator } from "@chancery/core/internal";
import type { LinearRun } from "@chancery/scenario-lp/internal";
import { Knapsack } from "./knapsack.js";
import { type BlockReduction, FAILED, type Reduction } from "./reduction.js";

/** Under a budget, the scenarios used have this many times the mass that may fail. */
const PROMISING_MASS = 2.5;

/** `work` counts entries of knapsacks, for all blocks together. */
export function tightenBySong(run: LinearRun, reduction: Reduction, reference: Float64Array, work = Infinity): void {
  const blocks = reduction.blocks.filter(({ block, varyingRows }) => !block.hard && varyingRows.length > 0);
  for (const reduced of blocks) tightenBlock(run, new Knapsack(reduction), reduced, reference, work / blocks.length);
}

function tightenBlock(
  run: LinearRun,
  knapsack: Knapsack,
  reduced: BlockReduction,
  reference: Float64Array,
  work: number,
): void {
  const { block, reader } = reduced;
  const evaluator = new Evaluator(block).moveTo(reference);
  const scales = evaluator.inverseDeviations();
  const worstRows = new Int32Array(block.scenarioCount);
  const excesses = block.mass.map((_, scenario) => {
    const excess = evaluator.worstExcess(scenario, scales);
    worstRows[scenario] = evaluator.worstRow;
    return excess;
  });
  const order = descendingOrder(excesses).filter((scenario) => reduced.fate[scenario] !== FAILED);
  const targets = softRows(reduced, order);
  const rowLength = 2 * reader.columns(reduced.varyingRows[0]).length;
  const complete = targets.length * order.length * block.rowCount * rowLength <= work;
  const promising = new Uint8Array(block.scenarioCount);
  let mass = 0;
  for (const scenario of order) {
    promising[scenario] = 1;
    mass += block.mass[scenario];
    if (!complete && mass > PROMISING_MASS * reduced.budget + 8) break;
  }
  const maximumIn = (scenario: number, row: number): number => {
    if (!promising[scenario]) return Infinity;
    let least = knapsack.maximum(reader.read(scenario, row));
    for (let other = 0; other < block.rowCount; other++) {
      if (other === row || !(complete || other === worstRows[scenario])) continue;
      least = Math.min(least, knapsack.maximum(reader.read(scenario, other)));
    }
    return least;
  };
  for (const target of targets) {
    if (knapsack.work > work || run.clock.expired()) return;
    const scenario = Math.floor(target / block.rowCount);
    const row = target % block.rowCount;
    knapsack.aim(reader.read(scenario, row));
    knapsack.work += block.scenarioCount;
    reduced.lowerLimit(scenario, row, reduced.boundFrom((other) => maximumIn(other, row)) - block.rhs(scenario, row));
  }
}

/** As scenario · rowCount + row. */
function softRows(reduced: BlockReduction, scenarios: Int32Array): number[] {
  const rows: number[] = [];
  for (const scenario of scenarios) {
    for (const row of reduced.varyingRows) {
      if (reduced.isSoft(scenario, row)) rows.push(scenario * reduced.block.rowCount + row);
    }
  }
  return rows;
}
