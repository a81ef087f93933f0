import type { Solution, SolveOptions } from "@chancery/lp";
import {
  costScale,
  type ModelData,
  mipOptimum,
  objectiveAt,
  type Request,
  secondsLeft,
  WIDE_SPREAD,
} from "@chancery/lp/internal";
import type { HighsCallbackMap } from "highs";
import { countLimit, Native, type Runtime, type Settings, Status } from "./native.js";
import type { CountingEngine } from "./solve-lp.js";

/** The tolerance is for rows and integrality alike. This one is a tenth of that at which answers are rechecked. */
const USUAL: Settings = { mip_feasibility_tolerance: 1e-7 };
const STRICT: Settings = { mip_feasibility_tolerance: 1e-9 };
const NO_PRESOLVE: Settings = { presolve: "off" };
/** Below this many entries the feasibility jump heuristic costs more than the rest of the solve. */
const FEASIBILITY_JUMP_ENTRIES = 20_000;
const FEASIBLE_POINT = 2;

/** Presolve fixes y = 0 in x ≤ My once x / M is within the tolerance, so it runs only where that is far off. */
function attempts(spread: number): Settings[] {
  const last = [
    { ...STRICT, ...NO_PRESOLVE },
    { ...USUAL, ...NO_PRESOLVE },
  ];
  if (spread >= 100 * WIDE_SPREAD) return last;
  return spread >= WIDE_SPREAD ? [STRICT, ...last] : [USUAL, ...last];
}

/** Each attempt has a HiGHS object of its own, so that the relaxation keeps its basis. */
export function* mipAnswers(
  runtime: Runtime,
  engine: CountingEngine,
  data: ModelData,
  request: Request,
  spread: number,
): Generator<Solution> {
  const { cutoff = Infinity, gap = 0, nodeLimit, start } = request.options;
  const scale = costScale(data);
  for (const settings of attempts(spread)) {
    const native = new Native(runtime);
    let solution: Solution | undefined;
    try {
      native.configure({
        ...settings,
        mip_rel_gap: gap,
        mip_abs_gap: 0,
        mip_max_nodes: countLimit(nodeLimit),
        mip_heuristic_run_feasibility_jump: data.matrix.entryCount >= FEASIBILITY_JUMP_ENTRIES,
        objective_bound: cutoff * scale,
      });
      native.pass(data, scale, true);
      if (start) native.use((model) => model.raw.setSolution({ colValue: Float64Array.from(start) }));
      const status = native.run(secondsLeft(request), callbacks(native, data, scale, request.options));
      engine.iterationCount += Math.max(0, native.info("simplex_iteration_count"));
      solution = readSolution(native, status, data, scale, request.options);
    } finally {
      native.dispose();
    }
    if (solution) yield solution;
  }
}

function callbacks(
  native: Native,
  data: ModelData,
  scale: number,
  options: SolveOptions,
): HighsCallbackMap | undefined {
  const { onIncumbent, onBound, shouldStop, cutoff = Infinity } = options;
  if (!onIncumbent && !onBound && !shouldStop) return undefined;
  let bestBound = -Infinity;
  return {
    4: ({ data: { mip_solution: x } }): undefined => {
      native.shielded(() => {
        if (x?.length === data.columns.count) onIncumbent?.(x, objectiveAt(data, x));
        return false;
      });
    },
    6: (event): undefined => {
      const bound = Math.min((event.data.mip_dual_bound ?? -Infinity) / scale, cutoff);
      const stop = native.shielded(() => {
        if (bound > bestBound && bound < Infinity) {
          bestBound = bound;
          onBound?.(bound);
        }
        return shouldStop?.() ?? false;
      });
      if (stop) event.interrupt();
    },
  };
}

/** HiGHS discards what lies above the cutoff and then speaks as if it had never been there, so its claims end there. */
function readSolution(
  native: Native,
  status: number,
  data: ModelData,
  scale: number,
  { cutoff = Infinity, gap = 0 }: SolveOptions,
): Solution | undefined {
  if (status === Status.infeasible || status === Status.objectiveBound) {
    return { status: cutoff < Infinity ? "cutoff" : "infeasible" };
  }
  const stopped = status === Status.timeLimit || status === Status.nodeLimit || status === Status.interrupted;
  if (!stopped && status !== Status.optimal) return undefined;
  const claimed = native.info("mip_dual_bound") / scale;
  const bound = Number.isFinite(claimed) ? Math.min(claimed, cutoff) : -Infinity;
  if (native.info("primal_solution_status") !== FEASIBLE_POINT)
    return stopped ? { status: "stopped", bound } : undefined;
  const x = native.use((model) => model.getSolution().colValue);
  const objective = objectiveAt(data, x);
  if (stopped) return { status: "stopped", x, objective, bound: Math.min(bound, objective) };
  return mipOptimum(data, x, Math.min(cutoff, Math.max(bound, objective - gap * Math.abs(objective))));
}
