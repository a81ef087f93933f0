import { InternalError, UnsupportedError } from "@chancery/core";
import { checkFormulation, type Formulation } from "./formulation.js";
import { type NodeResult, NodeSolver } from "./node-solver.js";
import {
  checkLimits,
  type Ending,
  type Outcome,
  type RunLimits,
  type SearchOptions,
  type Statistics,
} from "./options.js";
import type { Cut } from "./plugin.js";
import { Row } from "./row.js";
import type { TreeNode } from "./tree-node.js";
import { Workspace } from "./workspace.js";

/**
 * A branch-and-cut search that can be stopped and resumed. Between runs the model holds the root's bounds and cuts.
 * The caller may then solve it, and may change the coefficients and sides of its own rows as long as the points that
 * matter stay feasible; anything else that it changes it must put back.
 */
export class Search {
  private readonly workspace: Workspace;
  private readonly solver: NodeSolver;
  private readonly originalLower: Float64Array;
  private readonly originalUpper: Float64Array;
  private running = false;
  private released = false;

  constructor(formulation: Formulation, options: SearchOptions) {
    checkFormulation(formulation);
    const { model, columns, plugins } = formulation;
    this.workspace = new Workspace(formulation, options);
    this.solver = new NodeSolver(this.workspace, formulation);
    this.originalLower = Float64Array.from(columns.lower);
    this.originalUpper = Float64Array.from(columns.upper);
    if (this.workspace.settings.driver === "mip") {
      const pricer = plugins?.find((plugin) => plugin.price);
      if (pricer) {
        throw new UnsupportedError(`the MIP driver cannot run the pricer "${pricer.name}"`, 'Use the driver "tree"');
      }
      for (const column of this.workspace.domain.integerColumns) model.setInteger(column, true);
    }
    this.restart();
  }

  get statistics(): Statistics {
    return this.workspace.counters;
  }

  /** The column bounds that hold for every point that still matters. The arrays are live. */
  get lower(): readonly number[] {
    return this.workspace.domain.globalLower;
  }

  get upper(): readonly number[] {
    return this.workspace.domain.globalUpper;
  }

  /** Searches on from where the last call stopped. */
  run(limits: RunLimits = {}): Outcome {
    const { workspace } = this;
    const { counters, relaxation } = workspace;
    this.checkIdle();
    checkLimits(limits);
    relaxation.checkShape();
    workspace.nodeLimit = counters.nodes + (limits.nodeLimit ?? Infinity);
    workspace.iterationLimit = counters.iterations + (limits.iterationLimit ?? Infinity);
    if (workspace.ray) relaxation.model.setCosts(new Float64Array(relaxation.model.columnCount));
    this.running = true;
    const ending = this.explore(limits);
    this.running = false;
    workspace.path.truncate(0);
    relaxation.write();
    if (workspace.ray) relaxation.model.setCosts(relaxation.cost);
    if (ending.status === "stopped" && !workspace.clock.limit) workspace.ledger.keeper.stopAt(ending.limit);
    return { ...ending, bound: counters.bound };
  }

  /** Between runs: tightens a column in the whole tree, and says whether that changed it. */
  tighten(column: number, lower: number, upper: number): boolean {
    this.checkIdle();
    const changed = this.workspace.domain.tightenGlobally(column, lower, upper);
    this.workspace.relaxation.write();
    return changed;
  }

  /** Between runs: adds a row for the whole tree. A `pinned` one stays in the LP, and the others go to the pool. */
  addCut(cut: Cut, { pinned = false }: { readonly pinned?: boolean } = {}): void {
    this.checkIdle();
    const { domain, pool, relaxation } = this.workspace;
    const row = pool.add(new Row(cut, domain.columnCount, "the caller"), true);
    row.pinned = pinned;
    if (pinned) relaxation.load(row);
  }

  /** Between runs: forgets the tree. The bound, the global cuts and column bounds and the pseudocosts stay. */
  restart(): void {
    this.checkIdle();
    const { workspace } = this;
    const root = workspace.newNode(undefined);
    root.raiseBound(workspace.counters.bound);
    workspace.ray = undefined;
    workspace.ledger.reopen();
    workspace.open.clear();
    workspace.open.add(root);
  }

  /** Ends the search and gives the model back with its own rows and bounds. Priced columns stay. */
  release(): void {
    if (this.released) return;
    this.released = true;
    const { relaxation, open } = this.workspace;
    open.clear();
    relaxation.deleteRows(() => true);
    if (this.running && this.workspace.ray) relaxation.model.setCosts(relaxation.cost);
    this.originalLower.forEach((lower, column) => {
      relaxation.model.setColumnBounds(column, lower, this.originalUpper[column]);
    });
  }

  /** A run that threw has lost the node it was at, so nothing that follows it could be trusted. */
  private checkIdle(): void {
    if (this.released) throw new InternalError("the search has released its model");
    if (this.running) throw new InternalError("the search is running, or its last run ended in an error");
  }

  private explore({ pause }: RunLimits): Ending {
    const { workspace } = this;
    const { counters, ledger, open } = workspace;
    const { keeper } = ledger;
    const nodesBefore = counters.nodes;
    for (;;) {
      if (workspace.ray && keeper.bestCost < Infinity) return { status: "unbounded", ray: workspace.ray };
      ledger.discard(open.sweep(ledger.threshold));
      workspace.report();
      if (counters.bound >= keeper.cutoff) return { status: "closed" };
      if (open.bound >= ledger.threshold) {
        return ledger.reason ? { status: "unresolved", reason: ledger.reason } : { status: "closed" };
      }
      const limit = workspace.limit ?? (counters.nodes >= workspace.nodeLimit ? "nodes" : undefined);
      if (limit) return { status: "stopped", limit };
      if (keeper.finished || (counters.nodes > nodesBefore && pause?.(counters))) return { status: "paused" };
      const node = open.take(ledger.threshold);
      if (node) this.dispose(node, this.visit(node));
    }
  }

  private visit(node: TreeNode): NodeResult {
    const { workspace } = this;
    const { counters, path, open } = workspace;
    const start = node.parent === path.current ? undefined : node.parent?.start;
    open.started(node);
    if (node.bound >= workspace.ledger.threshold) return "closed";
    path.moveTo(node);
    workspace.starts.restore(start);
    counters.nodes++;
    counters.greatestDepth = Math.max(counters.greatestDepth, node.depth);
    workspace.active = node;
    const result = this.solver.solve();
    if (workspace.settings.driver === "tree" || counters.mips === 0) workspace.noteRootBound();
    workspace.active = undefined;
    return result;
  }

  private dispose(node: TreeNode, result: NodeResult): void {
    const { ledger, open, path } = this.workspace;
    if (result === "halted") {
      path.record();
      node.start = undefined;
      open.add(node);
    } else if (result === "closed") {
      ledger.discard(node.bound);
      open.close(node);
    } else if ("abandoned" in result) {
      ledger.abandon(node.bound, result.abandoned);
      open.close(node);
    } else if (result.length === 0) {
      open.close(node);
    } else {
      path.record();
      for (const child of result) child.raiseBound(node.bound);
      open.branch(node, result);
    }
  }
}
