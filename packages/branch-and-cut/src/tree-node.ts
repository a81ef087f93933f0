import type { Row } from "./row.js";
import type { WarmStart } from "./warm-starts.js";

/** The branching on a column that made a node, until its first LP has gone into the pseudocosts. */
export interface Origin {
  readonly column: number;
  /** From the parent's LP value of the column to the new bound. */
  readonly shift: number;
  readonly parentObjective: number;
}

/** A node holds only what it adds to its parent. */
export class TreeNode {
  readonly depth: number;
  bound: number;
  /** Triples of a column and its bounds. */
  changes: readonly number[] = [];
  /** Branching rows and local cuts. */
  rows?: Row[];
  /** By plug-in; shared with the parent until it differs. */
  data: readonly unknown[];
  origin?: Origin;
  /** Its last LP, from which a child starts after a jump. */
  start?: WarmStart;
  /** LPs in a row that failed on the way here. */
  failures = 0;
  /** Children that are still open, and children that are open or have an open descendant. */
  openChildren = 0;
  liveChildren = 0;
  /** The memory booked for it. */
  bytes = 0;

  constructor(
    readonly id: number,
    readonly parent: TreeNode | undefined,
    readonly tentative: boolean,
  ) {
    this.depth = parent ? parent.depth + 1 : 0;
    this.bound = parent?.bound ?? -Infinity;
    this.data = parent?.data ?? [];
  }

  raiseBound(bound: number): void {
    if (bound > this.bound) this.bound = bound;
  }
}
