import { InputError } from "@chancery/core";
import { checkChoice, checkOption, checkRisk, withinRisk } from "@chancery/core/internal";
import { named } from "@chancery/io/internal";
import { checkChoiceOfSets } from "../common/check.js";
import { uncoveredNames } from "../common/columns.js";
import {
  allSets,
  type CoveringOptions,
  type CoveringResult,
  type Host,
  runCovering,
  type Subject,
} from "../common/frame.js";
import { Master } from "../common/master.js";
import type { PartialCoveringProblem, SetChoice } from "../problem.js";
import { hasIdenticalItems, searchCompact, searchKnapsack, searchStrengthened } from "./exact.js";
import { checkPartialCovering, oracleJudge } from "./judge.js";
import { coverageOracle, type Oracle } from "./oracle.js";
import { completionPruning, greedyChoice, monotoneCuts, type OracleCutSettings } from "./oracle-cuts.js";
import { decompositionModel, type SamplingSettings, scenarioModel, searchSamples } from "./sampling.js";

interface Settings extends OracleCutSettings, SamplingSettings {
  /** For `auto`: try out the choices of a small node one by one; true by default. */
  readonly enumerate?: boolean;
}

/** The options of `solvePartialCovering`. */
export interface PartialCoveringOptions extends CoveringOptions, Settings {
  /** `auto` by default. The last two sample, and prove nothing. */
  readonly method?: "auto" | "oracle" | "knapsack" | "compact" | "decomposition" | "scenario-mip";
}

type Search = (host: Host, problem: PartialCoveringProblem, oracle: Oracle, settings: Settings) => void;

const SEARCHES: Record<NonNullable<PartialCoveringOptions["method"]>, Search> = {
  auto: (host, problem, oracle, { enumerate = true }) =>
    hasIdenticalItems(problem)
      ? searchKnapsack(host, problem, oracle)
      : searchStrengthened(host, problem, oracle, enumerate),
  oracle: (host, problem, oracle, settings) =>
    new Master(problem).search(host, { lazy: monotoneCuts(problem, oracle, settings) }),
  knapsack: searchKnapsack,
  compact: searchCompact,
  decomposition: (host, problem, oracle, settings) =>
    searchSamples(host, problem, oracle, decompositionModel, settings),
  "scenario-mip": (host, problem, oracle, settings) => searchSamples(host, problem, oracle, scenarioModel, settings),
};

/** The cheapest sets that cover enough items with the required probability, which is computed exactly. */
export function solvePartialCovering(problem: PartialCoveringProblem, options: PartialCoveringOptions): CoveringResult {
  const { method = "auto" } = options;
  checkChoice("the method", method, Object.keys(SEARCHES));
  checkChoice("kappa", options.kappa, [1, 2]);
  checkChoice("cuts", options.cuts, ["shared", "submodular"]);
  for (const name of ["samples", "replications"] as const) {
    checkOption(
      name,
      options[name],
      (count) => Number.isInteger(count) && count > 0 && count <= 1e6,
      "a whole number from 1 to a million",
    );
  }
  checkPartialCovering(problem);
  const oracle = coverageOracle(problem);
  const prepare = (): Subject => ({
    judge: oracleJudge(problem, oracle),
    uncovered: (x) => uncoveredNames(problem, x),
  });
  return runCovering(method, options, prepare, (host) => {
    if (!failsWithAll(host, problem, oracle)) return SEARCHES[method](host, problem, oracle, options);
    const names = uncoveredNames(problem, allSets(problem));
    if (names.length > 0) host.run.notice(`No set covers ${named("item", names)}.`);
  });
}

/** A choice of sets whose reliability any function gives. */
export interface OracleProblem extends SetChoice {
  readonly risk: number;
  /** The probability of success of a 0/1 point. It must not change the point. */
  reliability(x: Float64Array): number;
  /** A promise that one more set never lowers it. Without it each cut removes a single point. */
  readonly monotone?: boolean;
}

/** The cheapest sets that an oracle of your own accepts. It is exact if the oracle is. */
export function solveWithOracle(problem: OracleProblem, options: CoveringOptions & OracleCutSettings): CoveringResult {
  checkChoice("kappa", options.kappa, [1, 2]);
  const oracle: Oracle = (point) => {
    const x = problem.sets.costs.map((_, set) => (point[set] > 0.5 ? 1 : 0));
    return {
      add: (set) => void x.fill(1, set, set + 1),
      violation(extra) {
        const value = problem.reliability(extra === undefined ? x : x.with(extra, 1));
        if (value >= -1e-9 && value <= 1 + 1e-9) return Math.min(1, Math.max(0, 1 - value));
        throw new InputError(`the oracle gave ${value}, which is no probability`);
      },
    };
  };
  const prepare = (): Subject => {
    checkChoiceOfSets(problem);
    checkRisk(problem.risk);
    return { judge: oracleJudge(problem, oracle) };
  };
  return runCovering("oracle", options, prepare, (host) => {
    const master = new Master(problem);
    // The master itself removes each whole point that the judge turns down.
    if (!problem.monotone) return master.search(host);
    if (failsWithAll(host, problem, oracle)) return;
    host.run.offer(greedyChoice(problem, oracle, () => host.run.finished));
    master.search(host, {
      lazy: monotoneCuts(problem, oracle, options),
      plugins: [completionPruning(problem, oracle)],
    });
  });
}

/** Proves infeasibility if even all sets fail, and otherwise offers them. */
function failsWithAll({ run }: Host, problem: SetChoice & { readonly risk: number }, oracle: Oracle): boolean {
  const violation = oracle(allSets(problem)).violation();
  if (withinRisk(violation, problem.risk)) {
    run.offer(allSets(problem));
    return false;
  }
  run.notice(`Even all sets together succeed with a probability of only ${Number((1 - violation).toPrecision(8))}.`);
  run.raiseBound(Infinity);
  return true;
}
