/** What the covering suites share: their runners, and a recheck that uses no code of the methods. */
import type { CoveringProblem, CoveringResult, PartialCoveringProblem, SetCoveringProblem } from "@chancery/covering";
import { type Settings, solve } from "@chancery/solve";
import type { Runner } from "./harness/suite.js";

type Rechecked = SetCoveringProblem | PartialCoveringProblem;

export function coveringMethod(
  method: string,
  rest: { readonly timeLimit?: number; readonly baseline?: boolean; readonly settings?: Settings } = {},
): Runner<CoveringProblem, CoveringResult> {
  const { settings, ...traits } = rest;
  return { name: method, ...traits, run: (problem, options) => solve(problem, { ...options, method, settings }) };
}

export function recheckCovering(problem: Rechecked, { chosen, objective, values }: CoveringResult): string[] {
  if (!values) return [];
  const picked = new Set(chosen?.map((number) => number - 1));
  const cost = [...picked].reduce((sum, set) => sum + problem.sets.costs[set], 0);
  const { starts, indices, values: shares } = problem.coverage;
  const sharesOf = problem.items.map((_, item) =>
    [...shares.subarray(starts[item], starts[item + 1])].filter((_, at) => picked.has(indices[starts[item] + at])),
  );
  const reliability = problem.kind === "set-covering" ? demandMet(problem, sharesOf) : targetMet(problem, sharesOf);
  return [
    ...(Math.abs(cost - objective) <= 1e-9 * cost ? [] : [`the chosen sets cost ${cost}, not ${objective}`]),
    ...(reliability >= 1 - problem.risk - 1e-9 ? [] : [`the cover holds with probability ${reliability}`]),
  ];
}

function demandMet({ demand }: SetCoveringProblem, sharesOf: readonly number[][]): number {
  let product = 1;
  for (const { items, count, width, bits, weights, blockSize = width } of demand) {
    const open = [...items.keys()].filter((entry) => sharesOf[items[entry]].length === 0);
    for (const block of new Set(open.map((entry) => Math.floor(entry / blockSize)))) {
      const entries = open.filter((entry) => Math.floor(entry / blockSize) === block);
      let [held, total] = [0, 0];
      for (let scenario = 0; scenario < count; scenario++) {
        const start = scenario * Math.ceil(width / 32);
        total += weights?.[scenario] ?? 1;
        if (entries.every((entry) => !((bits[start + (entry >> 5)] >> (entry % 32)) & 1)))
          held += weights?.[scenario] ?? 1;
      }
      product *= held / total;
    }
  }
  return product;
}

function targetMet({ model, target }: PartialCoveringProblem, sharesOf: readonly number[][]): number {
  let counts = [1];
  for (const shares of sharesOf) {
    const hit = shares.reduce((sum, share) => sum + share * (model === "threshold" ? 1 : 1 - sum), 0);
    counts = [...counts, 0].map((chance, count, before) => chance * (1 - hit) + (before[count - 1] ?? 0) * hit);
  }
  return counts.slice(target).reduce((sum, chance) => sum + chance, 0);
}
