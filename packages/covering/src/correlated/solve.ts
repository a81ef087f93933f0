import type { Plugin } from "@chancery/branch-and-cut";
import { UnsupportedError } from "@chancery/core";
import { checkChoice, rowTolerance, withinRisk } from "@chancery/core/internal";
import { named } from "@chancery/io/internal";
import { enumeration } from "../common/enumeration.js";
import {
  allSets,
  type CoveringOptions,
  type CoveringResult,
  type Host,
  positions,
  runCovering,
  type Subject,
} from "../common/frame.js";
import { Master, type Separator } from "../common/master.js";
import type { CorrelatedCoveringProblem } from "../problem.js";
import { checkCorrelatedCovering, correlatedJudge } from "./judge.js";
import { asMixture, missProbability } from "./laws.js";
import { addAgnostic, type Marginals, riskRow, searchLeastLogarithm } from "./linear.js";
import { addMixture } from "./mixture.js";
import { addPairwise } from "./pairwise.js";

const MOST_PRODUCTS = 1e6;
/** Rows leave this much more room than the judge does, so that rounding cuts off no feasible point. */
const ROOM = 2e-9;

/** The options of `solveCorrelatedCovering`. */
export interface CorrelatedCoveringOptions extends CoveringOptions {
  /** `auto` by default. `milp` writes the pairwise model out in full, where `compact` generates cuts. */
  readonly method?: "auto" | "compact" | "milp";
  /** For mixtures; `lifted` by default. */
  readonly cuts?: "gradient" | "lifted";
  /** Also separate at fractional points. By default `auto` does so for mixtures, and the other methods do not. */
  readonly fractional?: boolean;
  /** Try out the choices of a small node one by one. By default `auto` does so for pairs. */
  readonly enumerate?: boolean;
}

/** The best sets when each item has its own probability of being covered, under any of four models. */
export function solveCorrelatedCovering(
  problem: CorrelatedCoveringProblem,
  options: CorrelatedCoveringOptions,
): CoveringResult {
  const { method = "auto" } = options;
  checkChoice("the method", method, ["auto", "compact", "milp"]);
  checkChoice("cuts", options.cuts, ["gradient", "lifted"]);
  const prepare = (): Subject => {
    checkCorrelatedCovering(problem);
    const { items, laws } = problem;
    return {
      judge: correlatedJudge(problem),
      uncovered: (x) => items.filter((_, item) => missProbability(laws[item], x) > 1 - 1e-12),
    };
  };
  let hopeless = false;
  const result = runCovering(method, options, prepare, (host) => {
    hopeless = hasHopelessItems(host, problem);
    if (!hopeless) search(host, problem, { ...options, method });
  });
  if (hopeless || result.status !== "infeasible" || !problem.laws.some(({ model }) => model === "pairwise"))
    return result;
  const notice = "No choice of sets passes the pairwise bound, which does not prove that none is reliable enough.";
  return { ...result, status: "no-solution", notices: [notice] };
}

/** Proves infeasibility where an item fails with all its sets. For pairs that takes an item without any. */
function hasHopelessItems({ run }: Host, problem: CorrelatedCoveringProblem): boolean {
  const { laws, risks, items } = problem;
  const all = allSets(problem);
  const names = items.filter((_, item) => {
    const law = laws[item];
    if (law.model === "pairwise" && law.probabilities.some((probability) => probability > 0)) return false;
    return risks && !withinRisk(missProbability(law, all), risks[item]);
  });
  if (names.length === 0) return false;
  run.notice(`Even all sets together do not cover ${named("item", names)} reliably enough.`);
  run.raiseBound(Infinity);
  return true;
}

function search(
  host: Host,
  problem: CorrelatedCoveringProblem,
  { method, cuts = "lifted", fractional, enumerate }: CorrelatedCoveringOptions,
): void {
  const { laws, goal, risks, budget, sets } = problem;
  const pairwise = laws.filter(({ model }) => model === "pairwise");
  if (pairwise.length > 0) {
    host.run.notice(
      "The pairwise model counts coverage by a lower bound: the answer is safe, and optimal refers to that bound.",
    );
  }
  if (method === "milp" && pairwise.reduce((sum, law) => sum + law.sets.length ** 3, 0) > MOST_PRODUCTS) {
    throw new UnsupportedError(`the large model would have over ${MOST_PRODUCTS} columns`, "Use auto or compact");
  }
  if (method === "milp" && pairwise.length === 0)
    throw new UnsupportedError("milp is for the pairwise model", "Use auto or compact");
  host.run.offer(goal === "cost" ? allSets(problem) : new Float64Array(sets.costs.length));
  const master = new Master(problem, { costless: goal !== "cost" });
  if (budget !== undefined) master.addRow({ indices: positions(sets.costs.length), values: sets.costs, upper: budget });
  if (goal === "least" && laws.every((law): law is Marginals => law.model === "independent")) {
    searchLeastLogarithm(host, master, laws);
    return;
  }
  const least = goal === "least" ? master.addColumn({ cost: -1 }) : undefined;
  const [lazy, early]: Separator[][] = [[], []];
  const coverageOf = (item: number): number =>
    least ?? master.addColumn(risks ? { lower: 1 - risks[item] - ROOM } : { cost: -1 });
  for (const [item, law] of laws.entries()) {
    if (risks && (law.model === "independent" || law.model === "agnostic")) master.addRow(riskRow(law, risks[item]));
    else if (law.model === "agnostic") addAgnostic(master, law, coverageOf(item));
    else if (law.model === "pairwise") {
      const separator = addPairwise(master, law, coverageOf(item), method === "milp");
      if (method !== "milp") lazy.push(separator);
      if (fractional) early.push(separator);
    } else {
      const separator = addMixture(master, asMixture(law), coverageOf(item), cuts);
      lazy.push(separator);
      if (fractional ?? method === "auto") early.push(separator);
    }
  }
  const all =
    (separators: Separator[]): Separator =>
    (x) =>
      separators.flatMap((separator) => separator(x));
  const plugins: Plugin[] = early.length > 0 ? [{ name: "coverage", separate: all(early) }] : [];
  const enumerates = enumerate ?? (method === "auto" && pairwise.length > 0);
  if (enumerates) plugins.push(smallNodes(problem));
  master.search(host, {
    lazy: all(lazy),
    plugins,
    settings: enumerates ? { driver: "tree" } : lazy.length + early.length === 0 ? { driver: "mip" } : {},
  });
}

function smallNodes({ sets, laws, goal, budget = Infinity }: CorrelatedCoveringProblem): Plugin {
  return enumeration({
    costs: sets.costs,
    size: laws.reduce((sum, { sets: { length } }) => sum + 4 * length + length ** 2 / 4, 0),
    allowance: ({ cutoff }) => Math.min(budget + rowTolerance(budget), goal === "cost" ? cutoff : Infinity),
  });
}
