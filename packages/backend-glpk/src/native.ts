import type { CrashGuard, ModelData } from "@chancery/lp/internal";
import type { GLPK, LP, Options, Result } from "glpk.js/node";
import type { Scaling } from "./scaling.js";

export interface Runtime {
  readonly glpk: GLPK;
  readonly guard: CrashGuard;
}

/** GLPK's solution statuses. */
export const Status = { undefined: 1, feasible: 2, infeasible: 4, optimal: 5, unbounded: 6 } as const;

const BoundType = { free: 1, lower: 2, upper: 3, both: 4, fixed: 5 } as const;
const MINIMISE = 1;
/** GLPK counts milliseconds in 32 bits. */
const LONGEST_SECONDS = 2_000_000;

export interface Run {
  readonly scaling: Scaling;
  readonly presolve: boolean;
  readonly seconds: number;
  /** Given for a MIP. */
  readonly gap?: number;
  /** Applies to an LP without presolve. */
  readonly iterations?: number;
}

/** In the model's own units. */
export interface Answer {
  readonly status: number;
  readonly x: Float64Array;
  readonly rowDuals: Float64Array;
}

/** Thrown through glpk.js, which has no other way to end a solve that is counting iterations. */
class Unfinished extends Error {}

/** Cold solves. Every call into WebAssembly passes through here. */
export class Native {
  /** glpk.js reports no count. A cold solve takes about as many iterations as the LP has rows and columns. */
  estimatedIterations = 0;

  constructor(private readonly runtime: Runtime) {}

  run(data: ModelData, run: Run): Answer {
    const { glpk, guard } = this.runtime;
    guard.check();
    const { scaling, presolve, seconds, gap, iterations } = run;
    const problem = describe(data, scaling, gap !== undefined);
    const options: Options = {
      msglev: 0,
      presol: presolve,
      mipgap: gap,
      // Rounded up, so that a run which the limit ends is past the deadline.
      tmlim: seconds < LONGEST_SECONDS ? seconds + 0.003 : undefined,
      // The first round runs for twice `each` iterations.
      cb:
        presolve || iterations === undefined
          ? undefined
          : { each: Math.ceil(Math.min(iterations, 1e9) / 2), call: stopIfUnfinished },
    };
    this.estimatedIterations += Math.min(iterations ?? Infinity, data.rows.count + data.columns.count);
    let result: Result["result"];
    try {
      ({ result } = glpk.solve(problem, options));
    } catch (cause) {
      if (!(cause instanceof Unfinished)) throw guard.record(cause);
      return { status: Status.undefined, x: new Float64Array(0), rowDuals: new Float64Array(0) };
    }
    const { status, vars, dual } = result;
    return {
      status,
      x: scaling.columns.map((factor, j) => vars[j] * factor),
      rowDuals: dual ? scaling.rows.map((factor, i) => (dual[i] * factor) / scaling.objective) : new Float64Array(0),
    };
  }
}

function stopIfUnfinished(result: object): void {
  const { status } = result as Result["result"];
  if (status !== Status.optimal && status !== Status.infeasible && status !== Status.unbounded) throw new Unfinished();
}

/** Rows and columns are named by their indices. */
function describe({ columns, rows, matrix, cost, integer }: ModelData, scaling: Scaling, isMip: boolean): LP {
  const names = Array.from({ length: columns.count }, (_, j) => String(j));
  const subjectTo = Array.from(scaling.rows, (factor, row) => {
    const vars = [];
    for (let k = matrix.starts[row]; k < matrix.ends[row]; k++) {
      const column = matrix.indices[k];
      vars.push({ name: names[column], coef: factor * matrix.values[k] * scaling.columns[column] });
    }
    return { name: String(row), vars, bnds: interval(rows.lower[row] * factor, rows.upper[row] * factor) };
  });
  return {
    name: "model",
    objective: {
      name: "cost",
      direction: MINIMISE,
      vars: names.map((name, j) => ({ name, coef: scaling.objective * cost[j] * scaling.columns[j] })),
    },
    subjectTo,
    bounds: names.map((name, j) => ({
      name,
      ...interval(columns.lower[j] / scaling.columns[j], columns.upper[j] / scaling.columns[j]),
    })),
    // Naming a column among the `binaries` would override its bounds.
    generals: isMip ? names.filter((_, j) => integer[j]) : undefined,
  };
}

function interval(lower: number, upper: number): { type: number; lb: number; ub: number } {
  const lb = Math.max(lower, -Number.MAX_VALUE);
  const ub = Math.min(upper, Number.MAX_VALUE);
  if (lower === -Infinity) return { type: upper === Infinity ? BoundType.free : BoundType.upper, lb, ub };
  if (upper === Infinity) return { type: BoundType.lower, lb, ub };
  return { type: lower === upper ? BoundType.fixed : BoundType.both, lb, ub };
}
