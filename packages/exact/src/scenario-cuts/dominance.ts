/**
 * Dominance between scenarios (Lv, Chen, Dai and Tong, 2024). Scenario s dominates t if every point that matters and
 * holds in s also holds in t. Where z is 1 for exactly the scenarios that fail, z_t ≤ z_s then, so keeping a scenario
 * keeps all that it dominates, and giving one up gives up all that dominate it.
 *
 * With random right-hand sides alone, the kept scenarios dominate together: one whose every row is no tighter than in
 * some kept scenario holds. A node that has given such a scenario up overlaps another, and is closed.
 */
import type { Plugin, SearchNode } from "@chancery/branch-and-cut";
import { firstIndices } from "@chancery/core/internal";
import type { Box } from "../tightening/knapsack.js";
import type { BlockReduction } from "../tightening/reduction.js";

/** Entries of the table that are compared, and pairs that are kept. */
const MOST_WORK = 1e7;
const MOST_PAIRS = 1e5;

interface Member {
  readonly scenario: number;
  readonly column: number;
  readonly softRows: Int32Array;
}

export class Dominance implements Plugin {
  readonly name = "dominance";
  /** Indicators: a dominant scenario's, then that of one it dominates. */
  readonly pairs: number[] = [];
  private readonly members: Member[] = [];

  constructor(
    private readonly box: Box,
    private readonly reduced: BlockReduction,
    indicators: Int32Array,
    shouldStop: () => boolean,
  ) {
    const rows = firstIndices(reduced.block.rowCount);
    for (const [scenario, column] of indicators.entries()) {
      if (column >= 0)
        this.members.push({ scenario, column, softRows: rows.filter((j) => reduced.isSoft(scenario, j)) });
    }
    const pairWork = 5 + reduced.block.layout.randomColumns.length / Math.max(1, rows.length);
    for (const easier of this.members.slice(0, Math.ceil(MOST_WORK / (pairWork * (this.members.length + 1))))) {
      if (shouldStop()) break;
      for (const harder of this.members) {
        if (harder === easier || !easier.softRows.every((row) => this.implies(harder.scenario, easier.scenario, row)))
          continue;
        if (this.pairs.length < 2 * MOST_PAIRS) this.pairs.push(harder.column, easier.column);
      }
    }
  }

  propagate(node: SearchNode): undefined {
    const { pairs } = this;
    for (let k = 0; k < pairs.length; k += 2) {
      if (node.upper[pairs[k]] === 0) node.tighten(pairs[k + 1], 0, 0);
      else if (node.lower[pairs[k + 1]] === 1) node.tighten(pairs[k], 1, 1);
    }
    const { block, quantiles } = this.reduced;
    if (!block.rhsOnly) return undefined;
    const sides = quantiles.slice();
    for (const { scenario, column, softRows } of this.members) {
      if (node.upper[column] === 0)
        for (const row of softRows) sides[row] = Math.min(sides[row], block.rhs(scenario, row));
    }
    for (const { scenario, column, softRows } of this.members) {
      if (node.upper[column] === 0 || softRows.some((row) => block.rhs(scenario, row) < sides[row])) continue;
      node.tighten(column, 0, 0);
    }
    return undefined;
  }

  /** Whether, all over the box, the row is exceeded in `easier` by no more than in `harder`. */
  private implies(harder: number, easier: number, row: number): boolean {
    const { block } = this.reduced;
    const { table, lineStarts, layout } = block;
    let difference = block.rhs(harder, row) - block.rhs(easier, row);
    for (let k = layout.randomStarts[row]; k < layout.randomStarts[row + 1]; k++) {
      const slot = layout.randomSlots[k];
      const value = layout.signs[row] * (table[lineStarts[easier] + slot] - table[lineStarts[harder] + slot]);
      if (value !== 0) difference += value * (value > 0 ? this.box.upper : this.box.lower)[layout.randomColumns[k]];
    }
    return difference <= 0;
  }
}
