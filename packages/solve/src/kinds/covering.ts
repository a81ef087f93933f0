import type {
  CorrelatedCoveringOptions,
  CorrelatedCoveringProblem,
  CoveringProblem,
  PartialCoveringOptions,
  PartialCoveringProblem,
  SetCoveringOptions,
  SetCoveringProblem,
} from "@chancery/covering";
import { outlineOf } from "@chancery/covering/outline";
import type { JsonKind } from "@chancery/io/internal";
import type { MethodDescription } from "../methods/method.js";
import type { Kind } from "./kind.js";

interface Entry<Problem, Options extends { readonly method?: string }> extends Omit<MethodDescription, "settings"> {
  readonly name: NonNullable<Options["method"]>;
  readonly settings?: { readonly [Name in keyof Options]?: MethodDescription["settings"][string] };
  obstacle?(problem: Problem): string | undefined;
}

function coveringKind<Problem extends CoveringProblem, Options extends { readonly method?: string }>(
  name: Problem["kind"],
  solver: "solveSetCovering" | "solvePartialCovering" | "solveCorrelatedCovering",
  entries: readonly Entry<Problem, Options>[],
): Kind<Problem> {
  return {
    name,
    methods: entries.map((entry) => ({
      obstacle: () => undefined,
      ...entry,
      settings: { ...entry.settings } as MethodDescription["settings"],
      async load() {
        const solve = (await import("@chancery/covering"))[solver];
        // Each kind names its own solver, which the compiler cannot follow.
        return (problem, options) => solve(problem as never, { ...options, method: entry.name as never });
      },
    })),
    outline: outlineOf,
    check: async (problem) => (await import("@chancery/covering/internal")).checkCovering(problem),
    json: async () => (await import("@chancery/covering/internal")).coveringJson as JsonKind<Problem>,
  };
}

const guarantee = "the optimum, or at a limit the best point and a bound";
const CHEN = "Chen, Chen, Dai and Lv, 2024";
const listed = {
  type: "integer",
  description: "List up to this many droppable sets beforehand; more are priced.",
} as const;

export const setCoveringKind = coveringKind<SetCoveringProblem, SetCoveringOptions>(
  "set-covering",
  "solveSetCovering",
  [
    {
      name: "auto",
      summary: "A greedy cover, then droppable, then strengthened Benders if the sets are too many.",
      source: "Chancery",
      guarantee,
      settings: { listed },
    },
    {
      name: "benders",
      summary: "Branch and cut on the sets and items alone, with Benders cuts in closed form.",
      source: CHEN,
      guarantee,
      settings: {
        strengthen: { type: "boolean", description: "Add conflict cuts, cover cuts and a rounding heuristic." },
      },
    },
    {
      name: "droppable",
      summary: "Chooses among the sets of items that may stay uncovered together.",
      source: "Chancery",
      guarantee,
      settings: { listed },
    },
    {
      name: "scenario-mip",
      summary: "One MIP with a column per scenario.",
      source: CHEN,
      guarantee,
      obstacle: ({ demand }) =>
        demand.length > 1 || demand.some(({ width, blockSize = width }) => blockSize < width)
          ? "cannot take independent blocks"
          : undefined,
    },
    {
      name: "saxena",
      summary: "One MIP with a row per droppable set of each block.",
      source: "Saxena, Goyal and Lejeune, 2010",
      guarantee,
    },
  ],
);

const WU = "Wu and Küçükyavuz, 2019";
const sampling = { source: WU, guarantee: "a point that is feasible under the true law, and a statistical bound" };
const samples = {
  samples: { type: "integer", description: "Scenarios in a sample; 100 by default." },
  replications: { type: "integer", description: "Independent samples; 3 by default." },
} as const;
const enumerate = { type: "boolean", description: "Try out the choices of a small node one by one." } as const;
const fractional = { type: "boolean", description: "Also separate cuts at fractional points." } as const;

export const partialCoveringKind = coveringKind<PartialCoveringProblem, PartialCoveringOptions>(
  "partial-covering",
  "solvePartialCovering",
  [
    {
      name: "auto",
      summary: "knapsack if all items are alike, and else oracle cuts with a greedy start and pruning.",
      source: "Chancery",
      guarantee,
      settings: { enumerate },
    },
    {
      name: "oracle",
      summary: "Cuts off each choice that the exact probability turns down.",
      source: WU,
      guarantee,
      settings: {
        kappa: { type: "integer", description: "The largest right side of a cut: 1 or 2." },
        grow: { type: "boolean", description: "Grow a failed choice to a maximal one before cutting." },
      },
    },
    { name: "knapsack", summary: "One knapsack row, for items that are all alike.", source: "Chancery", guarantee },
    {
      name: "compact",
      summary: "One MIP that holds the recursion of the probability.",
      source: WU,
      guarantee,
      obstacle: ({ model }) => (model === "threshold" ? undefined : "takes the threshold model only"),
    },
    {
      name: "decomposition",
      summary: "Solves samples by cuts on each scenario's count, then repairs the answer.",
      ...sampling,
      settings: {
        ...samples,
        fractional,
        cuts: {
          type: "choice",
          choices: ["shared", "submodular"],
          description: "The family of cuts; shared dominates.",
        },
      },
    },
    {
      name: "scenario-mip",
      summary: "Solves samples as one MIP each, then repairs the answer.",
      ...sampling,
      settings: {
        ...samples,
        reduced: { type: "boolean", description: "Leave out the columns of items with one live arc." },
      },
    },
  ],
);

const AHMED = {
  source: "Ahmed and Papageorgiou, 2013",
  guarantee: `${guarantee}; for pairs, under a safe bound on coverage`,
};
const cuts = { type: "choice", choices: ["lifted", "gradient"], description: "The cuts for a mixture." } as const;

export const correlatedCoveringKind = coveringKind<CorrelatedCoveringProblem, CorrelatedCoveringOptions>(
  "correlated-covering",
  "solveCorrelatedCovering",
  [
    {
      name: "auto",
      summary: "compact, with the cuts of mixtures at fractional points too, and small nodes tried out for pairs.",
      ...AHMED,
      settings: { cuts, fractional, enumerate },
    },
    {
      name: "compact",
      summary: "A small model per item, with cuts at whole points where it is not linear.",
      ...AHMED,
      settings: { cuts, fractional },
    },
    {
      name: "milp",
      summary: "The pairwise model written out in full.",
      ...AHMED,
      settings: { cuts, fractional },
      obstacle: ({ laws }) =>
        laws.some(({ model }) => model === "pairwise") ? undefined : "is for the pairwise model",
    },
  ],
);
