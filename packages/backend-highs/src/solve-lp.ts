import { SolverError } from "@chancery/core";
import type { Solution } from "@chancery/lp";
import {
  clamped,
  dualBound,
  type Engine,
  findRay,
  type ModelData,
  objectiveAt,
  optimalityError,
  type Request,
  secondsLeft,
  solveOnce,
  verifiedFarkas,
  verifiedRay,
} from "@chancery/lp/internal";
import type { HighsCallbackMap, InterruptCallbackEvent } from "highs";
import { countLimit, type Native, type Settings, Status } from "./native.js";
import type { SyncedLp } from "./synced-lp.js";

/** The dual simplex method with Devex pricing, which needs no weights computed after an edit. */
const COLD: Settings = {
  presolve: "off",
  solver: "simplex",
  simplex_strategy: 1,
  simplex_scale_strategy: 2,
  simplex_dual_edge_weight_strategy: 1,
  primal_feasibility_tolerance: 1e-7,
  dual_feasibility_tolerance: 1e-7,
};
/** The primal method takes over where the basis is still feasible, as after new costs. */
const WARM: Settings = { ...COLD, simplex_strategy: 0 };
const LARGE_COLD: Settings = { ...COLD, presolve: "on", simplex_dual_edge_weight_strategy: -1 };

/** After a failure the LP is run once more as it stands, and then from nothing in each of these ways. */
const RESTARTS: readonly Settings[] = [
  COLD,
  LARGE_COLD,
  { ...COLD, primal_feasibility_tolerance: 1e-10, dual_feasibility_tolerance: 1e-10 },
  { ...COLD, simplex_strategy: 4 },
  { ...COLD, simplex_scale_strategy: 0 },
  { ...COLD, solver: "ipx" },
];

/** Below this many entries a solve is over before polling `shouldStop` would pay. */
const INTERRUPTIBLE_ENTRIES = 200_000;

/** From this size on, an entry times HiGHS's tolerance on a bound can matter, so optima are checked. */
const LARGE_ENTRY = 1e4;
/** A checked optimum this close ends the attempts. */
const ACCURATE = 5e-7;
/** The best of all attempts must be this close. */
const ACCEPTABLE = 1e-4;

export interface CountingEngine extends Engine {
  iterationCount: number;
}

/** Solves an LP, and tries other ways until one gives an answer that holds up. */
export function solveLp(engine: CountingEngine, lp: SyncedLp, request: Request): Solution {
  const lastIteration = engine.iterationCount + (request.options.iterationLimit ?? Infinity);
  const statuses: number[] = [];
  let searchedForRay = false;
  let closest: { solution: Solution; error: number } | undefined;
  for (let attempt = 0; attempt < 2 + RESTARTS.length; attempt++) {
    const restart = attempt >= 2;
    if (restart) lp.dispose();
    lp.flush();
    const settings = restart ? RESTARTS[attempt - 2] : lp.hasBasis ? WARM : coldSettings(lp.data);
    const status = run(lp, settings, request, lastIteration - engine.iterationCount);
    engine.iterationCount += Math.max(0, lp.native.info("simplex_iteration_count"));
    lp.hasBasis = lp.native.hasBasis();
    lp.needsNewObject = settings === LARGE_COLD;
    statuses.push(status);
    let solution = readSolution(lp, status);
    if (!solution && !searchedForRay && (status === Status.unbounded || status === Status.unboundedOrInfeasible)) {
      searchedForRay = true;
      solution = findRay(lp.data, (cone) => solveOnce(engine, cone, { options: {}, deadline: request.deadline }));
    }
    if (!solution) continue;
    const error = errorOf(lp.data, solution);
    if (error <= ACCURATE) return solution;
    if (error <= (closest?.error ?? ACCEPTABLE)) closest = { solution, error };
  }
  lp.dispose();
  if (closest) return closest.solution;
  // No run found a point, and most found that there is none, though with rays too inexact to check.
  const infeasible = statuses.filter((status) => status === Status.infeasible).length;
  if (infeasible > statuses.length / 2 && !statuses.includes(Status.optimal)) return { status: "infeasible" };
  throw new SolverError(
    `HiGHS could not solve an LP (statuses ${statuses.join(", ")}). The model may be badly scaled.`,
  );
}

function errorOf(data: ModelData, solution: Solution): number {
  if (solution.status !== "optimal" || data.matrix.largestEntry < LARGE_ENTRY) return 0;
  return optimalityError(data, clamped(data, solution.x), solution.rowDuals);
}

/** Presolve finds nothing in small or dense models. */
function coldSettings({ rows, columns, matrix }: ModelData): Settings {
  return rows.count + columns.count >= 500 && matrix.entryCount < 0.2 * rows.count * columns.count ? LARGE_COLD : COLD;
}

function run(lp: SyncedLp, settings: Settings, request: Request, iterations: number): number {
  const { native } = lp;
  const { cutoff = Infinity, shouldStop } = request.options;
  native.configure(settings);
  native.configure({
    objective_bound: settings.presolve === "off" ? cutoff * lp.costScale : Infinity,
    simplex_iteration_limit: countLimit(iterations),
  });
  const interruptible = shouldStop && lp.data.matrix.entryCount >= INTERRUPTIBLE_ENTRIES;
  return native.run(secondsLeft(request), interruptible ? interrupts(native, shouldStop) : undefined);
}

function interrupts(native: Native, shouldStop: () => boolean): HighsCallbackMap {
  const poll = (event: InterruptCallbackEvent): undefined => {
    if (native.shielded(shouldStop)) event.interrupt();
  };
  return { 1: poll, 2: poll };
}

/** Undefined if the run failed, or its ray does not prove its status. */
function readSolution(lp: SyncedLp, status: number): Solution | undefined {
  const { native, data } = lp;
  switch (status) {
    case Status.optimal: {
      const { x, rowActivities, rowDuals, reducedCosts } = readVectors(lp);
      const objective = objectiveAt(data, x);
      if (!Number.isFinite(objective)) return undefined;
      return { status: "optimal", x, objective, bound: objective, rowActivities, rowDuals, reducedCosts };
    }
    case Status.infeasible: {
      const candidate = native.use((model) => model.raw.getDualRay().value);
      // Where presolve found the infeasibility, that was another run.
      lp.hasBasis = native.hasBasis();
      const farkas = candidate && verifiedFarkas(data, lp.byRow(candidate.values));
      return farkas && { status: "infeasible", farkas };
    }
    case Status.unbounded: {
      const candidate = native.use((model) => model.raw.getPrimalRay().value);
      lp.hasBasis = native.hasBasis();
      const ray = candidate && verifiedRay(data, candidate.values);
      return ray && { status: "unbounded", ray };
    }
    case Status.objectiveBound:
      return { status: "cutoff" };
    case Status.timeLimit:
    case Status.iterationLimit:
    case Status.interrupted:
      return { status: "stopped", bound: lp.hasBasis ? dualBound(data, readVectors(lp).rowDuals) : -Infinity };
    default:
      return undefined;
  }
}

function readVectors(lp: SyncedLp): Record<"x" | "rowActivities" | "rowDuals" | "reducedCosts", Float64Array> {
  const { colValue, colDual, rowValue, rowDual } = lp.native.use((model) => model.getSolution());
  if (lp.costScale !== 1) {
    for (const duals of [colDual, rowDual]) for (let i = 0; i < duals.length; i++) duals[i] /= lp.costScale;
  }
  return { x: colValue, rowActivities: lp.byRow(rowValue), rowDuals: lp.byRow(rowDual), reducedCosts: colDual };
}
