/**
 * Best-bound search with plunging. New children go on a stack, and the search follows it while the top's bound stays in
 * the lower part of the gap; then the stack is poured into a heap and the best node is taken. At the memory limit the
 * stack is followed to its end, so the heap no longer grows.
 */
import type { TreeNode } from "./tree-node.js";

/** The part of the gap within which a plunge goes on. */
const PLUNGE_SHARE = 0.5;
/** Steps of one plunge that do not lead to a child of the last node. */
const PLUNGE_BACKTRACKS = 4;
const NODE_BYTES = 300;

export class OpenNodes {
  private readonly heap: TreeNode[] = [];
  private readonly stack: TreeNode[] = [];
  /** The least bound on the stack up to each height. */
  private readonly stackBounds: number[] = [];
  private last?: TreeNode;
  private backtracks = 0;
  private bytes = 0;

  constructor(private readonly byteLimit: number) {}

  get size(): number {
    return this.heap.length + this.stack.length;
  }

  get bound(): number {
    return Math.min(this.heap[0]?.bound ?? Infinity, this.stackBounds.at(-1) ?? Infinity);
  }

  /** Whether there is memory to spare for bases. */
  get roomy(): boolean {
    return this.bytes < this.byteLimit / 2;
  }

  /** Adds the children of the last node, the most promising first. */
  branch(parent: TreeNode, children: readonly TreeNode[]): void {
    parent.openChildren = parent.liveChildren = children.length;
    if (!this.roomy) parent.basis = undefined;
    this.book(parent);
    for (let k = children.length - 1; k >= 0; k--) this.add(children[k]);
  }

  /** Adds a root, or puts the last node back. */
  add(node: TreeNode): void {
    this.book(node);
    this.stackBounds.push(Math.min(node.bound, this.stackBounds.at(-1) ?? Infinity));
    this.stack.push(node);
  }

  /** The node to solve next. It must come back through `branch`, `add` or `close`. */
  take(threshold: number): TreeNode | undefined {
    const top = this.stack.at(-1);
    if (top && (this.bytes >= this.byteLimit || top.bound >= threshold || this.plunges(top, threshold))) {
      this.stackBounds.pop();
      this.last = this.stack.pop();
      return top;
    }
    for (const node of this.stack) this.siftUp(node);
    this.stack.length = this.stackBounds.length = this.backtracks = 0;
    this.last = this.popHeap();
    return this.last;
  }

  /** Frees the parent's basis once no child is waiting for it. */
  started({ parent }: TreeNode): void {
    if (!parent?.basis || --parent.openChildren > 0) return;
    parent.basis = undefined;
    this.book(parent);
  }

  /** Frees a finished node, and the ancestors that only it kept alive. */
  close(node: TreeNode): void {
    this.bytes -= node.bytes;
    for (let { parent } = node; parent && --parent.liveChildren === 0; parent = parent.parent) {
      this.bytes -= parent.bytes;
    }
  }

  clear(): void {
    this.heap.length = this.stack.length = this.stackBounds.length = this.bytes = this.backtracks = 0;
    this.last = undefined;
  }

  private plunges(top: TreeNode, threshold: number): boolean {
    if (top.parent !== this.last && ++this.backtracks > PLUNGE_BACKTRACKS) return false;
    const { bound } = this;
    return threshold === Infinity || top.bound <= bound + PLUNGE_SHARE * (threshold - bound);
  }

  private book(node: TreeNode): void {
    let bytes = NODE_BYTES + 8 * node.changes.length;
    if (node.rows) for (const row of node.rows) bytes += row.bytes;
    if (node.basis) bytes += NODE_BYTES + node.basis.basis.columns.length + node.basis.basis.rows.length;
    this.bytes += bytes - node.bytes;
    node.bytes = bytes;
  }

  private siftUp(node: TreeNode): void {
    const { heap } = this;
    let place = heap.length;
    for (; place > 0 && precedes(node, heap[(place - 1) >> 1]); place = (place - 1) >> 1) {
      heap[place] = heap[(place - 1) >> 1];
    }
    heap[place] = node;
  }

  private popHeap(): TreeNode | undefined {
    const { heap } = this;
    const best = heap[0];
    const node = heap.pop();
    if (!node || node === best) return node;
    let place = 0;
    for (let child = 1; child < heap.length; place = child, child = 2 * child + 1) {
      if (child + 1 < heap.length && precedes(heap[child + 1], heap[child])) child++;
      if (!precedes(heap[child], node)) break;
      heap[place] = heap[child];
    }
    heap[place] = node;
    return best;
  }
}

/** Among equal bounds the newest node is nearest to the LP in hand. */
function precedes(node: TreeNode, other: TreeNode): boolean {
  return node.bound < other.bound || (node.bound === other.bound && node.id > other.id);
}
