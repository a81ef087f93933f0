/** The constraints held as equalities, with their multipliers and factors, from one program to the next. */
import { euclideanNorm } from "../algebra/vectors.js";
import type { ConicProgram } from "../conic-program.js";
import { Factors, type Normal } from "./factors.js";
import { denseHessian, linearWeights, proximalWeights } from "./metric.js";

/** A normal depends on the active ones if no more than this share of it is left beside them. */
const DEPENDENT = 1e-10;
const ONE = Float64Array.of(1);

/** A row by its index, or the bounds of variable j as ~j; `side` is +1 for the lower side and −1 for the upper. */
export interface Constraint {
  id: number;
  side: number;
}

export interface Member extends Constraint {
  readonly normal: Normal;
  multiplier: number;
}

export function sideOf(program: ConicProgram, id: number, side: number): number {
  if (id < 0) return side > 0 ? program.lower[~id] : program.upper[~id];
  return side > 0 ? program.rowLower[id] : program.rowUpper[id];
}

export function isEquality(program: ConicProgram, id: number): boolean {
  return sideOf(program, id, 1) === sideOf(program, id, -1);
}

export function normalOf({ rows }: ConicProgram, id: number): Normal {
  if (id < 0) return { indices: Int32Array.of(~id), values: ONE };
  const [start, end] = [rows.starts[id], rows.starts[id + 1]];
  return { indices: rows.indices.slice(start, end), values: rows.values.slice(start, end) };
}

export class WorkingSet {
  readonly members: Member[] = [];
  readonly factors: Factors;
  /** The proximal weight of each variable. */
  weights: Float64Array;
  /** Updates since the factors were made. */
  age = 0;

  constructor(
    program: ConicProgram,
    private readonly share: number,
  ) {
    this.weights = proximalWeights(program, share);
    this.factors = new Factors(denseHessian(program, this.weights));
  }

  /**
   * Takes in a program with the same Hessian and at least as many variables, and makes the members those of `wanted`
   * that exist and are independent. A member whose row has changed is taken out and put in anew.
   */
  adapt(program: ConicProgram, wanted: readonly Constraint[]): void {
    const { members, factors } = this;
    const size = program.cost.length;
    if (size > factors.size) {
      const weights = linearWeights(program, this.share);
      weights.set(this.weights);
      this.weights = weights;
      while (factors.size < size) factors.addVariable(weights[factors.size]);
    }
    const missing = new Map<number, number>();
    for (const { id, side } of wanted) if (Number.isFinite(sideOf(program, id, side))) missing.set(id, side);
    for (let place = members.length - 1; place >= 0; place--) {
      const member = members[place];
      const side = missing.get(member.id);
      if (side === undefined || !isUnchanged(program, member)) {
        this.remove(place);
        continue;
      }
      member.side = side;
      missing.delete(member.id);
    }
    if (missing.size === 0) return;
    const projected = new Float64Array(size);
    const move = new Float64Array(size);
    for (const [id, side] of missing) {
      const normal = normalOf(program, id);
      if (this.findMove(normal, projected, move) > 1e4 * DEPENDENT * euclideanNorm(projected, 0, size)) {
        this.append({ id, side, normal, multiplier: 0 }, projected, move);
      }
    }
  }

  /**
   * The move of x for each unit of multiplier on a new normal. Returns the root of the change that it makes in the
   * normal's own activity, which is 0 if the members leave no room for one.
   */
  findMove(normal: Normal, projected: Float64Array, move: Float64Array): number {
    const { factors, members } = this;
    factors.project(normal, projected);
    factors.combine(projected, members.length, move);
    const room = euclideanNorm(projected, members.length, factors.size);
    return room > DEPENDENT * euclideanNorm(projected, 0, factors.size) ? room : 0;
  }

  /** Follows `findMove` for the member's normal. */
  append(member: Member, projected: Float64Array, move: Float64Array): void {
    this.factors.append(projected, move);
    this.members.push(member);
    this.age++;
  }

  remove(place: number): void {
    this.factors.remove(place);
    this.members.splice(place, 1);
    this.age++;
  }
}

function isUnchanged({ rows }: ConicProgram, { id, normal }: Member): boolean {
  if (id < 0) return true;
  const start = rows.starts[id];
  if (rows.starts[id + 1] - start !== normal.indices.length) return false;
  for (let k = 0; k < normal.indices.length; k++) {
    if (rows.indices[start + k] !== normal.indices[k] || rows.values[start + k] !== normal.values[k]) return false;
  }
  return true;
}
