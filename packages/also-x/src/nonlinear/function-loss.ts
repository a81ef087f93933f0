/**
 * The lower level's loss for rows that are given as functions: with h_s = max_j g_j(x, ξ_s) and weights z,
 *
 *     loss(x) = Σ over the chance constraints of  (β + Σ p_s z_s (h_s − β)₊ / ε)₊,
 *
 * where β is 0 for the hinge loss, and for the sharp loss the upper ε-quantile of h if that is below 0. A subgradient
 * is the same sum over the gradients of each scenario's largest row.
 */
import type { RandomSource } from "@chancery/core";
import {
  drawScenario,
  firstIndices,
  heightOf,
  NONLINEAR_TOLERANCE,
  type NonlinearBlock,
  type NonlinearProgram,
  selectLargest,
} from "@chancery/core/internal";
import type { Loss } from "../variant.js";

/** A loss at one point. */
export interface Measurement {
  readonly x: Float64Array;
  readonly loss: number;
  /** Whether every chance constraint holds. */
  readonly passes: boolean;
  /** A gain below this is not worth a search. It is coarser where so much fails that no small move will pass. */
  readonly negligible: number;
  readonly tails: readonly BlockTail[];
}

interface BlockTail {
  readonly heights: Float64Array;
  /** The block's loss is Σ shares[s] · heights[s]. */
  readonly shares: Float64Array;
  /** β; ∞ for a block whose loss is not above 0, and so does not count. */
  readonly level: number;
}

export class FunctionLoss {
  /** Passes over all scenarios so far, and calls for one scenario's derivatives. */
  readonly work = { scans: 0, gradients: 0 };
  private loss: Loss = "hinge";
  private weights?: readonly Float64Array[];

  constructor(readonly program: NonlinearProgram) {}

  /** Weights go with the hinge loss only. */
  use(loss: Loss, weights?: readonly Float64Array[]): void {
    this.loss = loss;
    this.weights = weights;
  }

  heightsAt(x: Float64Array): Float64Array[] {
    const { program } = this;
    this.work.scans++;
    return program.blocks.map((block) =>
      block.mass.map((mass, scenario) => (mass > 0 ? heightOf(program, block, x, scenario) : 0)),
    );
  }

  measure(x: Float64Array): Measurement {
    let loss = 0;
    let passes = true;
    let far = false;
    const tails = this.heightsAt(x).map((heights, i): BlockTail => {
      const block = this.program.blocks[i];
      const { shares, level } = this.sharesOf(block, heights, this.weights?.[i]);
      let value = 0;
      let failed = 0;
      for (let scenario = 0; scenario < heights.length; scenario++) {
        value += shares[scenario] * heights[scenario];
        if (heights[scenario] > NONLINEAR_TOLERANCE) failed += block.mass[scenario];
      }
      passes &&= failed <= block.budget;
      far ||= failed > 2 * block.budget + x.length;
      loss += Math.max(0, value);
      return value > 0 ? { heights, shares, level } : { heights, shares: shares.fill(0), level: Infinity };
    });
    return { x, loss, passes, negligible: (far ? 1e-2 : 1e-5) * loss, tails };
  }

  subgradient({ x, tails }: Measurement): Float64Array {
    const { blocks, scenarios } = this.program;
    const total = new Float64Array(x.length);
    for (const [i, { shares }] of tails.entries()) {
      shares.forEach((share, scenario) => {
        if (share > 0) this.addGradient(total, share, blocks[i], x, -Infinity, scenarios[scenario], scenario);
      });
    }
    return total;
  }

  /**
   * An estimate of a subgradient from `count` scenarios, with each β as it was at `last`. They are fresh draws if there
   * is a sampler, unless weights tie the loss to the table.
   */
  sampledSubgradient(x: Float64Array, last: Measurement, count: number, random: RandomSource): Float64Array {
    const { blocks, scenarios, problem } = this.program;
    const sampler = this.weights ? undefined : problem.sampler;
    const total = new Float64Array(x.length);
    const drawn = new Float64Array(sampler?.width ?? 0);
    for (let draw = 0; draw < count; draw++) {
      const scenario = sampler ? undefined : Math.floor(random.uniform() * scenarios.length);
      const line = sampler ? drawScenario(sampler, random, drawn) : scenarios[scenario ?? 0];
      for (const [i, block] of blocks.entries()) {
        const mass = scenario === undefined ? 1 : block.mass[scenario] * (this.weights?.[i][scenario] ?? 1);
        const share = (mass * block.totalMass) / (count * tailMass(block));
        if (share > 0) this.addGradient(total, share, block, x, last.tails[i].level, line, scenario);
      }
    }
    return total;
  }

  /** Adds a multiple of the gradient of the scenario's largest row, if that row is above `level`. */
  private addGradient(
    total: Float64Array,
    share: number,
    { rows }: NonlinearBlock,
    x: Float64Array,
    level: number,
    line: ArrayLike<number>,
    scenario?: number,
  ): void {
    const values = rows.values(x, line, scenario);
    let worst = 0;
    for (let row = 1; row < values.length; row++) if (values[row] > values[worst]) worst = row;
    if (values[worst] <= level) return;
    this.work.gradients++;
    const jacobian = rows.jacobian(x, line, scenario);
    for (let column = 0; column < x.length; column++) total[column] += share * jacobian[worst * x.length + column];
  }

  private sharesOf(block: NonlinearBlock, heights: Float64Array, weights?: Float64Array): Omit<BlockTail, "heights"> {
    const { mass } = block;
    const tail = tailMass(block);
    if (this.loss === "sharp") {
      const items = firstIndices(mass.length);
      const taken = selectLargest(items, items.length, heights, mass, tail);
      const level = taken < items.length ? heights[items[taken]] : 0;
      if (level < 0) {
        const shares = new Float64Array(mass.length);
        for (const scenario of items.subarray(0, taken)) shares[scenario] = mass[scenario] / tail;
        shares[items[taken]] = Math.max(0, 1 - shares.reduce((sum, share) => sum + share, 0));
        return { shares, level };
      }
    }
    const shares = heights.map((height, i) => (height > 0 ? (mass[i] * (weights?.[i] ?? 1)) / tail : 0));
    return { shares, level: 0 };
  }
}

/** At a risk of 0, half a scenario stands in for the tail. */
function tailMass({ risk, totalMass }: NonlinearBlock): number {
  return risk * totalMass || 0.5;
}
