/**
 * Outer approximation (Duran and Grossmann, 1986; Fletcher and Leyffer, 1994). A mixed-integer linear relaxation gives
 * a bound and proposes whole values; the convex program with those fixed gives a point, and tangents with which the
 * relaxation prices them exactly, so they are not proposed again. Should the backend's tolerances let them come back
 * all the same, they are cut off by a row, after splitting the ranges of the integer columns until one row can do it.
 */
import { SolverError, type SparseMatrix } from "@chancery/core";
import { closingBound, relativeGap } from "@chancery/core/internal";
import type { Backend, OptimalSolution, Solution, SolveOptions } from "@chancery/lp";
import { type Bounds, largestSize, powerOfTwo, withWholeBounds } from "@chancery/lp/internal";
import type { Answer, Continuous } from "./continuous.js";
import type { ConvexData } from "./convex-data.js";
import type { Limits } from "./limits.js";
import { PolyhedralModel } from "./polyhedral-model.js";

/** While the gap is wide the relaxation need not be solved to the end. */
const WIDEST_GAP = 0.05;

export class OuterApproximation {
  private readonly columns: number[];
  /** The ranges of the integer columns that are being searched. */
  private readonly box: Bounds;
  /** A power of two that lifts the largest coefficient of a small objective to about 1. */
  private readonly magnification: number;
  private readonly tried = new Set<string>();
  /** Points and multipliers whose tangents wait for the running solve to end. */
  private pending: { x?: Float64Array; coneDuals?: Float64Array }[] = [];
  private best?: OptimalSolution;
  private bound = -Infinity;
  /** The least bound among the assignments that were tried. */
  private triedBound = Infinity;
  private rounds = 0;
  private interrupted = false;

  constructor(
    private readonly data: ConvexData,
    private readonly continuous: Continuous,
    private readonly options: SolveOptions,
    private readonly limits: Limits,
  ) {
    this.columns = data.integerColumns;
    this.box = withWholeBounds(data.linear).columns;
    const curvature = data.weight * largestSize(data.quadratic?.values ?? []);
    const largest = Math.max(largestSize(data.linear.cost, data.columnCount), curvature);
    this.magnification = largest > 0 ? Math.max(1, powerOfTwo(1 / largest)) : 1;
  }

  solve(backend: Backend, factor: SparseMatrix | undefined): Solution {
    const { box, options } = this;
    if (box.anyEmpty()) return { status: "infeasible" };
    if (options.start) this.tryAssignment(options.start);
    const relaxation = this.withBounds(box.lower, box.upper, () => this.continuous.solve(this.limits));
    if (relaxation.status === "stopped") return this.conclude(false);
    if (relaxation.status === "unbounded") return relaxation;
    if (relaxation.status !== "optimal") return { status: "infeasible" };
    this.raiseBound(relaxation.bound);
    this.pending.push(relaxation);
    if (this.bound < this.threshold) this.tryAssignment(relaxation.x);
    if (this.bound >= this.threshold) return this.conclude(true);

    const model = backend.createModel();
    try {
      const outer = new PolyhedralModel(model, this.data, factor, relaxation);
      return this.conclude(this.search(outer, true));
    } finally {
      this.data.iterationCount += model.iterationCount;
      model.dispose();
    }
  }

  /** Only objectives below this are still of interest. */
  private get threshold(): number {
    const { cutoff = Infinity, gap = 0 } = this.options;
    if (!this.best) return cutoff;
    // What is negligible in most objectives is not so in one that is small throughout, such as a daily variance.
    const { objective } = this.best;
    return closingBound(objective * this.magnification, gap) / this.magnification;
  }

  private conclude(complete: boolean): Solution {
    const { best } = this;
    if (complete) this.raiseBound(this.threshold);
    const bound = Math.min(this.bound, best?.objective ?? Infinity);
    if (!complete) return { status: "stopped", ...(best && { x: best.x, objective: best.objective }), bound };
    if (!best) return { status: this.threshold < Infinity ? "cutoff" : "infeasible" };
    return { ...best, bound, rowDuals: new Float64Array(0), reducedCosts: new Float64Array(0) };
  }

  private raiseBound(claimed: number): void {
    const bound = Math.min(claimed, this.triedBound);
    if (!(bound > this.bound && bound < Infinity)) return;
    this.bound = bound;
    this.options.onBound?.(bound);
  }

