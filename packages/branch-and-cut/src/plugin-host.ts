import type { PluginCounts } from "./options.js";
import type { BranchingNode, Child, Cut, Plugin } from "./plugin.js";
import { Row } from "./row.js";
import type { TreeNode } from "./tree-node.js";
import type { Workspace } from "./workspace.js";

/** One plug-in in one search, and its view of the current node. */
export class PluginHost implements BranchingNode {
  readonly lower: readonly number[];
  readonly upper: readonly number[];
  readonly globalLower: readonly number[];
  readonly globalUpper: readonly number[];
  readonly label: string;
  private readonly counts: PluginCounts;

  constructor(
    readonly plugin: Plugin,
    private readonly slot: number,
    private readonly workspace: Workspace,
    private readonly probeNode: (node: TreeNode) => number,
  ) {
    const { domain, counters } = workspace;
    this.lower = domain.lower;
    this.upper = domain.upper;
    this.globalLower = domain.globalLower;
    this.globalUpper = domain.globalUpper;
    this.label = `the plug-in "${plugin.name}"`;
    counters.plugins[plugin.name] ??= { calls: 0, cuts: 0, points: 0 };
    this.counts = counters.plugins[plugin.name];
  }

  get id(): number {
    return this.workspace.path.current.id;
  }

  get depth(): number {
    return this.workspace.path.current.depth;
  }

  get round(): number {
    return this.workspace.round;
  }

  get tentative(): boolean {
    return this.workspace.path.current.tentative;
  }

  get bound(): number {
    return this.workspace.path.current.bound;
  }

  get cutoff(): number {
    return this.workspace.horizon;
  }

  get data(): unknown {
    return this.workspace.path.current.data[this.slot];
  }

  tighten(column: number, lower: number, upper: number): boolean {
    return this.workspace.tighten(column, lower, upper);
  }

  tightenGlobally(column: number, lower: number, upper: number): boolean {
    return this.workspace.domain.tightenGlobally(column, lower, upper);
  }

  raiseBound(bound: number): void {
    this.workspace.path.current.raiseBound(bound);
  }

  offer(x: ArrayLike<number>): boolean {
    const kept = this.workspace.offer(x);
    if (kept) this.counts.points++;
    return kept;
  }

  probe(child: Child): number {
    return this.probeNode(this.workspace.newChild(child, this.slot, this.label, true));
  }

  /** The view to pass to a callback, which is thereby counted. */
  call(): BranchingNode {
    this.counts.calls++;
    return this;
  }

  rowOf(cut: Cut): Row {
    this.counts.cuts++;
    return new Row(cut, this.workspace.domain.columnCount, this.label);
  }

  nodeOf(child: Child): TreeNode {
    return this.workspace.newChild(child, this.slot, this.label);
  }
}
