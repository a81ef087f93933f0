/**
 * A linear relaxation of a convex model, with its integrality, on the backend. Curved terms are split into terms of one
 * variable, so that tangents taken at different points combine (Tawarmalani and Sahinidis, 2005; Vielma, Dunning,
 * Huchette and Lubin, 2017):
 *
 *   ½xᵀQx = unit·Σ tₖ with w = Fx/√unit, FᵀF = Q, and tₖ ≥ a·wₖ − ½a² for any a;
 *   head ≥ ‖m‖ as head ≥ Σ pᵢ, with pᵢ ≥ 2γ·mᵢ − γ²·head for any γ.
 */
import type { SparseMatrix } from "@chancery/core";
import { matrixRow, rowActivity, sparsify } from "@chancery/core/internal";
import type { Model, OptimalSolution } from "@chancery/lp";
import { largestSize, powerOfTwo } from "@chancery/lp/internal";
import type { ConvexData } from "./convex-data.js";

/** The units make each tₖ and the objective about this large, far above the backend's absolute tolerances. */
const TYPICAL_TERM = 100;
const TYPICAL_OBJECTIVE = 1e3;
/** The first tangents, about the relaxation's w. */
const FIRST_OFFSETS = [0, -2, 2, -6, 6, -18, 18];
/** A tangent this near to one that is there adds nothing. */
const SAME_TANGENT = 2e-4;
const SAME_SLOPE = 1e-6;

export class PolyhedralModel {
  /** The model's objective is the convex one times this. */
  readonly scale: number;
  private readonly unit: number;
  /** The columns of w, which those of t follow. */
  private readonly firstTerm: number;
  private readonly termCount: number;
  /** The points of the tangents so far, for each term and then for each member of a cone. */
  private readonly tangents: number[][];
  private readonly firstShare: number;

  constructor(
    readonly model: Model,
    private readonly data: ConvexData,
    private readonly factor: SparseMatrix | undefined,
    relaxation: OptimalSolution,
  ) {
    const { linear, columnCount, rowCount, weight, costLimit } = data;
    const size = Math.max(data.curvatureAt(relaxation.x), this.smallCurvature()) || 1;
    this.termCount = factor ? factor.starts.length - 1 : 0;
    this.unit = size / (TYPICAL_TERM * Math.max(1, this.termCount));
    const objectiveSize = Math.max(Math.abs(relaxation.objective), factor ? weight * size : 0);
    this.scale = powerOfTwo(
      TYPICAL_OBJECTIVE / (Math.max(objectiveSize, 1e-3 * largestSize(linear.cost, columnCount)) || 1),
    );
    model.addColumns({
      cost: linear.cost.slice(0, columnCount).map((cost) => cost * this.scale),
      lower: linear.columns.lower.subarray(0, columnCount),
      upper: linear.columns.upper.subarray(0, columnCount),
      integer: linear.integer.subarray(0, columnCount),
    });
    const { lower, upper } = linear.rows;
    model.addRows({ matrix: data.matrix, lower: lower.subarray(0, rowCount), upper: upper.subarray(0, rowCount) });

    this.firstTerm = this.addColumns(this.termCount, 0, -Infinity);
    this.addColumns(this.termCount, this.scale * weight * this.unit, 0);
    this.firstShare = model.columnCount;
    for (let term = 0; factor && term < this.termCount; term++) {
      const { indices, values } = matrixRow(factor, term);
      const scaled = Array.from(values, (value) => value / Math.sqrt(this.unit));
      model.addRow({ indices: [...Array.from(indices), this.firstTerm + term], values: [...scaled, -1] }, 0, 0);
    }
    if (costLimit) {
      const divisor =
        Math.max(Math.abs(costLimit.limit), size, 1e-3 * largestSize(costLimit.linear)) / TYPICAL_OBJECTIVE;
      this.addCostRow(costLimit.linear, 1, 1 / divisor, -Infinity, costLimit.limit);
    }
    for (const { head, members } of data.cones) {
      const first = this.addColumns(members.length, 0, 0);
      const shares = Array.from(members, (_, i) => first + i);
      model.addRow({ indices: [head, ...shares], values: [1, ...shares.map(() => -1)] }, 0, Infinity);
    }
    this.tangents = Array.from({ length: model.columnCount - this.firstShare + this.termCount }, () => [0]);

    for (const offset of FIRST_OFFSETS) this.cutTerms(relaxation.x, offset);
    for (const sign of [-1, 1]) {
      this.cutCones((members) => Float64Array.from(members, () => sign));
      this.cutCones((members) => Float64Array.from(members, () => sign / Math.sqrt(members.length)));
    }
  }

