/**
 * Nesterov–Todd scaling (Nesterov and Todd, 1998): the W with Wz = W⁻¹s = λ. On a nonnegative line W = √(s/z). On a
 * second-order cone W = η·[w₀ w₁ᵀ; w₁ I + w₁w₁ᵀ/(1 + w₀)] with w₀² − ‖w₁‖² = 1, and products are those of its Jordan
 * algebra, u∘v = (u·v, u₀v₁ + v₀u₁). Lines of equalities are passed over.
 */
import { euclideanNorm, innerProduct } from "../algebra/vectors.js";
import type { StandardForm } from "./standard-form.js";

/** √(u₀² − ‖u₁‖²), or NaN outside the cone. */
function coneNorm(u: Float64Array, head: number, end: number): number {
  const tail = euclideanNorm(u, head + 1, end);
  return u[head] > tail ? Math.sqrt((u[head] - tail) * (u[head] + tail)) : Number.NaN;
}

export class ConeScaling {
  /** s/z on the nonnegative lines, and w on the cones. */
  readonly weights: Float64Array;
  /** η for each cone. */
  readonly stretches: Float64Array;
  /** The number of complementary pairs. */
  readonly degree: number;
  private readonly lambda: Float64Array;
  private readonly lambdaDeterminants: Float64Array;
  private readonly first: number;
  private readonly starts: Int32Array;

  constructor({ rhs, equalityCount, coneStarts }: StandardForm) {
    this.first = equalityCount;
    this.starts = coneStarts;
    this.weights = new Float64Array(rhs.length);
    this.lambda = new Float64Array(rhs.length);
    this.stretches = new Float64Array(coneStarts.length - 1);
    this.lambdaDeterminants = new Float64Array(coneStarts.length - 1);
    this.degree = coneStarts[0] - equalityCount + coneStarts.length - 1;
  }

  /** False if rounding has put the point on the boundary. */
  update(s: Float64Array, z: Float64Array): boolean {
    const { weights, lambda, starts } = this;
    for (let line = this.first; line < starts[0]; line++) weights[line] = s[line] / z[line];
    for (let cone = 0; cone + 1 < starts.length; cone++) {
      const head = starts[cone];
      const end = starts[cone + 1];
      const sNorm = coneNorm(s, head, end);
      const zNorm = coneNorm(z, head, end);
      if (!(sNorm * zNorm > 0)) return false;
      const gamma = Math.sqrt((1 + Math.max(1, innerProduct(s, z, head, end) / (sNorm * zNorm))) / 2);
      const root = Math.sqrt(sNorm * zNorm);
      const sHead = s[head] / sNorm;
      const zHead = z[head] / zNorm;
      for (let line = head + 1; line < end; line++) {
        const sLine = s[line] / sNorm;
        const zLine = z[line] / zNorm;
        weights[line] = (sLine - zLine) / (2 * gamma);
        lambda[line] = (root * ((gamma + zHead) * sLine + (gamma + sHead) * zLine)) / (sHead + zHead + 2 * gamma);
      }
      weights[head] = Math.sqrt(1 + innerProduct(weights, weights, head + 1, end));
      lambda[head] = root * gamma;
      this.lambdaDeterminants[cone] = sNorm * zNorm;
      this.stretches[cone] = Math.sqrt(sNorm / zNorm);
    }
    return true;
  }

  /**
   * Mehrotra's corrector: out = W·(λ \ (λ∘λ + W⁻¹Δs∘WΔz − target·e)), so that the next direction must satisfy
   * Δs + W²Δz = −out. The two steps are overwritten.
   */
  correct(
    s: Float64Array,
    z: Float64Array,
    ds: Float64Array,
    dz: Float64Array,
    target: number,
    out: Float64Array,
  ): void {
    const { starts, lambda } = this;
    for (let line = this.first; line < starts[0]; line++)
      out[line] = s[line] + (ds[line] * dz[line] - target) / z[line];
    for (let cone = 0; cone + 1 < starts.length; cone++) {
      const head = starts[cone];
      const end = starts[cone + 1];
      this.applyToCone(cone, ds, -1);
      this.applyToCone(cone, dz, 1);
      const product = innerProduct(ds, dz, head, end) - target;
      for (let line = head + 1; line < end; line++) out[line] = ds[head] * dz[line] + dz[head] * ds[line];
      out[head] = (lambda[head] * product - innerProduct(lambda, out, head + 1, end)) / this.lambdaDeterminants[cone];
      for (let line = head + 1; line < end; line++) out[line] = (out[line] - out[head] * lambda[line]) / lambda[head];
      this.applyToCone(cone, out, 1);
      for (let line = head; line < end; line++) out[line] += s[line];
    }
  }

  /** The longest step from an interior point that stays in the cones. */
  longestStep(u: Float64Array, du: Float64Array): number {
    const { starts } = this;
    let rate = 0;
    for (let line = this.first; line < starts[0]; line++) rate = Math.max(rate, -du[line] / u[line]);
    for (let cone = 0; cone + 1 < starts.length; cone++) {
      // The step, seen through the map of the cone that takes u to (1, 0).
      const head = starts[cone];
      const end = starts[cone + 1];
      const norm = coneNorm(u, head, end);
      const along = (u[head] * du[head] - innerProduct(u, du, head + 1, end)) / norm;
      const factor = (along + du[head]) / (u[head] + norm);
      let across = 0;
      for (let line = head + 1; line < end; line++) across += (du[line] - factor * u[line]) ** 2;
      rate = Math.max(rate, (Math.sqrt(across) - along) / norm);
    }
    return 1 / rate;
  }

  /** Multiplies one cone's part of u by W, or with a power of −1 by its inverse. */
  private applyToCone(cone: number, u: Float64Array, power: 1 | -1): void {
    const { weights } = this;
    const head = this.starts[cone];
    const end = this.starts[cone + 1];
    const stretch = power > 0 ? this.stretches[cone] : 1 / this.stretches[cone];
    const tail = innerProduct(weights, u, head + 1, end);
    const factor = power * u[head] + tail / (1 + weights[head]);
    u[head] = stretch * (weights[head] * u[head] + power * tail);
    for (let line = head + 1; line < end; line++) u[line] = stretch * (u[line] + factor * weights[line]);
  }
}
