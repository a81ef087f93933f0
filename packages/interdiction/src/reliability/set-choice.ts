/**
 * The set S for a path's inequalities at a fractional point (Towle and Luedtke, 2018, after Ahmed and Atamtürk, 2011):
 *   maximise (1 − π) / (1 − h(z)) + Σ linear_a · z_a over the unit box,   (18), (19)
 * by projected gradient, and round z greedily. Any S is valid. The paper's denominators h + 1 are read as 1 − h.
 */
import type { SensorPath } from "./supermodular.js";

const STEPS = 30;
const LEAST_DENOMINATOR = 1e-6;

/** `down` for the inequality (16), `up` for (17). */
export function chooseSet(
  path: SensorPath,
  shares: readonly number[],
  claimed: number,
  side: "down" | "up",
): boolean[] {
  const { top, strengths } = path;
  const linear = strengths.map((strength, at) => {
    const gain = -top * Math.expm1(-strength);
    return side === "down" ? (gain * shares[at]) / room(top) : (gain * (1 - shares[at])) / room(top - gain);
  });
  const reliability = (z: readonly number[]): number =>
    top * Math.exp(-z.reduce((sum, own, at) => sum + own * strengths[at], 0));
  const objective = (z: readonly number[]): number =>
    z.reduce((sum, own, at) => sum + own * linear[at], (1 - claimed) / room(reliability(z)));

  let z = [...shares];
  for (let step = 0, size = 1; step < STEPS; step++) {
    const here = reliability(z);
    const pull = ((1 - claimed) * here) / room(here) ** 2;
    const gradient = linear.map((own, at) => own - pull * strengths[at]);
    const steepest = Math.max(...gradient.map(Math.abs)) || 1;
    const next = z.map((own, at) => Math.min(1, Math.max(0, own + (size * gradient[at]) / steepest)));
    if (objective(next) > objective(z)) z = next;
    else size /= 2;
  }
  for (;;) {
    const roundings = z.flatMap((own, at) => (own > 0 && own < 1 ? [z.with(at, 0), z.with(at, 1)] : []));
    if (roundings.length === 0) return z.map((own) => own === 1);
    z = roundings.reduce((best, rounding) => (objective(rounding) > objective(best) ? rounding : best));
  }
}

function room(reliability: number): number {
  return Math.max(LEAST_DENOMINATOR, 1 - reliability);
}
