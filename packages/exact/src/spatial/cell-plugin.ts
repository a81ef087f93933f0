/** Branch and cut in the space of x: the model has no indicators, and each node of the tree is a cell. */
import type { BranchingNode, Child, Cut, Plugin, SearchNode } from "@chancery/branch-and-cut";
import { dot, Evaluator, rowTolerance, sparseDot } from "@chancery/core/internal";
import type { LinearRun } from "@chancery/scenario-lp/internal";
import { FAILED, OPEN } from "../tightening/reduction.js";
import type { Cell } from "./region.js";
import type { Shrinker } from "./shrinker.js";
import { split } from "./splitting.js";

/** Rounds in which the cell's cuts are passed to the model, and in which new ones are sought at the model's optimum. */
const PASSING_ROUNDS = 30;
const SEPARATING_ROUNDS = 6;

export class CellPlugin implements Plugin<Cell> {
  readonly name = "cells";
  private readonly evaluators: readonly Evaluator[];
  private nodeId = -1;
  private passes = 0;
  private separations = 0;

  constructor(
    private readonly run: LinearRun,
    private readonly shrinker: Shrinker,
    private readonly root: Cell,
  ) {
    this.evaluators = shrinker.region.program.blocks.map((block) => new Evaluator(block));
  }

  propagate(node: SearchNode<Cell>): "infeasible" | undefined {
    if (node.tentative || node.id === this.nodeId) return undefined;
    this.nodeId = node.id;
    this.passes = this.separations = 0;
    const { region } = this.shrinker;
    const box = { lower: Float64Array.from(node.lower), upper: Float64Array.from(node.upper) };
    if (!this.shrinker.shrink({ ...(node.data ?? this.root), ...box }, node.cutoff)) return "infeasible";
    node.raiseBound(region.bound);
    const { lower, upper, size } = region.polytope;
    // A solver cannot keep to a range narrower than its tolerance.
    for (let column = 0; column < size; column++) {
      node.tighten(
        column,
        lower[column] - rowTolerance(lower[column]) / 10,
        upper[column] + rowTolerance(upper[column]) / 10,
      );
    }
    return undefined;
  }

  enforce(x: Float64Array, node: SearchNode<Cell>): readonly Cut[] | "rejected" | "undecided" {
    if (this.run.clock.expired()) return "undecided";
    if (node.tentative) {
      node.offer(x);
      return "rejected";
    }
    const cuts = this.separate(x);
    if (cuts.length > 0) return cuts;
    if (this.overdrawn(x)) return "rejected";
    if (this.run.judge.check(x)) return [];
    const hardRows = this.exceededHardRows(x);
    return hardRows.length > 0 ? hardRows : "rejected";
  }

  separate(x: Float64Array): Cut[] {
    const { region, cuts } = this.shrinker;
    if (this.run.clock.expired() || this.passes++ >= PASSING_ROUNDS) return [];
    const known = this.violatedRows(x);
    const curved = region.program.quadratic || region.program.cones.length > 0;
    if (known.length > 0 || !curved || this.separations++ >= SEPARATING_ROUNDS) return known;
    return cuts.separate(x) > 0 ? this.violatedRows(x) : [];
  }

  branch(x: Float64Array, node: BranchingNode<Cell>): Child<Cell>[] | undefined {
    return split(this.shrinker, x, node);
  }

  /** Whether the open scenarios with an exceeded live row have more mass than may fail. */
  private overdrawn(x: Float64Array): boolean {
    const { rows, live, liveCount, fate, budgets } = this.shrinker.region;
    const left = budgets.slice();
    const counted = new Uint8Array(fate.length);
    for (let at = 0; at < liveCount; at++) {
      const scenario = rows.scenarioOf[live[at]];
      if (fate[scenario] !== OPEN || counted[scenario]) continue;
      if (rows.excess(live[at], x) <= rowTolerance(rows.rhs[live[at]])) continue;
      counted[scenario] = 1;
      left[rows.blockOf[scenario]] -= rows.mass[scenario];
    }
    return left.some((budget) => budget < 0);
  }

  /** A row that is not live holds in the whole cell, but the cuts that showed it may be gone. The worst of each family. */
  private exceededHardRows(x: Float64Array): Cut[] {
    const { rows, live, starts, fate } = this.shrinker.region;
    for (const evaluator of this.evaluators) evaluator.moveTo(x);
    return rows.families.flatMap(({ block, row }, family) => {
      const evaluator = this.evaluators[block];
      const first = rows.firstScenarios[block];
      const soft = new Set(live.slice(starts[family], starts[family + 1]).map((at) => rows.scenarioOf[at]));
      let worst = -1;
      for (let scenario = 0; scenario < evaluator.block.scenarioCount; scenario++) {
        const state = fate[first + scenario];
        if (state === FAILED || !evaluator.rowFails(scenario, row) || (state === OPEN && soft.has(first + scenario)))
          continue;
        if (worst < 0 || evaluator.excess(scenario, row) > evaluator.excess(worst, row)) worst = scenario;
      }
      if (worst < 0) return [];
      const inequality = evaluator.block.inequality(worst, row);
      return [{ ...inequality, upper: inequality.rhs, local: true }];
    });
  }

  /** The rows of the polytope that the model is missing at this point. */
  private violatedRows(x: Float64Array): Cut[] {
    const { region } = this.shrinker;
    return [...region.sureRows, ...region.cuts()]
      .filter(({ terms, rhs }) => dot(terms, x) > rhs)
      .map((row) => region.forSolver(row))
      .filter((row) => sparseDot(row, x) > row.rhs + rowTolerance(row.rhs))
      .map((row) => ({ ...row, upper: row.rhs, local: true }));
  }
}
