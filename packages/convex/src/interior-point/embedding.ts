/**
 * The homogeneous embedding of a conic program with a quadratic objective (Andersen and Ye, 1999; Goulart and Chen,
 * 2024), followed by predictor–corrector steps (Mehrotra, 1992):
 *
 *   Px + Aᵀz + qτ = 0,   Ax + s = bτ,   q·x + b·z + xᵀPx/τ + κ = 0,   s∘z = 0,   τκ = 0.
 *
 * If τ stays positive, x/τ and z/τ tend to an optimum; if κ does, z or x tends to a certificate. A direction is written
 * as a stretch of the current point plus a change, so every right-hand side is a residual. The regularisation then
 * acts as a proximal term about the current point, and Δτ comes without cancellation.
 */
import { rowActivity } from "@chancery/core/internal";
import { addMultiple, addTransposed, euclideanNorm, innerProduct, maxNorm } from "../algebra/vectors.js";
import { ConeScaling } from "./cone-scaling.js";
import { NewtonSystem } from "./newton-system.js";
import type { StandardForm } from "./standard-form.js";

const STEP_SHARE = 0.99;
const LEAST_STEP = 1e-7;

export class Embedding {
  readonly x: Float64Array;
  readonly s: Float64Array;
  readonly z: Float64Array;
  tau = 1;
  kappa = 1;
  readonly scaling: ConeScaling;
  readonly system: NewtonSystem;
  /** −(Px + Aᵀz + qτ), then Ax + s − bτ, laid out as the unknowns of the system. */
  private readonly residual: Float64Array;
  private readonly rhs: Float64Array;
  /** The change for each unit of Δτ, beyond the stretch. */
  private readonly perTau: Float64Array;
  private readonly change: Float64Array;
  private readonly ds: Float64Array;
  private readonly dz: Float64Array;
  private dTau = 0;
  private dKappa = 0;

  constructor(
    readonly form: StandardForm,
    private readonly regularisation: number,
  ) {
    const { cost, rhs, equalityCount, coneStarts } = form;
    this.scaling = new ConeScaling(form);
    this.system = new NewtonSystem(form);
    this.x = new Float64Array(cost.length);
    this.s = new Float64Array(rhs.length);
    this.z = new Float64Array(rhs.length);
    this.ds = new Float64Array(rhs.length);
    this.dz = new Float64Array(rhs.length);
    this.residual = new Float64Array(this.system.size);
    this.rhs = new Float64Array(this.system.size);
    this.perTau = new Float64Array(this.system.size);
    this.change = new Float64Array(this.system.size);
    // A loose line starts satisfied and with a small multiplier, so that a far bound does not set the scale.
    const startLine = (line: number, slack: number): void => {
      this.s[line] = Math.max(1, slack);
      this.z[line] = 1 / this.s[line];
    };
    for (let line = equalityCount; line < coneStarts[0]; line++) startLine(line, rhs[line]);
    for (let cone = 0; cone + 1 < coneStarts.length; cone++) {
      const head = coneStarts[cone];
      startLine(head, rhs[head] - euclideanNorm(rhs, head + 1, coneStarts[cone + 1]));
    }
  }

  /** The mean of the complementary products. */
  get mu(): number {
    return (innerProduct(this.s, this.z) + this.tau * this.kappa) / (this.scaling.degree + 1);
  }

  /** False when no more progress can be made. */
  step(): boolean {
    const { x, s, z, ds, dz, tau, kappa, scaling, system, residual, rhs, mu } = this;
    if (!scaling.update(s, z)) return false;
    this.findResidual();
    system.factor(scaling, scaling.weights, this.regularisation);
    const tolerance = 1e-5 * Math.max(maxNorm(residual), Math.min(mu, 1));
    for (let j = 0; j < x.length; j++) rhs[j] = residual[j] / tau;
    for (let line = 0; line < s.length; line++) rhs[x.length + line] = (2 * s[line] - residual[x.length + line]) / tau;
    system.solve(rhs, tolerance / tau, this.perTau);

    const predicted = Math.min(1, this.findDirection(1, s, tau * kappa, tolerance));
    const centring = (1 - predicted) ** 3;
    const shift = new Float64Array(s.length);
    scaling.correct(s, z, ds, dz, centring * mu, shift);
    const product = tau * kappa + this.dTau * this.dKappa - centring * mu;
    let length = Math.min(1, STEP_SHARE * this.findDirection(1 - centring, shift, product, tolerance));
    if (!(length > 0.1)) {
      // The second-order term misleads far from the central path: leave it out, and centre more.
      scaling.correct(s, z, ds.fill(0), dz.fill(0), 0.5 * mu, shift);
      length = Math.min(1, 0.9 * this.findDirection(0.5, shift, tau * kappa - 0.5 * mu, tolerance));
    }
    if (!(length > LEAST_STEP) || !Number.isFinite(maxNorm(this.change))) return false;
    for (let j = 0; j < x.length; j++) x[j] += length * (this.change[j] + (x[j] * this.dTau) / tau);
    addMultiple(s, length, ds);
    addMultiple(z, length, dz);
    this.tau += length * this.dTau;
    this.kappa += length * this.dKappa;
    return true;
  }

  private findResidual(): void {
    const { x, s, z, tau, residual } = this;
    const { quadratic, cost, matrix, rhs } = this.form;
    for (let j = 0; j < x.length; j++) residual[j] = -cost[j] * tau;
    addTransposed(residual, -1, quadratic, x);
    addTransposed(residual, -1, matrix, z);
    for (let line = 0; line < s.length; line++) {
      residual[x.length + line] = rowActivity(matrix, line, x) + s[line] - rhs[line] * tau;
    }
  }

  /**
   * The direction that removes `share` of the residuals, with Δs + W²Δz = −shift and κΔτ + τΔκ = −product.
   * Returns the longest step along it.
   */
  private findDirection(share: number, shift: Float64Array, product: number, tolerance: number): number {
    const { x, s, z, ds, dz, tau, kappa, scaling, residual, rhs, change, perTau } = this;
    const { equalityCount, coneStarts, matrix } = this.form;
    const columns = x.length;
    for (let j = 0; j < columns; j++) rhs[j] = share * residual[j];
    for (let line = 0; line < s.length; line++) rhs[columns + line] = shift[line] - share * residual[columns + line];
    this.system.solve(rhs, tolerance, change);

    const gap = innerProduct(s, z);
    const numerator = share * (gap + tau * kappa) - product - innerProduct(z, shift) - innerProduct(residual, change);
    const dTau = numerator / (kappa + Math.max(0, gap / tau + innerProduct(residual, perTau)));
    addMultiple(change, dTau, perTau);
    for (let line = 0; line < s.length; line++) dz[line] = change[columns + line] + (z[line] * dTau) / tau;
    for (let line = equalityCount; line < coneStarts[0]; line++)
      ds[line] = -shift[line] - scaling.weights[line] * dz[line];
    // W² magnifies errors on a cone, so there Δs comes from the linear equation.
    for (let line = coneStarts[0]; line < s.length; line++) {
      const left = residual[columns + line];
      ds[line] = ((s[line] - left) * dTau) / tau - share * left - rowActivity(matrix, line, change);
    }
    this.dTau = dTau;
    this.dKappa = -(product + kappa * dTau) / tau;
    const rate = Math.max(0, -dTau / tau, -this.dKappa / kappa);
    return Math.min(1 / rate, scaling.longestStep(s, ds), scaling.longestStep(z, dz));
  }
}
