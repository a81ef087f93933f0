import { enumeratePlans } from "../network/enumerate.js";
import { type InterdictionResult, playGame } from "../network/plan.js";
import { bendersEstimator } from "./benders.js";
import { solveEquivalent } from "./equivalents.js";
import { floors, reliabilityGame, reliabilityInstance } from "./instance.js";
import { searchLevels } from "./level-search.js";
import { solveMaster } from "./master.js";
import { checkReliabilityOptions, type ReliabilityOptions } from "./options.js";
import { pathEstimator } from "./path-cuts.js";
import { checkReliabilityProblem, type ReliabilityProblem, type ReliabilityReply } from "./problem.js";

/** Places the sensors. The objective, like `before` and `after`, is the probability that the evader passes undetected. */
export function interdictReliability(
  problem: ReliabilityProblem,
  options: ReliabilityOptions,
): InterdictionResult<ReliabilityReply> {
  checkReliabilityProblem(problem);
  checkReliabilityOptions(options);
  const { method = "auto" } = options;
  const instance = reliabilityInstance(problem);
  const game = reliabilityGame(instance, problem);
  return playGame(method, game, options, (run) => {
    const lost = instance.destinations.flatMap(({ trips, unguarded }) =>
      trips.filter(({ start }) => unguarded[start] === 0),
    );
    if (lost.length > 0)
      run.notice(`No path can be passed on ${lost.length} of the ${problem.trips.length} trips, even without sensors.`);
    run.offer(new Float64Array(instance.sensors.length));
    const least = floors(instance);
    run.raiseBound(instance.journeys.reduce((sum, { index, probability }) => sum + probability * least[index], 0));
    if (run.finished) return;
    if (method === "enumerate") enumeratePlans(run, game);
    else if (method === "extended" || method === "compact")
      solveEquivalent(run, instance, method === "compact", options);
    else if (method === "benders") solveMaster(run, instance, bendersEstimator(instance), options);
    else if (method === "path-cuts") solveMaster(run, instance, pathEstimator(instance, options), options);
    else searchLevels(run, instance, least, options.backend);
  });
}
