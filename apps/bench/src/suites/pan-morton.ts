import type { Result } from "@chancery/core";
import type { ReliabilityProblem } from "@chancery/interdiction/reliability";
import { readPanMorton } from "../data/index.js";
import { proves, timeAtMost } from "../harness/claims.js";
import type { Case, Suite } from "../harness/suite.js";
import { baseline, planner, recheckPlan } from "../interdiction/path-recheck.js";

const FACTORS = ["file", 0.5, 0.1, 0] as const;
/** By network, then by factor. */
const OPTIMA = [
  [0.31313505, 0.27551511, 0.21642916, 0.20460399],
  [0.25368508, 0.23634512, 0.20712105, 0.20090743],
  [0.34038487, 0.25656517, 0.21975323, 0.21274515],
];

const cases = OPTIMA.flatMap((optima, network) =>
  FACTORS.map(
    (factor, at): Case<ReliabilityProblem, Result> => ({
      name: `network ${network}, sensors ${factor}`,
      load: (data) => readPanMorton(data, network, factor, 30),
      optimum: optima[at],
    }),
  ),
);

export default {
  summary: "Sensors on the networks of Pan and Morton at a budget of 30, against the compact equivalent",
  cases,
  runners: [planner("auto"), baseline("compact", 10, "auto")],
  claims: cases.flatMap(({ name }) => [proves([name, "auto"]), timeAtMost([name, "auto"], 0.1, [name, "compact"])]),
  sense: () => "min",
  recheck: recheckPlan,
} satisfies Suite<ReliabilityProblem, Result>;
