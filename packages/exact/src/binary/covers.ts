/**
 * Lifted probabilistic covers (Song, Luedtke and Küçükyavuz, 2014), for any signs. A literal y is x or 1 − x. A cover is
 * a set C of literals that, all true, break scenarios of more mass than may fail, so Σ_C y ≤ |C| − 1. Another literal
 * joins with the coefficient |C| − 1 − ζ, where ζ bounds the left side when it is true: the quantile over the scenarios
 * of a 0-1 knapsack on one row of each, solved by dynamic programming over the values (Zemel, 1989).
 */
import type { Cut } from "@chancery/branch-and-cut";
import { descendingOrder, firstIndices, upperQuantile } from "@chancery/core/internal";
import { type Activities, type BlockActivities, FREE } from "./activities.js";

/** Lifting looks at scenarios of this many times the mass that may fail. */
const WITNESS_MASS = 2;
const MOST_LIFTED = 200;

/**
 * A cut from the cover nearest to `x`, if there is one that `x` could violate. `held` is the choice that the cut may
 * rest on; it is `local` if it does. A whole point that is overdrawn is always cut off.
 */
export function liftedCover(activities: Activities, x: Float64Array, held: Int8Array): Cut | undefined {
  const { harmless } = activities;
  const literals = Int8Array.from(x, (value, column) => {
    if (held[column] !== FREE) return held[column];
    return harmless[column] === FREE ? Math.round(value) : 1 - harmless[column];
  });
  const truth = x.map((value, column) => (literals[column] === 1 ? value : 1 - value));
  const open = firstIndices(x.length).filter((column) => held[column] === FREE);
  const order = descendingOrder(truth, open);
  let size = order.filter((column) => truth[column] > 1 - 1e-6).length;
  const choice = held.slice();
  for (const column of order.subarray(0, size)) choice[column] = literals[column];
  activities.moveTo(choice);
  while (!activities.overdrawn && size < order.length && truth[order[size]] > 1e-6) {
    activities.set(order[size], literals[order[size++]]);
  }
  const part = activities.overdrawn;
  if (!part) return undefined;

  const witnesses = new Witnesses(part, literals);
  const cover = Array.from(order.subarray(0, size))
    .reverse()
    .filter((column) => !witnesses.release(column));
  const inCover = new Set(cover);
  const others = order.filter((column) => !inCover.has(column)).subarray(0, MOST_LIFTED);
  const coefficients = witnesses.lift(cover, others);
  const cut = {
    indices: [] as number[],
    values: [] as number[],
    upper: cover.length - 1,
    local: open.length < x.length,
  };
  for (const [column, coefficient] of coefficients) {
    cut.indices.push(column);
    cut.values.push(literals[column] === 1 ? coefficient : -coefficient);
    if (literals[column] === 0) cut.upper -= coefficient;
  }
  return cut;
}

/** One row of each scenario that is broken or nearly so, with its slack under the literals that are still true. */
class Witnesses {
  private readonly scenarios: Int32Array;
  private readonly rows: Int32Array;
  private readonly slack: Float64Array;
  private readonly mass: Float64Array;
  private readonly entryOfRow: Int32Array;

  constructor(
    private readonly part: BlockActivities,
    private readonly literals: Int8Array,
  ) {
    const { block } = part;
    const broken = block.mass.reduce((sum, mass, scenario) => (part.broken[scenario] > 0 ? sum + mass : sum), 0);
    ({ scenarios: this.scenarios, rows: this.rows } = part.critical(Math.max(broken, WITNESS_MASS * block.budget)));
    this.slack = Float64Array.from(this.scenarios, (s, at) => part.slack[this.rows[at] * block.scenarioCount + s]);
    this.mass = Float64Array.from(this.scenarios, (scenario) => block.mass[scenario]);
    this.entryOfRow = new Int32Array(block.rowCount);
  }

  /** Frees a literal if the rest is still a cover, and says whether it is. */
  release(column: number): boolean {
    const { slack, mass } = this;
    const loads = this.loads(column);
    let lost = 0;
    for (let at = 0; at < slack.length; at++) if (slack[at] + loads[at] < 0) lost += mass[at];
    if (lost <= this.budget) return false;
    for (let at = 0; at < slack.length; at++) slack[at] += loads[at];
    return true;
  }

  /** The coefficients of the cover and of those other literals that get one, lifted in the order given. */
  lift(cover: readonly number[], others: Int32Array): Map<number, number> {
    const coefficients = new Map(cover.map((column) => [column, 1]));
    const width = cover.length;
    if (width === 0) return coefficients;
    const { slack, mass } = this;
    // At witness · width + v: the least load with which the left side reaches v.
    const least = new Float64Array(slack.length * width).fill(Infinity);
    for (let at = 0; at < slack.length; at++) least[at * width] = 0;
    const include = (loads: Float64Array, coefficient: number): void => {
      for (let at = 0, line = 0; at < slack.length; at++, line += width) {
        for (let value = width - 1; value > 0; value--) {
          const load = least[line + Math.max(0, value - coefficient)] + loads[at];
          if (load < least[line + value]) least[line + value] = load;
        }
      }
    };
    for (const column of cover) {
      const loads = this.loads(column);
      for (let at = 0; at < slack.length; at++) slack[at] += loads[at];
      include(loads, 1);
    }
    const shortfalls = new Float64Array(slack.length);
    const scratch = firstIndices(slack.length);
    for (const column of others) {
      const loads = this.loads(column);
      for (let at = 0; at < slack.length; at++) {
        let value = width - 1;
        while (value >= 0 && least[at * width + value] > slack[at] - loads[at]) value--;
        shortfalls[at] = width - 1 - value;
      }
      const coefficient = upperQuantile(shortfalls, mass, this.budget, scratch);
      if (!(coefficient > 0)) continue;
      coefficients.set(column, coefficient);
      include(loads, coefficient);
    }
    return coefficients;
  }

  private get budget(): number {
    return this.part.block.budget * (1 + 1e-12);
  }

  /** What the literal takes from each slack when it is true. */
  private loads(column: number): Float64Array {
    const { scenarios, rows, entryOfRow } = this;
    const entries = this.part.columns[column];
    const sign = this.literals[column] === 1 ? 1 : -1;
    entryOfRow.fill(-1);
    for (const [at, { row }] of entries.entries()) entryOfRow[row] = at;
    const loads = new Float64Array(scenarios.length);
    for (let at = 0; at < loads.length; at++) {
      if (entryOfRow[rows[at]] < 0) continue;
      const { values, stride } = entries[entryOfRow[rows[at]]];
      loads[at] = Math.max(0, sign * values[scenarios[at] * stride]);
    }
    return loads;
  }
}
