import type { Result } from "@chancery/core";
import type { PathProblem } from "@chancery/interdiction/path";
import { parseNetwork } from "@chancery/interdiction/read";
import type { ReliabilityProblem } from "@chancery/interdiction/reliability";
import { readPanMorton, readPathCase } from "../data/index.js";
import { proves, reproduces } from "../harness/claims.js";
import type { Case, Suite } from "../harness/suite.js";
import { planner, recheckPlan } from "../interdiction/path-recheck.js";

type Problem = PathProblem | ReliabilityProblem;

/** The optimum at the risks 0.1 and 0.2. */
const THRESHOLDS = [
  ["grid3-N20", 7, 5],
  ["grid4-N50", 36, 26],
  ["sioux-N100-phi100", "infeasible", 30],
  ["sioux-N100-phi80", 3, 0],
] as const;

/** The shortest free-flow time from node 1 to a node. */
const ROADS = [
  ["SiouxFalls", "20", 22],
  ["EMA", "74", 1.201389],
  ["Anaheim", "38", 12.94378],
  ["ChicagoSketch", "387", 54.72],
] as const;

/** On network 0 at a budget of 30, by the sensors' factor. */
const LP_BOUNDS = [
  [0.5, 0.24472156],
  [0.1, 0.16823223],
  [0, 0.1533943],
] as const;

const proven: Case<Problem, Result>[] = [
  ...THRESHOLDS.flatMap(([name, ...optima]) =>
    [0.1, 0.2].map(
      (risk, at): Case<Problem, Result> => ({
        name: `${name}, risk ${risk}`,
        load: (data) => readPathCase(data, name, risk),
        optimum: optima[at],
      }),
    ),
  ),
  ...ROADS.map(
    ([name, sink, optimum]): Case<Problem, Result> => ({
      name,
      optimum,
      async load(data) {
        const network = await parseNetwork(data.text(`tntp/${name}_net.tntp`));
        return { kind: "path-interdiction", network, source: "1", sink, budget: 0 };
      },
    }),
  ),
];

export default {
  summary: "Known optima and LP bounds of shortest path and reliability interdiction",
  cases: [
    ...proven,
    ...LP_BOUNDS.map(
      ([factor]): Case<Problem, Result> => ({
        name: `sensors ${factor}`,
        load: (data) => readPanMorton(data, 0, factor, 30),
        runners: [planner("compact", "relaxation", { relax: true })],
      }),
    ),
  ],
  runners: [planner("auto")],
  claims: [
    ...proven.map(({ name }) => proves([name, "auto"])),
    ...LP_BOUNDS.map(([factor, bound]) => reproduces([`sensors ${factor}`, "relaxation"], bound, 1e-7, "bound")),
  ],
  sense: (problem) => (problem.kind === "path-interdiction" && problem.budget !== undefined ? "max" : "min"),
  recheck: recheckPlan,
} satisfies Suite<Problem, Result>;
