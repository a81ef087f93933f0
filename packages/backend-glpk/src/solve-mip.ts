import type { Solution } from "@chancery/lp";
import {
  largestViolation,
  type ModelData,
  mipOptimum,
  objectiveAt,
  type Request,
  rounded,
  searchCarefully,
  secondsLeft,
} from "@chancery/lp/internal";
import { type Native, Status } from "./native.js";
import { noScaling } from "./scaling.js";
import { solveLp } from "./solve-lp.js";

const FEASIBILITY = 5e-7;

/**
 * Solves a MIP. GLPK takes a value within 1e-5 of a whole number for whole, and its presolver drops a row that tightens
 * a bound by less than 1e-3. Neither can be changed, so a point that is not feasible leads to a search of our own.
 */
export function solveMip(native: Native, data: ModelData, request: Request): Solution {
  const { gap = 0, cutoff } = request.options;
  // Without its presolver glpk.js never starts the search.
  const answer = native.run(data, { scaling: noScaling(data), presolve: true, seconds: secondsLeft(request), gap });
  if (answer.status === Status.infeasible) return { status: "infeasible" };
  const found = answer.status === Status.optimal || answer.status === Status.feasible;
  const x = rounded(data, answer.x);
  const timeIsUp = secondsLeft(request) === 0;
  if (found && largestViolation(data, x) <= FEASIBILITY) {
    const objective = objectiveAt(data, x);
    if (answer.status === Status.optimal) return mipOptimum(data, x);
    // The gap and the time limit end a search with the same status.
    if (timeIsUp) return { status: "stopped", x, objective, bound: -Infinity };
    return mipOptimum(data, x, objective - gap * Math.abs(objective));
  }
  if (timeIsUp) return { status: "stopped", bound: -Infinity };
  const lpRequest = { options: {}, deadline: request.deadline };
  const shouldStop = (): boolean => secondsLeft(request) === 0;
  return searchCarefully(data, { gap, cutoff, shouldStop }, (lp) => () => solveLp(native, lp, lpRequest));
}
