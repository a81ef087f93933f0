/**
 * From an interior point near the optimum to one on its face (after Ye, 1992). The lines whose multiplier exceeds their
 * slack are held as equalities and the others left out. By the same test on its eigenvalues, a cone is held at its
 * tip, held on its surface, or left out. Then full Newton steps are taken: one is exact for a quadratic program, and
 * on a surface they converge quadratically. Lines that were guessed wrongly change sides, and the steps start again.
 */
import { addTransposed, euclideanNorm, multiply } from "../algebra/vectors.js";
import { assess, errorOf } from "../optimality.js";
import type { ConvexOptimum } from "../program.js";
import { ConeScaling } from "./cone-scaling.js";
import type { Embedding } from "./embedding.js";
import { toCandidate } from "./standard-form.js";

const ROUNDS = 5;
/** The W² of what is left out. */
const LEFT_OUT = 1e40;
/** How far inside a surface the pair lies whose scaling stands for the surface's curvature. */
const INSIDE = 1e-10;
const REGULARISATION = 1e-8;
const WRONG_SIDE = 1e-12;

type Place = "tip" | "surface" | "inside";

/** The best of the answers tried, which need not pass. It stops at one with an error of `goal` or less. */
export function polish(embedding: Embedding, goal: number): ConvexOptimum | undefined {
  const face = new Face(embedding);
  let best: ConvexOptimum | undefined;
  for (let round = 0; round < ROUNDS; round++) {
    const answer = face.step();
    if (!answer) break;
    const gained = !best || errorOf(answer) < errorOf(best);
    if (gained) best = answer;
    if (errorOf(answer) <= goal || !(face.changeSides() || (gained && face.isCurved))) break;
  }
  return best;
}

class Face {
  private readonly held: Uint8Array;
  private readonly places: Place[] = [];
  private readonly scaling: ConeScaling;
  private x: Float64Array = new Float64Array(0);
  private s: Float64Array = new Float64Array(0);
  private z: Float64Array = new Float64Array(0);

  constructor(private readonly embedding: Embedding) {
    const { form, s, z } = embedding;
    const { equalityCount, coneStarts } = form;
    this.scaling = new ConeScaling(form);
    this.held = new Uint8Array(coneStarts[0]).map((_, line) => (line < equalityCount || z[line] > s[line] ? 1 : 0));
    for (let cone = 0; cone + 1 < coneStarts.length; cone++) {
      const head = coneStarts[cone];
      const sTail = euclideanNorm(s, head + 1, coneStarts[cone + 1]);
      const zTail = euclideanNorm(z, head + 1, coneStarts[cone + 1]);
      if (s[head] + sTail <= z[head] - zTail) this.places.push("tip");
      else this.places.push(z[head] + zTail <= s[head] - sTail ? "inside" : "surface");
    }
    this.restart();
  }

  get isCurved(): boolean {
    return this.places.includes("surface");
  }

  /** Undefined if the last step left a surface behind. */
  step(): ConvexOptimum | undefined {
    const { x, s, z, held } = this;
    const { form, system } = this.embedding;
    const counts = new Uint8Array(z.length);
    counts.set(held);
    s.fill(0, 0, held.length);
    if (!this.alignCones(counts)) return undefined;
    for (let line = 0; line < z.length; line++) if (!counts[line]) z[line] = 0;
    system.factor(
      this.scaling,
      Float64Array.from(held, (flag) => (flag ? 0 : LEFT_OUT)),
      REGULARISATION,
    );

    const rhs = new Float64Array(system.size);
    const change = new Float64Array(system.size);
    for (let j = 0; j < x.length; j++) rhs[j] = -form.cost[j];
    addTransposed(rhs, -1, form.quadratic, x);
    addTransposed(rhs, -1, form.matrix, z);
    this.slacks().forEach((slack, line) => {
      if (counts[line]) rhs[x.length + line] = slack - s[line];
    });
    system.solve(rhs, 1e-17, change);
    for (let j = 0; j < x.length; j++) x[j] += change[j];
    for (let line = 0; line < z.length; line++) if (counts[line]) z[line] += change[x.length + line];
    s.set(this.slacks());
    return assess(form.program, toCandidate(form, x, z, 1, held));
  }

  /** Whether any line or cone was on the wrong side. */
  changeSides(): boolean {
    const { s, z, held, places } = this;
    const { equalityCount, coneStarts } = this.embedding.form;
    let changed = false;
    for (let line = equalityCount; line < held.length; line++) {
      if ((held[line] ? z[line] : s[line]) >= -WRONG_SIDE) continue;
      held[line] ^= 1;
      changed = true;
    }
    places.forEach((place, cone) => {
      const head = coneStarts[cone];
      const depth = (u: Float64Array): number => u[head] - euclideanNorm(u, head + 1, coneStarts[cone + 1]);
      if (place !== "surface" && depth(place === "tip" ? z : s) < -WRONG_SIDE) places[cone] = "surface";
      if (place === "surface" && Math.min(s[head], z[head]) <= 0) places[cone] = z[head] <= 0 ? "inside" : "tip";
      changed ||= places[cone] !== place;
    });
    if (changed) this.restart();
    return changed;
  }

  private restart(): void {
    const { x, s, z, tau } = this.embedding;
    [this.x, this.s, this.z] = [x, s, z].map((vector) => vector.map((value) => value / tau));
  }

  private slacks(): Float64Array {
    const { matrix, rhs } = this.embedding.form;
    return multiply(matrix, this.x).products.map((activity, line) => rhs[line] - activity);
  }

  /** Puts each cone's s and z exactly in their place, opposite each other, and marks the lines that count. */
  private alignCones(counts: Uint8Array): boolean {
    const { s, z } = this;
    const { coneStarts } = this.embedding.form;
    const nearS = new Float64Array(s.length);
    const nearZ = new Float64Array(s.length);
    this.places.forEach((place, cone) => {
      const head = coneStarts[cone];
      const end = coneStarts[cone + 1];
      if (place !== "inside") counts.fill(1, head, end);
      if (place !== "surface") {
        s.fill(0, head, end);
        nearS[head] = place === "tip" ? 1 / LEFT_OUT : LEFT_OUT;
        nearZ[head] = 1;
        return;
      }
      const tail = euclideanNorm(s, head + 1, end);
      s[head] = tail;
      nearS[head] = tail * (1 + INSIDE);
      nearZ[head] = z[head] * (1 + INSIDE);
      for (let line = head + 1; line < end; line++) {
        z[line] = (-z[head] * s[line]) / tail;
        nearS[line] = s[line];
        nearZ[line] = z[line];
      }
    });
    return this.scaling.update(nearS, nearZ);
  }
}
