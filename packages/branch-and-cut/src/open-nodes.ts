/**
 * Best-bound search with plunging. New children go on a stack, and the search follows it while the top's bound stays in
 * the lower part of the gap; then the stack is poured into a heap and the best node is taken. At the memory limit the
 * stack is followed to its end, so the heap no longer grows.
 */
import type { Row } from "./row.js";
import type { TreeNode } from "./tree-node.js";
import type { WarmStart } from "./warm-starts.js";

/** The part of the gap within which a plunge goes on. */
const PLUNGE_SHARE = 0.5;
/** Steps of one plunge that do not lead to a child of the last node. */
const PLUNGE_BACKTRACKS = 16;
const NODE_BYTES = 300;

export class OpenNodes {
  private readonly heap: TreeNode[] = [];
  private readonly stack: TreeNode[] = [];
  /** The least bound on the stack up to each height. */
  private readonly stackBounds: number[] = [];
  /** How many warm starts keep each row alive. */
  private readonly holders = new Map<Row, number>();
  private last?: TreeNode;
  private backtracks = 0;
  private bytes = 0;
  private sweptAt = Infinity;

  constructor(private readonly byteLimit: number) {}

  get size(): number {
    return this.heap.length + this.stack.length;
  }

  get bound(): number {
    return Math.min(this.heap[0]?.bound ?? Infinity, this.stackBounds.at(-1) ?? Infinity);
  }

  /** Adds the children of the last node, the most promising first. */
  branch(parent: TreeNode, children: readonly TreeNode[]): void {
    parent.openChildren = parent.liveChildren = children.length;
    if (this.bytes >= this.byteLimit / 2) parent.start = undefined;
    if (parent.start) this.bookStart(parent.start, 1);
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

  /** Frees the parent's warm start once no child is waiting for it. */
  started({ parent }: TreeNode): void {
    if (!parent?.start || --parent.openChildren > 0) return;
    this.bookStart(parent.start, -1);
    parent.start = undefined;
  }

  /** Closes the heap's nodes that a fallen threshold has overtaken, and returns their least bound. */
  sweep(threshold: number): number {
    let least = Infinity;
    if (threshold >= this.sweptAt) return least;
    this.sweptAt = threshold;
    for (const node of this.heap.splice(0)) {
      if (node.bound < threshold) {
        this.siftUp(node);
        continue;
      }
      least = Math.min(least, node.bound);
      this.started(node);
      this.close(node);
    }
    return least;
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
    this.holders.clear();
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
    this.bytes += bytes - node.bytes;
    node.bytes = bytes;
  }

  /** A row that several starts hold is booked once. */
  private bookStart({ basis, binding }: WarmStart, sign: 1 | -1): void {
    let bytes = 2 * NODE_BYTES + 16 * binding.length + (basis ? basis.columns.length + basis.rows.length : 0);
    for (const row of binding) {
      const holders = (this.holders.get(row) ?? 0) + sign;
      if (holders === (sign > 0 ? 1 : 0)) bytes += row.bytes;
      if (holders > 0) this.holders.set(row, holders);
      else this.holders.delete(row);
    }
    this.bytes += sign * bytes;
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
