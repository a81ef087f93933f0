import {
  checkChoice,
  checkOption,
  checkRisk,
  dot,
  type Judge,
  rowTolerance,
  withinRisk,
} from "@chancery/core/internal";
import {
  checkChoiceOfSets,
  checkIndices,
  checkNames,
  checkProbability,
  need,
  PROBABILITY_ROUNDING,
} from "../common/check.js";
import { choiceJudge } from "../common/frame.js";
import { outlineOf } from "../outline.js";
import type { CorrelatedCoveringProblem, CoverageLaw } from "../problem.js";
import { type Law, missProbability } from "./laws.js";

/** Triples of sets are checked for an item with at most this many. */
const MOST_FOR_TRIPLES = 150;

export function checkCorrelatedCovering(problem: CorrelatedCoveringProblem): void {
  const { sets, items, laws, goal, risks, budget } = problem;
  checkChoiceOfSets(problem);
  checkNames(items, "item");
  checkChoice("the goal", goal ?? null, ["cost", "least", "sum"]);
  checkOption("the budget", budget, (value) => value >= 0 && value < Infinity, "finite and at least 0");
  need(Array.isArray(laws) && laws.length === items.length, () => "there must be a law per item");
  if (goal === "cost") need(risks?.length === items.length, () => "the goal cost needs a risk per item");
  else need(!risks, () => `risks go with the goal cost, not with ${goal}`);
  items.forEach((item, at) => {
    if (risks) checkRisk(risks[at], `the risk of item "${item}"`);
    checkLaw(laws[at], item, sets.names);
  });
}

function checkLaw(law: CoverageLaw, item: string, setNames: readonly string[]): void {
  checkChoice(`the model of item "${item}"`, law?.model ?? null, ["independent", "mixture", "agnostic", "pairwise"]);
  need(law.sets instanceof Int32Array, () => `the sets of item "${item}" must be an Int32Array`);
  checkIndices(law.sets, setNames.length, `item "${item}"`, "set");
  const names = Array.from(law.sets, (set) => setNames[set]);
  if (law.model === "mixture") {
    const { priors, conditional } = law;
    need(priors?.length === conditional?.length, () => `item "${item}" needs a prior for each state`);
    for (const [state, prior] of priors.entries()) {
      need(
        prior >= 0 && prior <= 1,
        () => `the prior of state ${state + 1} of item "${item}" must be from 0 to 1, not ${prior}`,
      );
    }
    const total = priors.reduce((sum, prior) => sum + prior, 0);
    need(Math.abs(total - 1) <= PROBABILITY_ROUNDING, () => `the priors of item "${item}" add up to ${total}, not 1`);
  }
  for (const probabilities of law.model === "mixture" ? law.conditional : [law.probabilities]) {
    need(
      probabilities instanceof Float64Array && probabilities.length === names.length,
      () => `item "${item}" needs a probability for each of its sets`,
    );
    for (const [at, name] of names.entries()) checkProbability(probabilities[at], name, item);
  }
  if (law.model === "pairwise") checkMoments(law, item, names);
}

/** Fréchet's bounds for pairs and the triangle inequalities for triples. Beyond three sets they are only necessary. */
function checkMoments({ probabilities: single, both }: Law<"pairwise">, item: string, names: readonly string[]): void {
  const count = names.length;
  need(
    both?.length === count && both.every((row) => row.length === count),
    () => `item "${item}" needs a square table of pairs`,
  );
  const tidy = (value: number): number => Number(value.toPrecision(12));
  for (let j = 0; j < count; j++) {
    for (let k = 0; k < j; k++) {
      const [low, high, value] = [Math.max(0, single[j] + single[k] - 1), Math.min(single[j], single[k]), both[j][k]];
      const subject = (): string => `the probability that both "${names[k]}" and "${names[j]}" cover "${item}"`;
      need(
        value >= Math.max(0, low - PROBABILITY_ROUNDING) && value <= high + PROBABILITY_ROUNDING,
        () => `${subject()} is ${value}, but their own probabilities allow only ${tidy(low)} to ${tidy(high)}`,
      );
      need(Math.abs(value - both[k][j]) <= 1e-12, () => `${subject()} is given as ${value} and as ${both[k][j]}`);
      for (let l = 0; l < k && count <= MOST_FOR_TRIPLES; l++) {
        const [jl, kl] = [both[j][l], both[k][l]];
        const excess = Math.max(
          single[j] + single[k] + single[l] - value - jl - kl - 1,
          value + jl - kl - single[j],
          value + kl - jl - single[k],
          jl + kl - value - single[l],
        );
        need(
          !(excess > 4 * PROBABILITY_ROUNDING),
          () =>
            `no law has the probabilities given for "${names[l]}", "${names[k]}", "${names[j]}" and their pairs at item "${item}"`,
        );
      }
    }
  }
}

export function correlatedJudge(problem: CorrelatedCoveringProblem): Judge {
  const { sets, laws, goal, risks, budget = Infinity } = problem;
  const misses = (x: Float64Array): number[] => laws.map((law) => missProbability(law, x));
  return choiceJudge(problem, {
    ...outlineOf(problem),
    cost(x) {
      if (goal === "cost") return dot(sets.costs, x);
      return goal === "least"
        ? misses(x).reduce((a, b) => Math.max(a, b)) - 1
        : misses(x).reduce((sum, miss) => sum + (miss - 1), 0);
    },
    violations(x) {
      if (dot(sets.costs, x) > budget + rowTolerance(budget)) return undefined;
      const found = risks ? misses(x) : [];
      return !risks || found.every((miss, item) => withinRisk(miss, risks[item])) ? found : undefined;
    },
  });
}
