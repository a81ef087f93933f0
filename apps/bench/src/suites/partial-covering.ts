import type { CoveringResult, PartialCoveringProblem } from "@chancery/covering";
import { influenceInstance } from "@chancery/covering/internal";
import { coveringMethod, recheckCovering } from "../covering.js";
import { proves, reproduces } from "../harness/claims.js";
import type { Suite } from "../harness/suite.js";

const cases = [
  [0.0125, 171],
  [0.025, 165],
  [0.05, 155],
].map(([risk, optimum]) => ({
  name: `influence-60-${risk}`,
  optimum,
  load: () => influenceInstance({ size: 60, model: "independent", unitCosts: false, risk }),
}));

export default {
  summary: "The three instances of partial covering that Wu and Küçükyavuz (2019) left open",
  cases,
  runners: [coveringMethod("auto"), coveringMethod("oracle", { baseline: true, timeLimit: 5 })],
  claims: cases.flatMap(({ name, optimum }) => [proves([name, "auto"]), reproduces([name, "auto"], optimum, 1e-6)]),
  sense: () => "min",
  recheck: recheckCovering,
} satisfies Suite<PartialCoveringProblem, CoveringResult>;
