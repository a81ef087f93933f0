/**
 * The dual active-set method of Goldfarb and Idnani (1983), from any working set. It solves for the members as
 * equalities, drops those whose multiplier has the wrong sign, and then brings in violated constraints one at a time
 * while the multipliers keep their signs. Where Q is singular it minimises f(x) + ½ Σ εⱼ(xⱼ − centreⱼ)², moves the
 * centre there and repeats: the proximal-point method (Rockafellar, 1976), which ends once the members are right.
 */
import { addMultiple, addTransposed, maxNorm } from "../algebra/vectors.js";
import type { Budget } from "../budget.js";
import { verifyInfeasible, verifyUnbounded } from "../certificates.js";
import type { ConicProgram } from "../conic-program.js";
import { assess, errorOf, violationScale } from "../optimality.js";
import type { ConvexOptimum, Outcome } from "../program.js";
import type { Normal } from "./factors.js";
import { Pricing } from "./pricing.js";
import { type Constraint, isEquality, normalOf, sideOf, type WorkingSet } from "./working-set.js";

const PROXIMAL_ROUNDS = 12;
const SETTLING_ROUNDS = 8;
/** As a multiple of the error that is accepted. */
const GOAL = 1e-3;
/** A dependent constraint that is violated by less than this, relative, is so by rounding. */
const ROUNDING = 1e-9;
const NO_CONES = new Float64Array(0);
const FAILED: Outcome = { status: "failed" };

function activityOf({ indices, values }: Normal, x: Float64Array): number {
  let total = 0;
  for (let k = 0; k < indices.length; k++) total += values[k] * x[indices[k]];
  return total;
}

export class DualMethod {
  private readonly centre: Float64Array;
  private readonly pricing: Pricing;
  private readonly projected: Float64Array;
  private readonly move: Float64Array;
  private readonly rates: Float64Array;
  /** Beyond this the method is taken to cycle. */
  private readonly lastStep: number;

  /** `x` is the first centre, and is moved to the answer. */
  constructor(
    private readonly program: ConicProgram,
    private readonly set: WorkingSet,
    private readonly x: Float64Array,
    private readonly budget: Budget,
  ) {
    this.centre = x.slice();
    this.pricing = new Pricing(program);
    this.projected = new Float64Array(x.length);
    this.move = new Float64Array(x.length);
    this.rates = new Float64Array(x.length);
    this.lastStep = budget.activeSetSteps + 200 + 40 * x.length + 2 * program.rowLower.length;
  }

  solve(): Outcome {
    const { program, x, centre } = this;
    const { weights } = this.set;
    const rounds = maxNorm(weights) > 0 ? PROXIMAL_ROUNDS : 2;
    let best: ConvexOptimum | undefined;
    for (let round = 0; round < rounds; round++) {
      const ended = this.minimise();
      if (ended) return ended;
      const step = x.map((value, j) => value - centre[j]);
      centre.set(x);
      const pull = maxNorm(step.map((change, j) => change * weights[j]));
      if (round === 0 && pull > 1e-12 * maxNorm(program.cost) && rounds > 2) continue;
      const answer = assess(program, { x: x.slice(), rowDuals: this.rowDuals(), coneDuals: NO_CONES });
      const error = errorOf(answer);
      if (error <= GOAL) return answer;
      if (best && errorOf(best) <= 1 && error > errorOf(best) / 2) break;
      if (!best || error < errorOf(best)) best = answer;
      const unbounded = error > 1 ? verifyUnbounded(program, step) : undefined;
      if (unbounded) return unbounded;
    }
    return best && errorOf(best) <= 1 ? best : FAILED;
  }

  /** Minimises about the centre. Returns only what ends the solve. */
  private minimise(): Outcome | undefined {
    const { pricing, x } = this;
    for (let round = 0; round < SETTLING_ROUNDS; round++) {
      this.settle();
      this.dropWrongSigns();
      pricing.reset(this.set.members);
      const before = this.set.age;
      for (let violated = pricing.pick(x); violated; violated = pricing.pick(x)) {
        if (this.budget.exhausted()) return { status: "stopped" };
        const ended = this.budget.activeSetSteps > this.lastStep ? FAILED : this.bringIn(violated);
        if (ended) return ended;
      }
      if (this.set.age === before) return undefined;
    }
    this.settle();
    return undefined;
  }

  /** Solves for the members as equalities, by corrections to x and the multipliers, so that no error builds up. */
  private settle(): void {
    const { program, x, centre, projected, move, rates } = this;
    const { members, factors, weights } = this.set;
    for (let pass = 0; pass < 3; pass++) {
      for (let j = 0; j < x.length; j++) move[j] = weights[j] * (centre[j] - x[j]) - program.cost[j];
      addTransposed(move, -1, program.quadratic, x);
      members.forEach(({ id, side, normal, multiplier }, place) => {
        for (let k = 0; k < normal.indices.length; k++) move[normal.indices[k]] += multiplier * normal.values[k];
        rates[place] = sideOf(program, id, side) - activityOf(normal, x);
      });
      factors.projectDense(move, projected);
      factors.solveTransposed(rates);
      for (let place = 0; place < members.length; place++) {
        const along = rates[place];
        rates[place] -= projected[place];
        projected[place] = along;
      }
      factors.combine(projected, 0, move);
      factors.solveTriangle(rates);
      addMultiple(x, 1, move);
      members.forEach((member, place) => {
        member.multiplier += rates[place];
        if (member.id < 0) x[~member.id] = sideOf(program, member.id, member.side);
      });
      if (maxNorm(move) <= 1e-6 * maxNorm(x)) return;
    }
  }

