/** The mixing set of each row of a block. For a varying row, h_s is a knapsack over the box and a row of scenario s. */
import { descendingOrder, firstIndices, matrixRow } from "@chancery/core/internal";
import { Knapsack } from "../tightening/knapsack.js";
import { type BlockReduction, negligible, OPEN, type Reduction } from "../tightening/reduction.js";
import type { MixingSet } from "./mixing.js";

/** Entries of stored sets, beyond which all are forgotten. */
const MOST_STORED = 4e6;
/** Knapsacks for one set, up to which each scenario tries all its rows and not only the same one. */
const ALL_ROWS_UP_TO = 2000;

/** An entry of a knapsack costs as much as this many multiplications. */
const KNAPSACK_WORK = 5;

export class MixingSets {
  private readonly knapsack: Knapsack;
  private readonly sets = new Map<number, MixingSet | undefined>();
  private stored = 0;

  constructor(
    reduction: Reduction,
    private readonly reduced: BlockReduction,
    private readonly indicators: Int32Array,
  ) {
    this.knapsack = new Knapsack(reduction);
  }

  get work(): number {
    return KNAPSACK_WORK * this.knapsack.work;
  }

  /** Undefined if the row can be exceeded without limit. A shared row has one set for all scenarios. */
  of(scenario: number, row: number): MixingSet | undefined {
    const { block } = this.reduced;
    const varying = block.hasRandomCoefficients(row);
    const key = varying ? (scenario + 1) * block.rowCount + row : row;
    if (this.sets.has(key)) return this.sets.get(key);
    const set = varying ? this.varyingSet(scenario, row) : this.sharedSet(row);
    this.stored += 16 + (set ? set.columns.length + set.terms.indices.length : 0);
    if (this.stored > MOST_STORED) {
      this.sets.clear();
      this.stored = 0;
    }
    this.sets.set(key, set);
    return set;
  }

  private sharedSet(row: number): MixingSet | undefined {
    const { block, quantiles } = this.reduced;
    const sides = block.mass.map((_, scenario) => block.rhs(scenario, row));
    return this.setOf(matrixRow(block.layout.fixed, row), quantiles[row], sides);
  }

  private varyingSet(own: number, row: number): MixingSet | undefined {
    const { reduced, knapsack } = this;
    const { block, reader } = reduced;
    const terms = block.inequality(own, row);
    const rows = block.rowCount * block.scenarioCount <= ALL_ROWS_UP_TO ? firstIndices(block.rowCount) : [row];
    knapsack.aim(terms);
    const sides = new Float64Array(block.scenarioCount).fill(Infinity);
    const quantile = reduced.boundFrom((scenario) => {
      let side = scenario === own ? terms.rhs : Infinity;
      for (const other of rows) side = Math.min(side, knapsack.maximum(reader.read(scenario, other)));
      // A scenario that cannot hold in the box has h = −∞, and any other value is as true.
      sides[scenario] = side === -Infinity ? terms.rhs - Math.max(1, Math.abs(terms.rhs)) : side;
      return sides[scenario];
    });
    return this.setOf(terms, Math.min(quantile, terms.rhs + Math.max(0, reduced.limit(own, row))), sides);
  }

  private setOf(terms: MixingSet["terms"], quantile: number, sides: Float64Array): MixingSet | undefined {
    if (quantile === Infinity) return undefined;
    const { reduced, indicators } = this;
    // An open scenario without an indicator has only hard rows, so it holds.
    const least = sides.reduce(
      (low, side, s) => (indicators[s] < 0 && reduced.fate[s] === OPEN ? Math.min(low, side) : low),
      quantile,
    );
    const below = firstIndices(sides.length).filter((s) => indicators[s] >= 0 && sides[s] < least - negligible(least));
    const order = descendingOrder(
      sides.map((side) => -side),
      below,
    );
    return {
      terms,
      quantile: least,
      columns: order.map((scenario) => indicators[scenario]),
      sides: Float64Array.from(order, (scenario) => sides[scenario]),
    };
  }
}
