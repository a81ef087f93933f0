/**
 * The hinge loss of an elliptical row in closed form (Jiang and Xie, 2022, Proposition 4). With T(u) = P(Z > u) and
 * G(u) = E[Z; Z > u],
 *
 *     E(m + σZ)₊ = σ (G(u) − u T(u)) at u = −m / σ,   which is the largest of the planes  T(v) m + G(v) σ  over all v.
 *
 * The plane at the quantile v = u* is ε times CVaR, and the sharp loss is the largest plane with v ≤ u*. A cone holds σ,
 * and planes are added as they are violated; they do not depend on the budget. The one at u* is always there, which
 * on a convex set puts the minimiser on the right side of the test, however rough the other planes are.
 */
import type { Run } from "@chancery/core/internal";
import type { Backend, Solution } from "@chancery/lp";
import { type ConvexModel, createConvexModel, HEURISTIC_NODE_LIMIT } from "@chancery/scenario-lp/internal";
import type { Loss } from "../variant.js";
import type { EllipticalRow } from "./row.js";

const MOST_PLANES_A_BUDGET = 40;

export class EllipticalModel {
  solveCount = 0;
  readonly quantile: number;
  private readonly model: ConvexModel;
  private readonly meanColumn: number;
  private readonly deviationColumn: number;
  /** Holds the loss, over ε. */
  private readonly lossColumn: number;

  constructor(
    private readonly run: Run,
    private readonly row: EllipticalRow,
    backend: Backend,
  ) {
    const { cost, lower, upper, integer, quadratic, names, fixedRows, cones } = row.program;
    const model = createConvexModel(backend, quadratic, names);
    this.model = model;
    model.addColumns({ cost, lower, upper, integer });
    model.addRows(fixedRows);
    for (const { head, members } of cones) model.addCone(head, members);
    this.deviationColumn = this.addColumn(0, row.spreads.length > 0 ? Infinity : 0);
    const { indices, values, rhs } = row.centre;
    const shifted = row.shift > 0;
    this.meanColumn = this.define(
      shifted ? [...indices, this.deviationColumn] : indices,
      shifted ? [...values, row.shift] : values,
      -rhs,
    );
    const members = row.spreads.map((form) => this.define(form.indices, form.values, form.constant));
    if (members.length > 0) model.addCone(this.deviationColumn, members);
    this.lossColumn = this.addColumn(0, Infinity);
    this.quantile = row.law.quantile(row.risk);
    this.addPlane(this.quantile);
  }

  /** The least cost with CVaR at most 0. Offers the point, or proves the problem unbounded. */
  solveCvar(): Solution {
    const { model, run } = this;
    model.setColumnBounds(this.lossColumn, 0, 0);
    const solution = this.solve();
    if (solution.status === "optimal" || solution.status === "stopped") {
      if (solution.x) run.offer(solution.x);
    } else if (solution.status === "unbounded") {
      this.useObjective(false);
      const anyPoint = this.solve();
      this.useObjective(true);
      if (anyPoint.status === "optimal" && run.judge.check(anyPoint.x)) run.proveUnbounded();
    }
    model.setColumnBounds(this.lossColumn, 0, Infinity);
    return solution;
  }

  /** The least cost with the row held at the centre. Above a risk of one half that is no relaxation, and it is free. */
  solveRelaxation(): Solution {
    this.model.setColumnBounds(this.meanColumn, -Infinity, this.row.risk <= 0.5 ? 0 : Infinity);
    const solution = this.solve({ relax: true });
    this.model.setColumnBounds(this.meanColumn, -Infinity, Infinity);
    return solution;
  }

  /** A point whose loss is within a share `accuracy` of the least that the budget allows. */
  minimise(loss: Loss, budget: number, accuracy: number): Float64Array | undefined {
    const { model, row } = this;
    this.useObjective(false);
    model.setCost(this.lossColumn, 1);
    model.setCostLimit(row.program.cost, budget);
    for (let count = 0; ; count++) {
      const solution = this.solve({ nodeLimit: HEURISTIC_NODE_LIMIT });
      if (solution.status !== "optimal") return solution.status === "stopped" ? solution.x : undefined;
      const { mean, deviation } = row.at(solution.x);
      const ratio = mean === 0 ? 0 : -mean / deviation;
      const level = loss === "sharp" ? Math.min(ratio, this.quantile) : ratio;
      const value = (row.law.tail(level) * mean + row.law.tailMoment(level) * deviation) / row.risk;
      // A point that meets CVaR is safe whatever its loss, which may have no least value above 0.
      const safe = this.cvarAt(mean, deviation) <= 0;
      const close = value - solution.objective <= accuracy * value + 1e-9;
      if (safe || close || count === MOST_PLANES_A_BUDGET || this.run.finished) return solution.x;
      this.addPlane(level);
    }
  }

  close(): void {
    this.model.dispose();
  }

  private cvarAt(mean: number, deviation: number): number {
    return mean + (this.row.law.tailMoment(this.quantile) / this.row.risk) * deviation;
  }

  private addPlane(level: number): void {
    const { law, risk } = this.row;
    const indices = [this.meanColumn, this.deviationColumn, this.lossColumn];
    const values = [law.tail(level) / risk, law.tailMoment(level) / risk, -1];
    this.model.addRow({ indices, values }, -Infinity, 0);
  }

  private addColumn(lower: number, upper: number): number {
    return this.model.addColumns({ cost: [0], lower: [lower], upper: [upper] });
  }

  /** A new column that equals terms·x + constant. */
  private define(indices: readonly number[], values: readonly number[], constant: number): number {
    const column = this.addColumn(-Infinity, Infinity);
    this.model.addRow({ indices: [...indices, column], values: [...values, -1] }, -constant, -constant);
    return column;
  }

  private useObjective(on: boolean): void {
    const { cost } = this.row.program;
    this.model.setCosts(on ? cost : new Float64Array(cost.length));
    this.model.setQuadraticWeight(on ? 1 : 0);
  }

  private solve(options: { relax?: boolean; nodeLimit?: number } = {}): Solution {
    const { clock, gap } = this.run;
    this.solveCount++;
    const solution = this.model.solve({
      ...options,
      gap: gap / 10,
      timeLimit: clock.remaining,
      shouldStop: () => clock.expired(),
    });
    if (solution.status === "stopped" && options.nodeLimit === undefined) clock.expire();
    return solution;
  }
}
