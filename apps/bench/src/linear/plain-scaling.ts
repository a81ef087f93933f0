import { isSolved } from "@chancery/core";
import { cvarFormulation, cvarScaled, type ScalingFactors } from "@chancery/cvar";
import { loadBackend } from "@chancery/solve/internal";
import { CVAR, solvePlain } from "./baselines.js";
import type { LinearAnswer } from "./recheck.js";
import type { LinearRunner } from "./suite.js";

/** The baseline stops once it has taken this many times as long as the method. */
const RATIO_SHOWN = 10;

/** The rounds of `cvar-scaled`, each given whole to the backend as one LP. Only those LPs are timed. */
export const plainScaling: LinearRunner = {
  name: "plain-scaling",
  baseline: true,
  async run(problem, options) {
    const backend = await loadBackend(options.backend);
    const whole = cvarScaled(problem, { backend });
    const roundCount = (whole.details?.rounds as number[] | undefined)?.length ?? 1;
    let answer: LinearAnswer = { status: "no-solution", objective: null, bound: null, values: null, seconds: 0 };
    for (let rounds = 0; rounds < roundCount; rounds++) {
      const left = Math.min(options.timeLimit, RATIO_SHOWN * whole.seconds) - answer.seconds;
      const soFar = cvarScaled(problem, { backend, rounds, polish: false });
      if (left <= 0) return { ...answer, limit: "time" };
      if (!isSolved(soFar)) break;
      const factors = soFar.details?.factors as ScalingFactors;
      const { seconds, limit, objective, values } = solvePlain(
        CVAR,
        cvarFormulation(problem, { factors }),
        backend,
        left,
      );
      answer = { ...answer, seconds: answer.seconds + seconds };
      if (limit) return { ...answer, limit };
      if (!values) break;
      const own = Object.fromEntries(problem.variables.names.map((name) => [name, values[name]]));
      answer = { ...answer, status: "feasible", objective, values: own };
    }
    return answer;
  },
};