  /** Tangents of all curved terms at x. */
  cutAt(x: Float64Array): void {
    this.cutTerms(x, 0);
    this.cutCones((members) => unitVector(Float64Array.from(members, (column) => x[column])));
  }

  /** The tangents that the multipliers of the cones stand for, which hold also where a cone's point is its tip. */
  cutByDuals(coneDuals: Float64Array): void {
    this.cutCones((members, line) => unitVector(coneDuals.slice(line + 1, line + 1 + members.length).map((z) => -z)));
  }

  /** Keeps the objective at or above a value that is known to be a bound. */
  addFloor(bound: number): void {
    const { linear, columnCount, weight } = this.data;
    this.addCostRow(linear.cost.subarray(0, columnCount), weight, this.scale, bound, Infinity);
  }

  /** ½xᵀQx after a small move, for when the relaxation's value is near 0 and says nothing about units. */
  private smallCurvature(): number {
    const { factor, data } = this;
    if (!factor) return 0;
    const { lower, upper } = data.linear.columns;
    let total = 0;
    factor.indices.forEach((j, k) => {
      total += (factor.values[k] * Math.min(1, upper[j] - lower[j])) ** 2;
    });
    return (1e-2 * total) / (factor.starts.length - 1);
  }

  private addColumns(count: number, cost: number, lower: number): number {
    const filled = (value: number): Float64Array => new Float64Array(count).fill(value);
    return this.model.addColumns({ cost: filled(cost), lower: filled(lower), upper: filled(Infinity) });
  }

  private addCostRow(linear: Float64Array, weight: number, scale: number, lower: number, upper: number): void {
    const row = sparsify(linear.map((value) => value * scale));
    for (let term = 0; term < this.termCount; term++) {
      row.indices.push(this.firstTerm + this.termCount + term);
      row.values.push(scale * weight * this.unit);
    }
    this.model.addRow(row, lower * scale, upper * scale);
  }

  /** Records a tangent, unless there is one as good. */
  private isNew(slot: number, point: number, near: number): boolean {
    const known = this.tangents[slot];
    if (known.some((other) => Math.abs(other - point) <= near)) return false;
    known.push(point);
    return true;
  }

  private cutTerms(x: Float64Array, offset: number): void {
    const { factor } = this;
    const root = Math.sqrt(this.unit);
    for (let term = 0; factor && term < this.termCount; term++) {
      const point = rowActivity(factor, term, x) / root + offset;
      const first = factor.starts[term];
      if (factor.starts[term + 1] > first + 1 || !this.data.linear.integer[factor.indices[first]]) {
        this.addChord(term, point, point);
        continue;
      }
      // In one integer variable the chords between neighbouring values are valid, and tighter.
      const step = factor.values[first] / root;
      const whole = Math.round(point / step);
      for (const next of [whole - 1, whole + 1]) this.addChord(term, whole * step, next * step);
    }
  }

  private addChord(term: number, from: number, to: number): void {
    if (!this.isNew(term, (from + to) / 2, SAME_TANGENT)) return;
    const indices = [this.firstTerm + this.termCount + term, this.firstTerm + term];
    this.model.addRow({ indices, values: [1, -(from + to) / 2] }, (-from * to) / 2, Infinity);
  }

  /** `slopes` gives γ for each member of a cone, whose head is at `line` among the multipliers. */
  private cutCones(slopes: (members: Int32Array, line: number) => Float64Array): void {
    let share = 0;
    this.data.cones.forEach(({ head, members }, cone) => {
      slopes(members, share + cone).forEach((slope, i) => {
        if (Math.abs(slope) < 1e-4 || !this.isNew(this.termCount + share + i, slope, SAME_SLOPE)) return;
        const indices = [this.firstShare + share + i, members[i], head];
        this.model.addRow({ indices, values: [1, -2 * slope, slope * slope] }, 0, Infinity);
      });
      share += members.length;
    });
  }
}

function unitVector(vector: Float64Array): Float64Array {
  const length = Math.sqrt(vector.reduce((total, value) => total + value * value, 0));
  return length > 0 ? vector.map((value) => value / length) : vector;
}
