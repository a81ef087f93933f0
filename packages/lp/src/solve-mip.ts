/**
 * What stands between a MIP solver and the caller. Solvers take a value within some ε of a whole number for whole, so a
 * coefficient M lets εM leak through a row. The search then returns points that fail once rounded, and presolve, which
 * reasons with the same ε, cuts off true optima. Points are therefore checked and mended here, and a model whose
 * coefficients lie far apart goes first to a search that has no such ε.
 */
import { type Relaxation, searchCarefully } from "./careful-search.js";
import type { Solution, SolveOptions } from "./contract.js";
import { type Engine, type Request, secondsLeft, solveOnce } from "./engine.js";
import { type ModelData, objectiveAt, withWholeBounds } from "./model-data.js";
import { findRay } from "./recession.js";
import { isFeasiblePoint, mipOptimum, rounded } from "./solutions.js";

/** From this spread on, solvers' usual tolerances are not to be trusted. */
export const WIDE_SPREAD = 1e6;
/** Mending may raise an objective by this much, relative to its size, without reopening the gap. */
const MENDING_SLACK = 1e-7;
/** A point must be this far below a bound to refute it, since it may itself lean on the rows' tolerance. */
const REFUTATION_MARGIN = 1e-6;
/** The first careful search ends after this many nodes, or this many nodes times entries. */
const TRIAL_NODES = 2000;
const TRIAL_WORK = 2e6;

/** Solves a MIP that has whole bounds on its integer columns. */
export function solveMip(engine: Engine, data: ModelData, request: Request): Solution {
  const { options, deadline } = request;
  const lpRequest = { options: { shouldStop: options.shouldStop }, deadline };
  // Solvers give no ray for a MIP, and do not tell an unbounded one from an infeasible one.
  const unbounded = findRay(data, (lp) => solveOnce(engine, lp, lpRequest));
  if (unbounded) return unbounded;

  let stopped = false;
  const shouldStop = (): boolean => {
    stopped ||= secondsLeft(request) === 0 || (options.shouldStop?.() ?? false);
    return stopped;
  };
  const search = (changes: SolveOptions): Solution => {
    const lp = withWholeBounds(data);
    const solver = engine.openLp(lp);
    const relaxation: Relaxation = { data: lp, solve: () => solver.solve(lpRequest) };
    try {
      return searchCarefully(data, relaxation, { ...options, shouldStop, ...changes });
    } finally {
      solver.dispose();
    }
  };

  const spread = coefficientSpread(data);
  let known: Float64Array | undefined;
  if (spread >= WIDE_SPREAD) {
    const { nodeLimit = Infinity } = options;
    const budget = Math.min(TRIAL_NODES, TRIAL_WORK / data.matrix.entryCount);
    const trial = search({ nodeLimit: Math.min(nodeLimit, budget) });
    if (trial.status !== "stopped" || nodeLimit <= budget || shouldStop()) return trial;
    known = trial.x;
  }

  // A leak relaxes the model, so the bound of an answer that leaks still holds.
  let bound = -Infinity;
  const solverRequest = { options: { ...options, start: known ?? options.start }, deadline };
  for (const answer of engine.mipAnswers(data, solverRequest, spread)) {
    const knownObjective = known ? objectiveAt(data, known) : Infinity;
    const refuted = exceeds(boundOf(answer, options), knownObjective, REFUTATION_MARGIN);
    if (answer.status === "stopped") {
      const better = known && knownObjective < (answer.objective ?? Infinity);
      return {
        ...answer,
        ...(better && { x: known, objective: knownObjective }),
        ...(refuted && { bound: -Infinity }),
      };
    }
    if (refuted) continue;
    if (answer.status !== "optimal" || isFeasiblePoint(data, answer.x)) return answer;
    bound = Math.max(bound, answer.bound);
    const x = mend(data, answer.x, (lp) => solveOnce(engine, lp, lpRequest));
    if (!x) continue;
    const objective = objectiveAt(data, x);
    if (!exceeds(objective - (options.gap ?? 0) * Math.abs(objective), answer.bound, MENDING_SLACK)) {
      return mipOptimum(data, x, answer.bound);
    }
    if (objective < knownObjective) known = x;
  }
  const last = search({ start: known ?? options.start });
  if (last.status !== "stopped" || bound > (last.objective ?? Infinity)) return last;
  return { ...last, bound: Math.max(last.bound, bound) };
}

function exceeds(value: number, limit: number, tolerance: number): boolean {
  return value > limit + tolerance * Math.abs(limit) + 1e-9;
}

/** What an answer claims that no point is below. */
function boundOf(answer: Solution, { cutoff = Infinity }: SolveOptions): number {
  if (answer.status === "optimal" || answer.status === "stopped") return answer.bound;
  return answer.status === "cutoff" ? cutoff : Infinity;
}

/** The best point that has the integer values of x, if there is one. */
function mend(data: ModelData, x: Float64Array, solveLp: (lp: ModelData) => Solution): Float64Array | undefined {
  const lp = withWholeBounds(data);
  for (const [j, value] of rounded(data, x).entries()) if (data.integer[j]) lp.columns.set(j, value, value);
  const solution = solveLp(lp);
  return solution.status === "optimal" ? rounded(lp, solution.x) : undefined;
}

/**
 * The largest ratio between two entries of a row, or 1 where that is far from wide. An entry counts for less when its
 * column's range is below 1. Entries below both 1 and their row's median are passed over: dense data always has a few.
 */
function coefficientSpread({ columns, matrix }: ModelData): number {
  let spread = 1;
  const buffer = new Float64Array(columns.count);
  for (let row = 0; row < matrix.count; row++) {
    let count = 0;
    let smallest = Infinity;
    let largest = 0;
    for (let k = matrix.starts[row]; k < matrix.ends[row]; k++) {
      const j = matrix.indices[k];
      const size = Math.abs(matrix.values[k]) * Math.min(1, columns.upper[j] - columns.lower[j]);
      if (size === 0) continue;
      buffer[count++] = size;
      smallest = Math.min(smallest, size);
      largest = Math.max(largest, size);
    }
    if (largest / smallest <= Math.max(spread, WIDE_SPREAD / 2)) continue;
    const median = buffer.subarray(0, count).sort()[(count - 1) >> 1];
    spread = Math.max(spread, largest / Math.max(smallest, Math.min(1, median)));
  }
  return spread;
}
