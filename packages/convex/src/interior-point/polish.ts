/**
 * From an interior point near the optimum to one on its face (after Ye, 1992). The lines whose multiplier exceeds their
 * slack are held as equalities, the others are left out, and one full Newton step is taken. For a quadratic program
 * that step is exact when the guess is right; where it is wrong, the lines at fault change sides and it is taken again.
 */
import { rowActivity } from "@chancery/core/internal";
import { addTransposed } from "../algebra/vectors.js";
import { assess, errorOf } from "../optimality.js";
import type { ConvexOptimum } from "../program.js";
import type { Embedding } from "./embedding.js";
import { toCandidate } from "./standard-form.js";

const ROUNDS = 4;
const LEFT_OUT = 1e40;
const REGULARISATION = 1e-8;
const WRONG_SIDE = 1e-12;

/** The best of the answers tried, which need not pass. It stops at one with an error of `goal` or less. */
export function polish(embedding: Embedding, goal: number): ConvexOptimum | undefined {
  const { form, scaling, system, tau } = embedding;
  const { quadratic, cost, matrix, equalityCount, coneStarts } = form;
  if (!scaling.update(embedding.s, embedding.z)) return undefined;
  const linear = coneStarts[0];
  const active = new Uint8Array(linear).map((_, line) =>
    line < equalityCount || embedding.z[line] > embedding.s[line] ? 1 : 0,
  );
  const rhs = new Float64Array(system.size);
  const change = new Float64Array(system.size);
  let best: ConvexOptimum | undefined;
  for (let round = 0; round < ROUNDS; round++) {
    const x = embedding.x.map((value) => value / tau);
    const z = embedding.z.map((value, line) => (line >= linear || active[line] ? value / tau : 0));
    system.factor(
      scaling,
      Float64Array.from(active, (held) => (held ? 0 : LEFT_OUT)),
      REGULARISATION,
    );
    for (let j = 0; j < x.length; j++) rhs[j] = -cost[j];
    addTransposed(rhs, -1, quadratic, x);
    addTransposed(rhs, -1, matrix, z);
    for (let line = 0; line < z.length; line++) {
      rhs[x.length + line] = line >= linear || active[line] ? form.rhs[line] - rowActivity(matrix, line, x) : 0;
    }
    system.solve(rhs, 1e-17, change);
    for (let j = 0; j < x.length; j++) x[j] += change[j];
    for (let line = 0; line < z.length; line++) if (line >= linear || active[line]) z[line] += change[x.length + line];

    const answer = assess(form.program, toCandidate(form, x, z, 1, active));
    if (!best || errorOf(answer) < errorOf(best)) best = answer;
    if (errorOf(answer) <= goal) break;
    let moved = false;
    for (let line = equalityCount; line < linear; line++) {
      if ((active[line] ? z[line] : form.rhs[line] - rowActivity(matrix, line, x)) >= -WRONG_SIDE) continue;
      active[line] ^= 1;
      moved = true;
    }
    if (!moved) break;
  }
  return best;
}
