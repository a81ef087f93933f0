/**
 * Covering problems (Jiang and Xie, 2022, section 3.3): x ≥ 0, costs ≥ 0, and rows a·x ≥ b with a ≥ 0 and b > 0. No
 * row can fall short by more than its b, so with a mass k allowed to fail,
 *
 *     min c·x   subject to   a_sj·x ≥ b_sj (1 − v_s),   Σ mass_s v_s ≤ k,   v ≥ 0
 *
 * is a relaxation. With equally likely scenarios and no upper limits on x, k + 1 times its optimum is feasible; the
 * least multiple that is gives the relax-and-scale point of Xie and Ahmed (2020).
 */
import { UnsupportedError } from "@chancery/core";
import type { Program } from "@chancery/core/internal";
import {
  bisect,
  blockRowName,
  type ChanceBlock,
  Evaluator,
  firstIndices,
  upperQuantile,
} from "@chancery/core/internal";
import { KeptRows, type LinearRun, lowerBoundOf, Master } from "@chancery/scenario-lp/internal";
import { SlackRows } from "./slack-rows.js";

/** A point that still fails at 2 to this power times its size is given up. */
const DOUBLINGS = 40;

/** Raises the bound to the relaxation's value, offers the scaled point, and returns k + 1 times that value. */
export function relaxThenScale(run: LinearRun, remedy: string): number {
  const obstacle = coveringObstacle(run.program);
  if (obstacle) throw new UnsupportedError(`this is not a covering problem: ${obstacle}`, remedy);
  run.enter("covering relaxation");
  const master = new Master(run);
  const { blocks } = run.program;
  const generators = blocks.map((block) => (block.hard ? new KeptRows(master, block) : relaxedRows(master, block)));
  const solution = master.solve(generators, { relax: true });
  master.close();
  run.raiseBound(lowerBoundOf(solution));
  if (solution.status !== "optimal") return Infinity;
  run.details.relaxation = run.objectiveOf(solution.objective);
  const factor = leastFactor(run.program, solution.x);
  const point = factor === undefined ? undefined : run.judge.check(scaled(run.program, solution.x, factor));
  if (point) {
    run.keep(point);
    run.details.factor = factor;
  }
  return (1 + Math.max(...blocks.map(({ budget }) => budget))) * solution.objective;
}

function relaxedRows(master: Master, block: ChanceBlock): SlackRows {
  const zeros = new Float64Array(block.scenarioCount);
  const first = master.model.addColumns({ cost: zeros, lower: zeros, upper: zeros.map(() => 1) });
  const indices = firstIndices(block.scenarioCount).map((scenario) => first + scenario);
  master.addRow({ indices, values: block.mass }, block.budget);
  return new SlackRows(master, block, first, (scenario, row) => -block.rhs(scenario, row));
}

/** The multiple, with integers rounded up and every variable stopped at its upper bound. */
function scaled({ upper, integer }: Program, x: Float64Array, factor: number): Float64Array {
  return upper.map((most, column) => {
    const value = factor * Math.max(0, x[column]);
    return Math.min(most, integer[column] ? Math.ceil(value - 1e-9) : value);
  });
}

function leastFactor(program: Program, x: Float64Array): number | undefined {
  const evaluators = program.blocks.map((block) => new Evaluator(block));
  const covers = (factor: number): boolean => {
    const point = scaled(program, x, factor);
    return evaluators.every((evaluator) => {
      const { mass, budget } = evaluator.block;
      return upperQuantile(evaluator.moveTo(point).worstExcesses(), mass, budget) <= 1e-9;
    });
  };
  let high = 1;
  for (let count = 0; !covers(high); count++, high *= 2) if (count === DOUBLINGS) return undefined;
  return bisect(
    { low: Math.max(1, high / 2), high },
    (bracket) => bracket.high - bracket.low <= 1e-10 * bracket.high,
    (factor) => (covers(factor) ? { high: factor } : { low: factor }),
  ).high;
}

function coveringObstacle(program: Program): string | undefined {
  const { problem, names, lower, cost, quadratic } = program;
  if (quadratic) return "the objective is quadratic";
  if (program.fillDerived) return "a Wasserstein radius lets coefficients fall below 0";
  for (const [column, name] of names.entries()) {
    if (lower[column] < 0) return `"${name}" may be negative`;
    if (cost[column] < 0) return `more of "${name}" ${problem.sense === "min" ? "lowers" : "raises"} the objective`;
  }
  for (const block of program.blocks) {
    for (let scenario = 0; scenario < block.scenarioCount; scenario++) {
      for (let row = 0; row < block.rowCount && block.mass[scenario] > 0; row++) {
        const { values, rhs } = block.inequality(scenario, row);
        if (rhs < 0 && values.every((value) => value <= 0)) continue;
        const place = `row "${blockRowName(program, block, row)}" of scenario ${scenario + 1}`;
        return `${place} is not of the form a·x ≥ b with a ≥ 0 and b > 0`;
      }
    }
  }
  return undefined;
}
