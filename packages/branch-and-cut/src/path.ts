import type { Domain } from "./domain.js";
import type { Relaxation } from "./relaxation.js";
import type { TreeNode } from "./tree-node.js";

/** The nodes from the root to the current one, whose bounds and rows are in force. */
export class Path {
  readonly nodes: TreeNode[] = [];
  private readonly marks: number[] = [];
  private readonly descent: TreeNode[] = [];

  constructor(
    private readonly domain: Domain,
    private readonly relaxation: Relaxation,
  ) {}

  get current(): TreeNode {
    return this.nodes[this.nodes.length - 1];
  }

  /** Goes up to the common ancestor and down from there. */
  moveTo(target: TreeNode): void {
    const { nodes, descent } = this;
    descent.push(target);
    let ancestor = target.parent;
    for (; ancestor && nodes[ancestor.depth] !== ancestor; ancestor = ancestor.parent) descent.push(ancestor);
    this.truncate(ancestor ? ancestor.depth + 1 : 0);
    for (let node = descent.pop(); node; node = descent.pop()) this.push(node);
  }

  push(node: TreeNode): void {
    const { changes, rows } = node;
    this.nodes.push(node);
    this.marks.push(this.domain.mark);
    for (let k = 0; k < changes.length; k += 3) this.domain.tighten(changes[k], changes[k + 1], changes[k + 2]);
    if (rows) for (const row of rows) this.relaxation.setScope(row, true);
  }

  /** Leaves all but the first `length` nodes. */
  truncate(length: number): void {
    const { nodes, marks } = this;
    if (length >= nodes.length) return;
    this.domain.undo(marks[length]);
    for (let depth = length; depth < nodes.length; depth++) {
      const { rows } = nodes[depth];
      if (rows) for (const row of rows) this.relaxation.setScope(row, false);
    }
    nodes.length = marks.length = length;
  }

  /** Stores in the current node the bounds that were tightened at it. */
  record(): void {
    this.current.changes = this.domain.changesSince(this.marks[this.marks.length - 1]);
  }
}
