import { SparseMatrixBuilder } from "@chancery/core/internal";
import type { PartialCoveringProblem } from "../problem.js";

export interface InfluenceOptions {
  /** The number of sets, and of items; above 10. */
  readonly size: number;
  readonly model: PartialCoveringProblem["model"];
  readonly unitCosts: boolean;
  readonly risk: number;
}

/**
 * The instances of Wu and Küçükyavuz (2019): ten strong sets and many weak ones, each reaching every item alike. The
 * indices of the weak sets and their threshold weights are those that give the published optima, not those printed.
 */
export function influenceInstance({ size, model, unitCosts, risk }: InfluenceOptions): PartialCoveringProblem {
  const weak = size - 10;
  const numbers = Array.from({ length: size }, (_, at) => at + 1);
  const weight = (set: number): number => {
    if (model === "threshold") return set <= 10 ? 0.09 - set / 1000 : 0.055 / weak;
    return set <= 10 ? 0.18 + 0.004 * set : (0.04 * (set - 11)) / weak;
  };
  const coverage = new SparseMatrixBuilder();
  for (const _ of numbers) coverage.endRow({ indices: numbers.map((set) => set - 1), values: numbers.map(weight) });
  const costs = Float64Array.from(numbers, (set) =>
    unitCosts ? 1 : set <= 10 ? 10 * set : (50 * (size - set + 1)) / weak,
  );
  const names = numbers.map(String);
  return {
    kind: "partial-covering",
    sets: { names, costs },
    items: names,
    coverage: coverage.build(),
    model,
    target: Math.ceil((3 * size) / 5),
    risk,
  };
}
