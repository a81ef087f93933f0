/**
 * The linear system of a Newton step, [P Aᵀ; A −W²]. On a cone W² = η²·(I + (ρ² − 1)·ppᵀ − (1 − ρ⁻²)·mmᵀ), where
 * ρ = w₀ + ‖w₁‖ and p, m = (1, ±w₁/‖w₁‖)/√2. Each of the two terms of rank one gets an unknown of its own, so a cone
 * of any size stays sparse and the matrix quasi-definite (after Domahidi, Chu and Boyd, 2013). The factor is that of
 * a regularised matrix, and iterative refinement takes the regularisation out again.
 */
import type { SparseMatrix } from "@chancery/core";
import { Ldl } from "../algebra/ldl.js";
import { addMultiple, diagonalOf, entryCount, euclideanNorm, MatrixWriter, maxNorm } from "../algebra/vectors.js";
import type { ConeScaling } from "./cone-scaling.js";
import type { StandardForm } from "./standard-form.js";

const REFINEMENTS = 8;

export class NewtonSystem {
  /** The unknowns are Δx, then Δz, then two for each cone. */
  readonly size: number;
  private readonly offDiagonal: SparseMatrix;
  private readonly diagonal: Float64Array;
  private readonly signs: Int8Array;
  private readonly ldl: Ldl;
  private readonly residual: Float64Array;
  private readonly previous: Float64Array;

  constructor(private readonly form: StandardForm) {
    const { quadratic, matrix, cost, rhs, coneStarts } = form;
    const writer = new MatrixWriter(entryCount(quadratic) + entryCount(matrix) + 2 * (rhs.length - coneStarts[0]));
    for (let j = 0; j < cost.length; j++) {
      for (let k = quadratic.starts[j]; k < quadratic.starts[j + 1]; k++) {
        if (quadratic.indices[k] < j) writer.add(quadratic.indices[k], quadratic.values[k]);
      }
      writer.endLine();
    }
    for (let line = 0; line < rhs.length; line++) {
      for (let k = matrix.starts[line]; k < matrix.starts[line + 1]; k++)
        writer.add(matrix.indices[k], matrix.values[k]);
      writer.endLine();
    }
    const extras = 2 * (coneStarts.length - 1);
    this.size = cost.length + rhs.length + extras;
    this.diagonal = diagonalOf(quadratic, this.size);
    this.signs = new Int8Array(this.size).fill(-1).fill(1, 0, cost.length);
    for (let extra = 0; extra < extras; extra++) {
      const cone = extra >> 1;
      for (let line = coneStarts[cone]; line < coneStarts[cone + 1]; line++) writer.add(cost.length + line, 0);
      writer.endLine();
      const unknown = cost.length + rhs.length + extra;
      this.signs[unknown] = extra % 2 === 0 ? 1 : -1;
      this.diagonal[unknown] = this.signs[unknown];
    }
    this.offDiagonal = writer.build();
    this.ldl = new Ldl(this.offDiagonal, this.signs);
    this.residual = new Float64Array(this.size);
    this.previous = new Float64Array(this.size);
  }

  /** `lineWeights` is W² on the lines before the cones. */
  factor(scaling: ConeScaling, lineWeights: Float64Array, regularisation: number): void {
    const { diagonal, signs } = this;
    const { cost, rhs, coneStarts } = this.form;
    const { starts, values } = this.offDiagonal;
    const { weights, stretches } = scaling;
    for (let line = 0; line < coneStarts[0]; line++) diagonal[cost.length + line] = -lineWeights[line];
    for (let cone = 0; cone < stretches.length; cone++) {
      const head = coneStarts[cone];
      const end = coneStarts[cone + 1];
      diagonal.fill(-(stretches[cone] ** 2), cost.length + head, cost.length + end);
      const tail = euclideanNorm(weights, head + 1, end);
      const rho = weights[head] + tail;
      // ρ² − 1 = 2ρ·‖w₁‖, without cancellation.
      const long = stretches[cone] * Math.sqrt(rho * tail);
      const first = starts[cost.length + rhs.length + 2 * cone];
      for (let k = 0, size = end - head; k < size; k++) {
        values[first + k] = k === 0 || tail === 0 ? long : (long * weights[head + k]) / tail;
        values[first + size + k] = (k === 0 ? 1 : -1) * (values[first + k] / rho);
      }
    }
    const unknowns = cost.length + rhs.length;
    this.ldl.factor(diagonal.map((entry, i) => (i < unknowns ? entry + signs[i] * regularisation : entry)));
  }

  /** Refines until no residual is above `tolerance`, or refining no longer pays. */
  solve(rhs: Float64Array, tolerance: number, solution: Float64Array): void {
    const { residual, previous } = this;
    solution.set(rhs);
    this.ldl.solve(solution);
    let error = this.findResidual(rhs, solution);
    for (let round = 0; round < REFINEMENTS && error > tolerance; round++) {
      previous.set(solution);
      this.ldl.solve(residual);
      addMultiple(solution, 1, residual);
      const next = this.findResidual(rhs, solution);
      if (!(next < 0.9 * error)) solution.set(previous);
      if (!(next < error / 2)) return;
      error = next;
    }
  }

  private findResidual(rhs: Float64Array, solution: Float64Array): number {
    const { residual, diagonal, size } = this;
    const { starts, indices, values } = this.offDiagonal;
    for (let i = 0; i < size; i++) {
      const entry = solution[i];
      let total = rhs[i] - diagonal[i] * entry;
      for (let k = starts[i], end = starts[i + 1]; k < end; k++) {
        const j = indices[k];
        total -= values[k] * solution[j];
        residual[j] -= values[k] * entry;
      }
      residual[i] = total;
    }
    return maxNorm(residual);
  }
}
