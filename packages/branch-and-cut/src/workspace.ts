import type { Limit } from "@chancery/core";
import type { Clock } from "@chancery/core/internal";
import { CutPool } from "./cut-pool.js";
import { Domain } from "./domain.js";
import type { Formulation } from "./formulation.js";
import { Ledger } from "./ledger.js";
import { OpenNodes } from "./open-nodes.js";
import { newCounters, type SearchOptions, type Settings, settingsOf } from "./options.js";
import { Path } from "./path.js";
import type { Child, Cut } from "./plugin.js";
import { Relaxation } from "./relaxation.js";
import { Row } from "./row.js";
import { TreeNode } from "./tree-node.js";
import { WarmStarts } from "./warm-starts.js";

/** Seconds by which a solver's clock may run ahead of ours. */
const CLOCK_SLACK = 0.1;
/** The relative difference between a solver's objective and the keeper's cost of the same point. */
const OBJECTIVE_NOISE = 1e-7;

/** The state that the parts of one search share. */
export class Workspace {
  readonly settings: Settings;
  readonly clock: Clock;
  readonly counters = newCounters();
  readonly domain = new Domain();
  readonly relaxation: Relaxation;
  readonly starts: WarmStarts;
  readonly path: Path;
  readonly pool: CutPool;
  readonly ledger: Ledger;
  readonly open: OpenNodes;
  readonly hasPricers: boolean;
  /** The node being solved, which the dives and probes below it do not change. */
  active?: TreeNode;
  /** Rounds of `separate` at the active node. */
  round = 0;
  /** Set once the LP is known to be unbounded. The costs are then 0, and any feasible point ends the search. */
  ray?: Float64Array;
  /** The counts at which the present run stops. */
  nodeLimit = Infinity;
  iterationLimit = Infinity;
  private nodesMade = 0;

  constructor(
    { model, columns, plugins = [], objectiveStep = 0, cutoffFree = false }: Formulation,
    private readonly options: SearchOptions,
  ) {
    this.settings = settingsOf(options);
    this.clock = options.clock;
    for (let column = 0; column < model.columnCount; column++) {
      this.domain.addColumn(columns.lower[column], columns.upper[column], Boolean(columns.integer[column]));
    }
    this.relaxation = new Relaxation(model, columns.cost, this.domain, this.clock, this.counters);
    this.starts = new WarmStarts(this.relaxation);
    this.path = new Path(this.domain, this.relaxation);
    this.hasPricers = plugins.some((plugin) => plugin.price);
    this.pool = new CutPool(!this.hasPricers);
    this.ledger = new Ledger(options.keeper, objectiveStep, cutoffFree);
    this.open = new OpenNodes(this.settings.memoryLimit * 2 ** 20);
  }

  /** Whether the current node can hold no point that matters. */
  get pruned(): boolean {
    const node = this.path.current;
    if (this.domain.empty) node.bound = Infinity;
    return node.bound >= this.ledger.threshold;
  }

  /** The cutoff for a solver. */
  get horizon(): number {
    return this.ray ? Infinity : this.ledger.horizon;
  }

  /** The limit that has struck, other than that on nodes. */
  get limit(): Limit | undefined {
    if (this.clock.expired()) return this.clock.limit;
    return this.counters.iterations >= this.iterationLimit ? "iterations" : undefined;
  }

  /** Whether work on the current node should end now. */
  get halted(): boolean {
    const { keeper } = this.ledger;
    return this.limit !== undefined || keeper.finished || (this.ray !== undefined && keeper.bestCost < Infinity);
  }

  /** After a solve that stopped: whether time is the reason. */
  outOfTime(): boolean {
    if (this.clock.remaining < CLOCK_SLACK) this.clock.expire();
    return this.clock.expired();
  }

  /** Whether the value lies between two whole numbers that the integer column may take. */
  isFractional(column: number, value: number): boolean {
    if (!(Math.abs(value - Math.round(value)) > this.settings.integralityTolerance)) return false;
    return value > this.domain.lower[column] && value < this.domain.upper[column];
  }

  isIntegral(x: Float64Array): boolean {
    for (const column of this.domain.integerColumns) if (this.isFractional(column, x[column])) return false;
    return true;
  }

  newNode(parent: TreeNode | undefined, tentative = false): TreeNode {
    return new TreeNode(this.nodesMade++, parent, tentative);
  }

  /** A child of the current node, as the plug-in in this slot describes it. */
  newChild({ bounds = [], rows, data, bound }: Child, slot: number, author: string, tentative = false): TreeNode {
    const node = this.newNode(this.path.current, tentative);
    node.changes = bounds.flatMap(({ column, lower = -Infinity, upper = Infinity }) => [column, lower, upper]);
    node.rows = rows?.map((cut) => {
      const row = new Row(cut, this.domain.columnCount, author);
      row.pinned = true;
      return row;
    });
    if (data !== undefined) node.data = Object.assign([...node.data], { [slot]: data });
    node.raiseBound(bound ?? -Infinity);
    return node;
  }

  /** What holds at the root holds everywhere. */
  tighten(column: number, lower: number, upper: number): boolean {
    const { domain, path } = this;
    if (path.current.depth === 0) return domain.tightenGlobally(column, lower, upper);
    return domain.tighten(column, lower, upper);
  }

  /** Files a cut in the pool or with the current node. Returns the row that stands for it. */
  file(row: Row, { local }: Cut): Row {
    const node = this.path.current;
    if (!local || node.depth === 0) return this.pool.add(row);
    node.rows ??= [];
    node.rows.push(row);
    return row;
  }

  offer(x: ArrayLike<number>): boolean {
    if (!this.ledger.keeper.offer(x)) return false;
    if (x.length === this.domain.columnCount) this.ledger.bestPoint = Float64Array.from(x);
    return true;
  }

  /** After an integral optimum has passed: if its value is the best cost but for rounding, that is the node's bound. */
  settle(objective: number): void {
    const { bestCost } = this.ledger.keeper;
    const noise = OBJECTIVE_NOISE * Math.max(0.01, Math.abs(objective));
    if (!this.ray && bestCost <= objective + noise) this.path.current.raiseBound(bestCost);
  }

  noteRootBound(): void {
    if (this.active?.depth === 0) this.counters.rootBound = this.ledger.bound(this.active.bound);
  }

  /** Tells the keeper the bound, and the caller the counts. */
  report(): void {
    const { counters, ledger, open } = this;
    counters.openNodes = open.size;
    counters.mostOpenNodes = Math.max(counters.mostOpenNodes, open.size);
    const bound = ledger.bound(Math.min(open.bound, this.active?.bound ?? Infinity));
    if (bound > counters.bound) {
      counters.bound = bound;
      ledger.keeper.raiseBound(bound);
    }
    this.options.onProgress?.(counters);
  }
}
