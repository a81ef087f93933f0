/**
 * Prices λ ≥ 0 for the rows, by subgradient ascent on the Lagrangian of a deterministic stand-in: the sure rows, and the
 * mean rows of the scenarios nearest to breaking. They only guide the search, and any λ ≥ 0 is valid wherever it is used.
 */
import { dot } from "@chancery/core/internal";
import { type Activities, type BlockActivities, FREE } from "./activities.js";

const STEPS = 160;
const DECAY = 0.965;
/** The critical scenarios have this many times the mass that may fail. */
const CRITICAL_MASS = 3;

/** The problem on some free variables, with the others held. */
export class Restriction {
  /** By variable, its place among the free ones, or −1. */
  private readonly places: Int32Array;

  constructor(
    readonly held: Int8Array,
    readonly free: Int32Array,
  ) {
    this.places = new Int32Array(held.length).fill(-1);
    for (const [place, column] of free.entries()) this.places[column] = place;
  }

  /** Adds a multiple of a scenario's row to `terms`, and returns that multiple of its loosened right-hand side. */
  addRow(terms: Float64Array, part: BlockActivities, scenario: number, row: number, weight: number): number {
    const { places, held } = this;
    const { indices, values } = part.reader.read(scenario, row);
    let rhs = part.fullSlack[row * part.block.scenarioCount + scenario];
    for (let k = 0; k < indices.length; k++) {
      const column = indices[k];
      const value = values[k];
      if (value < 0) rhs += value;
      if (places[column] >= 0) terms[places[column]] += weight * value;
      else if (held[column] === 1) rhs -= value;
    }
    return weight * rhs;
  }
}

export interface Prices {
  /** By block of the activities. */
  readonly critical: readonly { readonly scenarios: Int32Array; readonly rows: Int32Array }[];
  readonly ofRows: readonly Float64Array[];
  /** By variable, the priced sum of its coefficients; 0 for one that is held. */
  readonly charges: Float64Array;
}

export function freeColumns(held: Int8Array): Int32Array {
  return Int32Array.from(held.keys()).filter((column) => held[column] === FREE);
}

/** Scenarios count as critical by their slacks at the activities' present choice. */
export function findPrices(activities: Activities, held: Int8Array): Prices {
  const restriction = new Restriction(held, freeColumns(held));
  const { free } = restriction;
  const critical = activities.blocks.map((part) => part.critical(CRITICAL_MASS * part.block.budget + 4));
  const rows: { index: number; row: number; terms: Float64Array; rhs: number; norm: number }[] = [];
  for (const [index, part] of activities.blocks.entries()) {
    const sample = critical[index].scenarios.subarray(0, Math.min(48, Math.ceil(2 * part.block.budget) + 1));
    for (let row = 0; row < part.block.rowCount; row++) {
      if (index > 0 && !part.block.hasRandomCoefficients(row)) continue;
      const terms = new Float64Array(free.length);
      let rhs = 0;
      for (const scenario of sample) rhs += restriction.addRow(terms, part, scenario, row, 1 / sample.length);
      const norm = Math.sqrt(dot(terms, terms));
      if (terms.reduce((most, value) => most + Math.max(0, value), 0) <= rhs || norm === 0) continue;
      rows.push({ index, row, terms: terms.map((value) => value / norm), rhs: rhs / norm, norm });
    }
  }
  const cost = Float64Array.from(free, (column) => activities.program.cost[column]);
  const multipliers = ascend(cost, rows);
  const ofRows = activities.blocks.map(({ block }) => new Float64Array(block.rowCount));
  const charges = new Float64Array(held.length);
  for (const [at, { index, row, terms, norm }] of rows.entries()) {
    ofRows[index][row] = multipliers[at] / norm;
    for (const [place, column] of free.entries()) charges[column] += multipliers[at] * terms[place];
  }
  return { critical, ofRows, charges };
}

function ascend(cost: Float64Array, rows: readonly { terms: Float64Array; rhs: number }[]): Float64Array {
  const multipliers = new Float64Array(rows.length);
  const best = multipliers.slice();
  const slopes = multipliers.slice();
  const point = cost.slice();
  let highest = -Infinity;
  for (let count = 0, step = Math.sqrt(dot(cost, cost)) / 4; count < STEPS; count++, step *= DECAY) {
    let value = 0;
    point.set(cost);
    for (let at = 0; at < rows.length; at++) {
      if (multipliers[at] === 0) continue;
      const { terms, rhs } = rows[at];
      value -= multipliers[at] * rhs;
      for (let i = 0; i < point.length; i++) point[i] += multipliers[at] * terms[i];
    }
    for (let i = 0; i < point.length; i++) {
      value += Math.min(0, point[i]);
      point[i] = point[i] < 0 ? 1 : 0;
    }
    if (value > highest) {
      highest = value;
      best.set(multipliers);
    }
    for (let at = 0; at < rows.length; at++) {
      const slope = dot(rows[at].terms, point) - rows[at].rhs;
      slopes[at] = multipliers[at] > 0 || slope > 0 ? slope : 0;
    }
    const length = Math.sqrt(dot(slopes, slopes));
    if (length === 0) break;
    for (let at = 0; at < rows.length; at++)
      multipliers[at] = Math.max(0, multipliers[at] + (step * slopes[at]) / length);
  }
  return best;
}
