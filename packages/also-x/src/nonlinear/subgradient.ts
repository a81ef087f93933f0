/**
 * Projected subgradient descent on the lower level (Jiang and Xie, 2022, Algorithm 2): x ← Π_S(x − γ d / (k + 1)) at
 * step k, where d is a subgradient of the loss, or an estimate of one from a batch of scenarios. It stops at the first
 * point that passes the test. The published γ is 1, whatever the units; here it is measured unless it is given.
 */
import type { RandomSource } from "@chancery/core";
import type { Run } from "@chancery/core/internal";
import { DEFAULT_ITERATIONS, type Descent, type DescentSettings, naturalLength, norm } from "./descent.js";
import type { FunctionLoss, Measurement } from "./function-loss.js";
import { project } from "./projection.js";

/** The descent ends when the later half of its steps, and this many scans, have gained nothing. */
const PATIENCE = 30;
const MOST_DOUBLINGS = 12;
const MOST_HALVINGS = 4;

export function subgradientDescent(
  run: Run,
  loss: FunctionLoss,
  { iterations = DEFAULT_ITERATIONS, stepSize, batchSize }: DescentSettings,
  random: RandomSource,
): Descent {
  // A scan of the table then costs no more than the batches since the last one.
  const stepsPerScan = batchSize ? Math.min(Math.ceil(loss.program.scenarios.length / batchSize), iterations) : 1;
  return (budget, start) => {
    let x = start;
    let last = loss.measure(x);
    if (last.passes) return last;
    let best = last;
    let lastGain = { count: 0, loss: best.loss };
    const scale = stepSize ?? firstStep(loss, budget, last);
    for (let count = 0; count < iterations && !last.passes && !run.finished; count++) {
      const direction = batchSize ? loss.sampledSubgradient(x, last, batchSize, random) : loss.subgradient(last);
      x = stepFrom(loss, budget, x, direction, scale / (count + 1));
      if ((count + 1) % stepsPerScan !== 0) continue;
      last = loss.measure(x);
      if (last.passes || last.loss < best.loss) best = last;
      if (best.loss < lastGain.loss - best.negligible) lastGain = { count, loss: best.loss };
      else if (count > 2 * lastGain.count + PATIENCE * stepsPerScan) break;
    }
    return best;
  };
}

/**
 * A step of the natural length, doubled while that pays, as the projection may take most of it back. If it overshoots,
 * it is halved down to a few times the first length that gains, since the later steps shrink anyway.
 */
function firstStep(loss: FunctionLoss, budget: number, start: Measurement): number {
  const slope = loss.subgradient(start);
  if (norm(slope) === 0) return 0;
  const lossAfter = (step: number): number => loss.measure(stepFrom(loss, budget, start.x, slope, step)).loss;
  let step = naturalLength(start, slope) / norm(slope);
  let reached = lossAfter(step);
  if (reached > start.loss) {
    for (let count = 0; count < MOST_HALVINGS && lossAfter(step / 8) > start.loss; count++) step /= 2;
    return step;
  }
  for (let count = 0; count < MOST_DOUBLINGS; count++) {
    const further = lossAfter(2 * step);
    if (!(further < (1 - 1e-9) * reached)) break;
    [step, reached] = [2 * step, further];
  }
  return step;
}

function stepFrom(
  { program }: FunctionLoss,
  budget: number,
  x: Float64Array,
  direction: Float64Array,
  step: number,
): Float64Array {
  const target = x.map((value, column) => value - step * direction[column]);
  return project(program, budget, target) ?? x;
}
