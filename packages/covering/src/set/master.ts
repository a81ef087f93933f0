/** The part that all models share: the sets x, and for each free item a binary v ≤ Σ x over the sets that cover it. */

import type { Cut } from "@chancery/branch-and-cut";
import { matrixRow } from "@chancery/core/internal";
import { positions } from "../common/frame.js";
import { Master, sumOf, withTerm } from "../common/master.js";
import type { SetCoveringProblem } from "../problem.js";
import type { Block } from "./block.js";
import type { Demand } from "./demand.js";

export class ItemMaster extends Master {
  /** The column v of each free item, and −1 for the others. */
  readonly covered: Int32Array;
  readonly freeItems: readonly number[];

  constructor(
    readonly problem: SetCoveringProblem,
    readonly demand: Demand,
  ) {
    super(problem);
    this.covered = new Int32Array(problem.items.length).fill(-1);
    this.freeItems = positions(problem.items.length, (item) => demand.places.has(item));
    for (const item of demand.forced) this.addRow({ ...matrixRow(problem.coverage, item), lower: 1 });
    for (const item of this.freeItems) {
      this.covered[item] = this.addColumn({ integer: true });
      this.addRow({ ...withTerm(matrixRow(problem.coverage, item), this.covered[item], -1), lower: 0 });
    }
  }

  columnsOf(block: Block, entries: readonly number[]): number[] {
    return entries.map((entry) => this.covered[block.items[entry]]);
  }

  /** A column η per block for the logarithm of its probability, with Σ η ≥ ln(1 − risk). */
  addLogarithms(): number[] {
    const lower = -this.demand.allowedLoss;
    const columns = this.demand.blocks.map(() => this.addColumn({ lower, upper: 0 }));
    this.addRow({ ...sumOf(columns), lower });
    return columns;
  }

  /** The free items that are not wholly covered, the least covered first. */
  openItems(x: ArrayLike<number>): number[] {
    const { covered } = this;
    return this.freeItems.filter((item) => x[covered[item]] < 1 - 1e-6).sort((a, b) => x[covered[a]] - x[covered[b]]);
  }

  /** Σ v ≥ 1 over items that cannot all be dropped. It is exact at whole points. */
  readonly coverCuts = (x: ArrayLike<number>): Cut[] => {
    let sum = 0;
    const order = this.openItems(x).filter((item) => {
      sum += x[this.covered[item]];
      return sum < 1;
    });
    const cover = this.demand.minimalCover(order);
    return cover ? [{ ...sumOf(cover.map((item) => this.covered[item])), lower: 1 }] : [];
  };

  /** v + v′ ≥ 1 for two items in conflict, grown to cliques: of those, at most one is dropped. */
  conflictCuts(x: ArrayLike<number>): Cut[] {
    const open = this.openItems(x);
    const order = [...new Set([...open, ...this.freeItems])];
    const used = new Set<number>();
    return open.flatMap((seed) => {
      if (used.has(seed)) return [];
      const clique = [seed];
      for (const item of order) {
        if (clique.every((member) => member !== item && this.demand.inConflict(member, item))) clique.push(item);
      }
      for (const item of clique) used.add(item);
      return clique.length > 1
        ? [{ ...sumOf(clique.map((item) => this.covered[item])), lower: clique.length - 1 }]
        : [];
    });
  }
}
