import type { ConicProgram } from "../conic-program.js";
import { violationScale } from "../optimality.js";
import type { Constraint } from "./working-set.js";

/** A violation below this, relative, brings no constraint in. */
const FEASIBILITY = 1e-11;

/** Picks the most violated constraint. All rows are scanned only when those violated at the last scan are mended. */
export class Pricing {
  /** By id + the number of variables: the members, and the constraints whose violation is put down to rounding. */
  private readonly passed: Uint8Array;
  private suspects: number[] = [];

  constructor(private readonly program: ConicProgram) {
    this.passed = new Uint8Array(program.lower.length + program.rowLower.length);
  }

  pass(id: number, passed: boolean): void {
    this.passed[id + this.program.lower.length] = passed ? 1 : 0;
  }

  /** Passes over the members, and no others. */
  reset(members: readonly Constraint[]): void {
    this.passed.fill(0);
    for (const { id } of members) this.pass(id, true);
  }

  pick(x: Float64Array): Constraint | undefined {
    const chosen = this.pickAmong(x, this.suspects.length, false);
    return chosen ?? this.pickAmong(x, this.program.rowLower.length, true);
  }

  private pickAmong(x: Float64Array, count: number, everyRow: boolean): Constraint | undefined {
    const { lower, upper, rowLower, rowUpper, rowNorms } = this.program;
    const { starts, indices, values } = this.program.rows;
    const { passed, suspects } = this;
    const violated: number[] = [];
    let worst = 0;
    let id = 0;
    let side = 0;
    for (let j = 0; j < x.length; j++) {
      const excess = Math.max(lower[j] - x[j], x[j] - upper[j]);
      if (excess <= worst || excess <= 0.01 * FEASIBILITY * Math.abs(x[j]) + 1e-14 || passed[~j + x.length]) continue;
      worst = excess;
      id = ~j;
      side = x[j] < lower[j] ? 1 : -1;
    }
    for (let place = 0; place < count; place++) {
      const row = everyRow ? place : suspects[place];
      if (passed[row + x.length] || (rowLower[row] === -Infinity && rowUpper[row] === Infinity)) continue;
      const end = starts[row + 1];
      let activity = 0;
      for (let k = starts[row]; k < end; k++) activity += values[k] * x[indices[k]];
      const excess = Math.max(rowLower[row] - activity, activity - rowUpper[row]);
      if (!(excess > 0)) continue;
      let terms = 0;
      let squares = 0;
      for (let k = starts[row]; k < end; k++) {
        terms += Math.abs(values[k] * x[indices[k]]);
        squares += values[k] * values[k];
      }
      if (excess <= FEASIBILITY * violationScale(activity, rowNorms[row], 10 * terms)) continue;
      violated.push(row);
      const distance = excess / Math.sqrt(squares);
      if (distance <= worst) continue;
      worst = distance;
      id = row;
      side = activity < rowLower[row] ? 1 : -1;
    }
    this.suspects = violated;
    return side === 0 ? undefined : { id, side };
  }
}
