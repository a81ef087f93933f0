import { SolverError } from "@chancery/core";
import type { OptimalSolution, Solution } from "@chancery/lp";
import {
  clamped,
  findRay,
  type ModelData,
  objectiveAt,
  optimalityError,
  priceColumns,
  type Request,
  secondsLeft,
  verifiedFarkas,
} from "@chancery/lp/internal";
import { elasticLp } from "./elastic.js";
import { type Answer, type Native, Status } from "./native.js";
import { geometricScaling, noScaling } from "./scaling.js";

const ATTEMPTS = [
  { scale: geometricScaling, presolve: false },
  { scale: noScaling, presolve: false },
  { scale: noScaling, presolve: true },
];

/** An answer this close to optimal ends the attempts. */
const ACCURATE = 1e-7;
/** The best answer of all attempts must be this close. */
const ACCEPTABLE = 1e-6;

/** Solves an LP. GLPK's word is not taken: each status is checked on the model's own numbers. */
export function solveLp(native: Native, data: ModelData, request: Request): Solution {
  const { iterationLimit = Infinity } = request.options;
  // GLPK can cycle for ever on an unstable LP.
  const patience = 1000 + 100 * (data.rows.count + data.columns.count);
  const iterations = Math.min(iterationLimit, patience);
  const statuses: number[] = [];
  let best: { answer: Answer; error: number } | undefined;
  for (const { scale, presolve } of ATTEMPTS) {
    const attempt = (lp: ModelData): Answer =>
      native.run(lp, { scaling: scale(lp), presolve, iterations, seconds: secondsLeft(request) });
    const answer = attempt(data);
    if (answer.status === Status.optimal) {
      const x = clamped(data, answer.x);
      const error = optimalityError(data, x, answer.rowDuals);
      if (error <= (best?.error ?? ACCEPTABLE)) best = { answer: { ...answer, x }, error };
      if (error <= ACCURATE) break;
    } else if (answer.status === Status.infeasible) {
      const farkas = verifiedFarkas(data, attempt(elasticLp(data)).rowDuals);
      if (farkas) return { status: "infeasible", farkas };
    } else if (answer.status === Status.unbounded) {
      const solution = findRay(data, (lp) => solveLp(native, lp, request));
      if (solution) return solution;
    } else if (iterationLimit <= patience) {
      return { status: "stopped", bound: -Infinity };
    }
    if (secondsLeft(request) === 0 && !best) return { status: "stopped", bound: -Infinity };
    statuses.push(answer.status);
  }
  if (best) return optimum(data, best.answer);
  // Every run that decided found no point, though with multipliers too inexact to check.
  if (statuses[0] === Status.infeasible && statuses[1] === Status.infeasible) return { status: "infeasible" };
  throw new SolverError(`GLPK could not solve an LP (statuses ${statuses.join(", ")}). The model may be badly scaled.`);
}

function optimum(data: ModelData, { x, rowDuals }: Answer): OptimalSolution {
  const objective = objectiveAt(data, x);
  const { reducedCosts, sizes } = priceColumns(data, rowDuals);
  return {
    status: "optimal",
    x,
    objective,
    bound: objective,
    rowActivities: data.matrix.activities(x),
    rowDuals,
    // What is left of a basic column's cost is rounding.
    reducedCosts: reducedCosts.map((value, j) => (Math.abs(value) > 1e-12 * sizes[j] ? value : 0)),
  };
}