  /** Proves that the box holds nothing below the threshold. False if a limit strikes first. */
  private search(outer: PolyhedralModel, isRoot: boolean): boolean {
    const { model, scale } = outer;
    const exclusions: number[] = [];
    let exact = !isRoot;
    let floored = false;
    for (;;) {
      if (this.interrupted || this.rounds++ > (this.options.nodeLimit ?? Infinity)) return false;
      const triedBefore = new Set(this.tried);
      const solution = this.solveRelaxation(outer, isRoot, exact);
      if (solution.status === "infeasible" || solution.status === "cutoff") break;
      if (solution.status === "unbounded") {
        if (floored) throw new SolverError("The outer approximation of a bounded convex model stays unbounded.");
        outer.addFloor(this.bound);
        floored = true;
        continue;
      }
      if (solution.x) this.tryAssignment(solution.x);
      if (Math.max(this.bound, solution.bound / scale) >= this.threshold) break;
      if (isRoot) this.raiseBound(solution.bound / scale);
      if (solution.status === "stopped") return false;
      this.pending.push({ x: solution.x });
      const values = this.assignmentOf(solution.x);
      if (!triedBefore.has(this.keyOf(values))) continue;
      if (!exact) {
        exact = true;
        continue;
      }
      const inside = this.columns.find((j) => values[j] > this.box.lower[j] && values[j] < this.box.upper[j]);
      if (inside === undefined) exclusions.push(this.exclude(outer, values));
      else if (this.split(outer, inside, values[inside])) break;
      else return false;
    }
    for (const row of exclusions) model.setRowBounds(row, -Infinity, Infinity);
    return true;
  }

  private solveRelaxation(outer: PolyhedralModel, isRoot: boolean, exact: boolean): Solution {
    const { gap = 0, nodeLimit } = this.options;
    const { model, scale } = outer;
    for (const { x, coneDuals } of this.pending) {
      if (x) outer.cutAt(x);
      if (coneDuals) outer.cutByDuals(coneDuals);
    }
    this.pending = [];
    const open = this.best ? relativeGap(this.best.objective, this.bound) : Infinity;
    const cutoff = this.threshold;
    return model.solve({
      ...this.limits.forBackend(),
      cutoff: cutoff * scale,
      gap: exact ? 0 : Math.min(WIDEST_GAP, Math.max(gap / 2, open / 10)),
      nodeLimit,
      onIncumbent: (x) => this.tryAssignment(x),
      onBound: isRoot ? (bound) => this.raiseBound(Math.min(bound / scale, cutoff)) : undefined,
      shouldStop: () => this.limits.shouldStop() || this.bound >= this.threshold,
    });
  }

  /** A row that only this corner of the box breaks. */
  private exclude({ model }: PolyhedralModel, values: Float64Array): number {
    const signs = this.columns.map((j) => (values[j] === this.box.lower[j] ? 1 : -1));
    const corner = this.columns.reduce((total, j, k) => total + signs[k] * values[j], 0);
    return model.addRow({ indices: this.columns, values: signs }, corner + 1, Infinity);
  }

  private split(outer: PolyhedralModel, column: number, value: number): boolean {
    const [lower, upper] = [this.box.lower[column], this.box.upper[column]];
    const searchWithin = (from: number, to: number): boolean => {
      this.box.set(column, from, to);
      outer.model.setColumnBounds(column, from, to);
      return this.search(outer, false);
    };
    const complete = searchWithin(lower, value) && searchWithin(value + 1, upper);
    this.box.set(column, lower, upper);
    outer.model.setColumnBounds(column, lower, upper);
    return complete;
  }

  /** The nearest whole values in the box, by column. */
  private assignmentOf(x: ArrayLike<number>): Float64Array {
    const values = new Float64Array(this.data.columnCount);
    for (const j of this.columns)
      values[j] = Math.min(Math.max(Math.round(x[j]), this.box.lower[j]), this.box.upper[j]) + 0;
    return values;
  }

  private keyOf(values: Float64Array): string {
    return this.columns.map((j) => values[j]).join();
  }

  private tryAssignment(x: ArrayLike<number>): void {
    const values = this.assignmentOf(x);
    const key = this.keyOf(values);
    if (this.tried.has(key)) return;
    const { continuous, limits, options } = this;
    const { costLimit } = this.data;
    const answer = this.withBounds(values, values, () => {
      const fixed = continuous.solve(limits);
      if (fixed.status === "infeasible" && costLimit)
        this.pending.push({ x: continuous.cheapestPoint(costLimit, limits) });
      return fixed;
    });
    this.interrupted ||= answer.status === "stopped";
    if (answer.status === "stopped") return;
    this.tried.add(key);
    this.pending.push({ x: answer.status === "optimal" ? answer.x : undefined, coneDuals: answer.coneDuals });
    if (answer.status !== "optimal") return;
    this.triedBound = Math.min(this.triedBound, answer.bound);
    if (answer.objective >= (this.best?.objective ?? options.cutoff ?? Infinity)) return;
    const { coneDuals: _, ...best } = answer;
    this.best = best;
    options.onIncumbent?.(best.x.slice(), best.objective);
  }

  /** Solves with other bounds on the integer columns. */
  private withBounds(lower: Float64Array, upper: Float64Array, solve: () => Answer): Answer {
    const { data, columns } = this;
    const own = columns.map((j) => [data.linear.columns.lower[j], data.linear.columns.upper[j]]);
    for (const j of columns) data.setColumnBounds(j, lower[j], upper[j]);
    try {
      return solve();
    } finally {
      for (const [k, j] of columns.entries()) data.setColumnBounds(j, own[k][0], own[k][1]);
    }
  }
}