  private dropWrongSigns(): void {
    const { program, set, x, projected, move } = this;
    const { members, factors } = set;
    const sizeOf = (id: number): number => (id < 0 ? 1 : program.rowNorms[id]);
    let dropped = false;
    for (;;) {
      let worst = -1;
      let most = 0;
      let largest = 0;
      members.forEach((member, place) => {
        if (isEquality(program, member.id)) member.side = member.multiplier < 0 ? -1 : 1;
        const force = member.side * member.multiplier * sizeOf(member.id);
        largest = Math.max(largest, force);
        if (force >= most) return;
        most = force;
        worst = place;
      });
      if (most >= -1e-15 * largest) break;
      const { normal, multiplier } = members[worst];
      set.remove(worst);
      this.budget.activeSetSteps++;
      set.findMove(normal, projected, move);
      factors.solveTriangle(projected);
      addMultiple(x, -multiplier, move);
      for (let place = 0; place < members.length; place++) members[place].multiplier += multiplier * projected[place];
      dropped = true;
    }
    if (dropped) this.settle();
  }

  /** Raises the multiplier of a violated constraint until it holds. Members whose multiplier reaches 0 leave. */
  private bringIn({ id, side }: Constraint): Outcome | undefined {
    const { program, set, x, projected, move, rates } = this;
    const { members } = set;
    const normal = normalOf(program, id);
    const target = sideOf(program, id, side);
    let multiplier = 0;
    this.pricing.pass(id, true);
    for (;;) {
      this.budget.activeSetSteps++;
      const room = set.findMove(normal, projected, move);
      rates.set(projected);
      set.factors.solveTriangle(rates);
      const violation = side * (target - activityOf(normal, x));
      if (room === 0 && multiplier === 0 && this.holdsByMembers(id, side)) return undefined;
      const { blocking, limit } = this.findBlocking(side);
      const full = room > 0 ? Math.max(0, violation) / room ** 2 : Infinity;
      const length = Math.min(full, limit);
      if (!(length < Infinity)) return this.proveInfeasible(id, side);
      if (room > 0) addMultiple(x, side * length, move);
      for (let place = 0; place < members.length; place++) members[place].multiplier -= side * length * rates[place];
      multiplier += side * length;
      if (full <= limit) {
        set.append({ id, side, normal, multiplier }, projected, move);
        return undefined;
      }
      this.pricing.pass(members[blocking].id, false);
      set.remove(blocking);
    }
  }

  /** For a normal that is `rates` times those of the members: whether their sides satisfy it, whatever x has drifted to. */
  private holdsByMembers(id: number, side: number): boolean {
    const { program, rates } = this;
    const target = sideOf(program, id, side);
    let implied = 0;
    let terms = 0;
    this.set.members.forEach((member, place) => {
      const term = rates[place] * sideOf(program, member.id, member.side);
      implied += term;
      terms += Math.abs(term);
    });
    return side * (target - implied) <= ROUNDING * violationScale(target, id < 0 ? 1 : program.rowNorms[id], terms);
  }

  private findBlocking(side: number): { blocking: number; limit: number } {
    const { program, rates } = this;
    const { members } = this.set;
    const sizeOf = (place: number): number => (members[place].id < 0 ? 1 : program.rowNorms[members[place].id]);
    let largest = 0;
    for (let place = 0; place < members.length; place++)
      largest = Math.max(largest, Math.abs(rates[place]) * sizeOf(place));
    let blocking = -1;
    let limit = Infinity;
    members.forEach((member, place) => {
      const fall = side * member.side * rates[place];
      if (fall * sizeOf(place) <= 1e-12 * largest || isEquality(program, member.id)) return;
      const ratio = Math.max(0, member.side * member.multiplier) / fall;
      if (ratio >= limit) return;
      limit = ratio;
      blocking = place;
    });
    return { blocking, limit };
  }

  private proveInfeasible(id: number, side: number): Outcome {
    const weights = new Float64Array(this.program.rowLower.length);
    if (id >= 0) weights[id] = side;
    this.set.members.forEach((member, place) => {
      if (member.id >= 0) weights[member.id] = -side * this.rates[place];
    });
    return verifyInfeasible(this.program, weights, NO_CONES) ?? FAILED;
  }

  private rowDuals(): Float64Array {
    const duals = new Float64Array(this.program.rowLower.length);
    for (const { id, side, multiplier } of this.set.members) {
      if (id >= 0 && (side * multiplier > 0 || isEquality(this.program, id))) duals[id] = multiplier;
    }
    return duals;
  }
}
