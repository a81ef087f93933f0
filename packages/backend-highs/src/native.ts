import { SolverError } from "@chancery/core";
import { type CrashGuard, type ModelData, NEGLIGIBLE_ENTRY } from "@chancery/lp/internal";
import type { Highs, HighsCallbackMap, Model, OptionValue } from "highs";

export interface Runtime {
  readonly highs: Highs;
  readonly guard: CrashGuard;
  /** How many runs are under way: more than one when a callback solves another model. */
  activeRuns: number;
  /** Destroying any HiGHS object resets the task scheduler that a run uses, so these wait until no run is left. */
  readonly discarded: Model[];
}

export type Settings = Readonly<Record<string, OptionValue>>;

/** HiGHS's model statuses. */
export const Status = {
  solveError: 4,
  optimal: 7,
  infeasible: 8,
  unboundedOrInfeasible: 9,
  unbounded: 10,
  objectiveBound: 11,
  timeLimit: 13,
  iterationLimit: 14,
  nodeLimit: 16,
  interrupted: 17,
} as const;

/** A limit on a count, as HiGHS's 32-bit options take it. */
export function countLimit(limit = Infinity): number {
  return Math.max(0, Math.min(Math.floor(limit), 2 ** 31 - 1));
}

/** One HiGHS object. Every call into WebAssembly passes through `use`, which tells a refusal from a crash. */
export class Native {
  private readonly model: Model;
  private readonly settings = new Map<string, OptionValue>();
  private callbackFailure?: { readonly error: unknown };

  constructor(private readonly runtime: Runtime) {
    this.model = this.use(() => runtime.highs.createModel());
    this.configure({ output_flag: false, small_matrix_value: NEGLIGIBLE_ENTRY });
  }

  use<T>(action: (model: Model) => T): T {
    const { guard, highs } = this.runtime;
    guard.check();
    try {
      return action(this.model);
    } catch (cause) {
      if (cause instanceof highs.errors.HighsError) throw new SolverError(`HiGHS: ${cause.message}`, { cause });
      throw guard.record(cause);
    }
  }

  /** Sets the options that differ from what they were last set to. */
  configure(settings: Settings): void {
    for (const name in settings) {
      const value = settings[name];
      if (this.settings.get(name) === value) continue;
      // An infinite number is refused, but its text is parsed.
      this.use((model) => model.options.set(name, value === Infinity ? "inf" : value));
      this.settings.set(name, value);
    }
  }

  /** Replaces the model, with its costs multiplied by `costScale`. */
  pass({ columns, rows, matrix, cost, integer }: ModelData, costScale: number, isMip: boolean): void {
    const shape = { numCols: columns.count, numRows: rows.count };
    const data = {
      ...shape,
      colCost: cost.subarray(0, columns.count).map((value) => value * costScale),
      colLower: columns.lower.subarray(0, columns.count),
      colUpper: columns.upper.subarray(0, columns.count),
      rowLower: rows.lower.subarray(0, rows.count),
      rowUpper: rows.upper.subarray(0, rows.count),
      matrix: { format: "csr" as const, ...shape, ...matrix.toMatrix() },
      integrality: isMip ? Int32Array.from(integer.subarray(0, columns.count)) : undefined,
    };
    this.use((model) => model.passModel(data));
  }

  /** Runs the solver and returns the model status. What a `shielded` callback threw is thrown from here. */
  run(seconds: number, callbacks?: HighsCallbackMap): number {
    this.configure({ time_limit: seconds });
    const status = this.use((model) => {
      // The limit applies to the time of all runs together.
      if (seconds < Infinity) model.zeroAllClocks();
      this.runtime.activeRuns++;
      try {
        return model.run(callbacks).modelStatus;
      } catch (error) {
        if (error instanceof this.runtime.highs.errors.HighsError) return Status.solveError;
        throw error;
      } finally {
        this.runtime.activeRuns--;
      }
    });
    const failure = this.callbackFailure;
    this.callbackFailure = undefined;
    this.runtime.guard.check();
    if (failure) throw failure.error;
    return status;
  }

  /** Runs the caller's code inside a callback, so that an error of its own is not taken for a crash. True means stop. */
  shielded(action: () => boolean): boolean {
    if (this.callbackFailure) return true;
    try {
      return action() || this.runtime.guard.crashed;
    } catch (error) {
      this.callbackFailure = { error };
      return true;
    }
  }

  /** Whether the last run left a basis that can be read. */
  hasBasis(): boolean {
    return this.use((model) => model.getModelStatus()) >= Status.optimal && this.info("basis_validity") === 1;
  }

  info(name: string): number {
    return this.use((model) => {
      const { status, value } = model.raw.getInfoValue(name);
      return status === 0 ? Number(value) : 0;
    });
  }

  dispose(): void {
    const { guard, activeRuns, discarded } = this.runtime;
    if (guard.crashed) return;
    discarded.push(this.model);
    if (activeRuns > 0) this.use((model) => model.clearModel());
    else for (const model of discarded.splice(0)) this.use(() => model.dispose());
  }
}
