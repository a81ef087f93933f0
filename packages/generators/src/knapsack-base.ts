import { InputError } from "@chancery/core";
import type { RandomStream } from "@chancery/stats/internal";

/** A multidimensional knapsack without uncertainty, around which scenarios are drawn. */
export interface KnapsackBase {
  readonly profits: ArrayLike<number>;
  /** A line per capacity, with a weight per item. */
  readonly weights: readonly ArrayLike<number>[];
  readonly capacities: ArrayLike<number>;
  /** For each item, the probability that a scenario lacks it. Drawn by the family's rule when not given. */
  readonly absence?: ArrayLike<number>;
}

/** Weights from 1 to 100, room for half of all weight, and profits that follow the weights, which makes choosing hard. */
export function syntheticBase(items: number, rows: number, random: RandomStream): KnapsackBase {
  const weights = Array.from({ length: rows }, () =>
    Float64Array.from({ length: items }, () => random.integer(1, 100)),
  );
  const meanWeight = (item: number): number => weights.reduce((sum, line) => sum + line[item], 0) / rows;
  return {
    weights,
    capacities: weights.map((line) => Math.ceil(line.reduce((sum, weight) => sum + weight, 0) / 2)),
    profits: Array.from({ length: items }, (_, item) => Math.round(10 * meanWeight(item)) + random.integer(0, 500)),
  };
}

export function checkBase({ profits, weights, capacities, absence }: KnapsackBase): void {
  if (!(profits?.length > 0 && weights?.length > 0)) {
    throw new InputError("the base needs profits, and at least one line of weights");
  }
  checkLine("profits", profits, profits.length, -Infinity, Infinity);
  checkLine("capacities", capacities, weights.length, -Infinity, Infinity);
  for (const [row, line] of weights.entries())
    checkLine(`weights in row ${row + 1}`, line, profits.length, 0, Infinity);
  if (absence) checkLine("absence probabilities", absence, profits.length, 0, 1);
}

function checkLine(what: string, line: ArrayLike<number>, length: number, least: number, most: number): void {
  if (line?.length !== length) {
    throw new InputError(`the base has ${line?.length ?? "no"} ${what}, where ${length} are needed`);
  }
  for (const value of Array.from(line)) {
    if (Number.isFinite(value) && value >= least && value <= most) continue;
    throw new InputError(`the base cannot have ${value} among its ${what}`);
  }
}
