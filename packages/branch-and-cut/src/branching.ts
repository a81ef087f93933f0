/**
 * Reliability branching (Achterberg, Koch and Martin 2005). A column scores the product of the gains of its two
 * children. The gains come from pseudocosts, or from solving both LPs while the column has been seen too seldom.
 */
import type { OptimalSolution } from "@chancery/lp";
import type { Enforcement } from "./enforcement.js";
import { probe } from "./probing.js";
import { Pseudocosts } from "./pseudocosts.js";
import type { TreeNode } from "./tree-node.js";
import type { Workspace } from "./workspace.js";

/** Strong branching ends after this many columns in a row that are no better than the best. */
const LOOKAHEAD = 4;
/** It may take this share of all LP work, and this many pivots on top. */
const PROBING_SHARE = 0.4;
const PROBING_ALLOWANCE = 2000;

/** A column, and the LP values of its children where they were solved. */
interface Choice {
  readonly column: number;
  readonly score: number;
  readonly down: number | undefined;
  readonly up: number | undefined;
}

export class Branching {
  readonly pseudocosts = new Pseudocosts();
  private readonly priority: readonly number[];
  private scores = new Float64Array(0);
  private probingWork = 0;

  constructor(
    private readonly workspace: Workspace,
    private readonly enforcement: Enforcement,
    priority: ArrayLike<number> = [],
  ) {
    this.priority = Array.from(priority);
  }

  /** Learns from the first LP of a node. */
  observe(node: TreeNode, objective: number): void {
    const { origin } = node;
    node.origin = undefined;
    if (origin) this.pseudocosts.record(origin.column, origin.shift, objective - origin.parentObjective);
  }

  /** The children for a fractional point, or `tightened` if strong branching ruled one side of a column out. */
  onFractional({ x, bound: objective }: OptimalSolution): TreeNode[] | "tightened" {
    const { workspace } = this;
    const { settings, relaxation, ledger } = workspace;
    const node = workspace.path.current;
    const leastGain = 1e-9 * Math.max(1, Math.abs(objective));
    const score = (down: number, up: number): number => Math.max(down, leastGain) * Math.max(up, leastGain);
    const candidates = this.candidates(x, score);
    const proves = !workspace.hasPricers && !workspace.ray;
    let best: Choice | undefined;
    let misses = 0;
    for (const column of candidates) {
      const affordable = this.probingWork < PROBING_SHARE * relaxation.work + PROBING_ALLOWANCE;
      const unreliable = this.pseudocosts.observations(column) < settings.reliability;
      let down: number | undefined;
      let up: number | undefined;
      if (unreliable && affordable && candidates.length > 1 && !workspace.ray && !workspace.halted) {
        const floor = Math.floor(x[column]);
        down = this.probeSide(column, x[column], objective, false);
        if (proves && down >= ledger.threshold) return this.ruleOut(down, column, floor + 1, Infinity);
        up = this.probeSide(column, x[column], objective, true);
        if (proves && up >= ledger.threshold) return this.ruleOut(up, column, -Infinity, floor);
        if (proves) node.raiseBound(Math.min(down, up));
        this.scores[column] = score(down - objective, up - objective);
      }
      if (!best || this.scores[column] > best.score) {
        best = { column, score: this.scores[column], down: proves ? down : undefined, up: proves ? up : undefined };
        misses = 0;
      } else if (++misses >= LOOKAHEAD) break;
    }
    return best ? this.children(best, x[best.column], objective) : "tightened";
  }

  /**
   * The children for a point that looks integral but does not settle the node, or for no point at all. The column
   * farthest from a whole number is split, since that is where a big-M leaks. Undefined if all are fixed.
   */
  onAnyColumn(x?: Float64Array): TreeNode[] | undefined {
    const { lower, upper, integerColumns } = this.workspace.domain;
    let chosen = -1;
    let farthest = -1;
    for (const column of integerColumns) {
      const distance = x ? Math.abs(x[column] - Math.round(x[column])) : 0;
      if (lower[column] === upper[column] || distance <= farthest) continue;
      chosen = column;
      farthest = distance;
    }
    if (chosen < 0) return undefined;
    const value = Math.max(lower[chosen], Math.min(upper[chosen], x?.[chosen] ?? 0));
    const whole = Math.round(value);
    // The whole number gets a child to itself, or an unbounded column could be split for ever.
    const children = [this.child(chosen, whole, whole)];
    if (whole < upper[chosen]) children.push(this.child(chosen, whole + 1, Infinity));
    if (whole > lower[chosen]) children.push(this.child(chosen, -Infinity, whole - 1));
    return children;
  }

  /** The fractional columns of the highest priority, the best by pseudocosts first. */
  private candidates(x: Float64Array, score: (down: number, up: number) => number): number[] {
    const { workspace, pseudocosts, priority } = this;
    if (this.scores.length < x.length) this.scores = new Float64Array(2 * x.length);
    const { scores } = this;
    const candidates: number[] = [];
    let highest = -Infinity;
    for (const column of workspace.domain.integerColumns) {
      const value = x[column];
      if (!workspace.isFractional(column, value)) continue;
      const rank = column < priority.length ? priority[column] : 0;
      if (rank < highest) continue;
      if (rank > highest) candidates.length = 0;
      highest = rank;
      const fraction = value - Math.floor(value);
      scores[column] = score(pseudocosts.gain(column, -fraction), pseudocosts.gain(column, 1 - fraction));
      candidates.push(column);
    }
    return candidates.sort((a, b) => scores[b] - scores[a]);
  }

  /** The child's LP value, or the parent's if the solver gives none. */
  private probeSide(column: number, value: number, objective: number, up: boolean): number {
    const { workspace } = this;
    const { relaxation } = workspace;
    const before = relaxation.work;
    const target = up ? Math.ceil(value) : Math.floor(value);
    const child = up ? this.child(column, target, Infinity, true) : this.child(column, -Infinity, target, true);
    const result = probe(workspace, this.enforcement, child);
    workspace.starts.restore(workspace.path.current.start);
    this.probingWork += relaxation.work - before;
    if (result !== undefined) this.pseudocosts.record(column, target - value, result - objective);
    return result ?? objective;
  }

  private ruleOut(bound: number, column: number, lower: number, upper: number): "tightened" {
    this.workspace.ledger.discard(bound);
    this.workspace.tighten(column, lower, upper);
    return "tightened";
  }

  private children(choice: Choice, value: number, parentObjective: number): TreeNode[] {
    const { column } = choice;
    const floor = Math.floor(value);
    const down = this.child(column, -Infinity, floor);
    const up = this.child(column, floor + 1, Infinity);
    if (choice.down !== undefined && choice.up !== undefined) {
      down.raiseBound(choice.down);
      up.raiseBound(choice.up);
    } else {
      down.origin = { column, shift: floor - value, parentObjective };
      up.origin = { column, shift: floor + 1 - value, parentObjective };
    }
    // Upwards settles more of the other columns, so plunges end sooner.
    return [up, down];
  }

  private child(column: number, lower: number, upper: number, tentative = false): TreeNode {
    const node = this.workspace.newNode(this.workspace.path.current, tentative);
    node.changes = [column, lower, upper];
    return node;
  }
}
