import { SolverError } from "@chancery/core";
import type { Backend } from "./contract.js";

/** Remembers that a WebAssembly instance has aborted, after which its memory cannot be trusted. */
export class CrashGuard {
  private crash?: { readonly cause: unknown };

  constructor(private readonly solver: string) {}

  get crashed(): boolean {
    return this.crash !== undefined;
  }

  /** Throws if the instance has crashed. */
  check(): void {
    if (this.crash) throw this.record(this.crash.cause);
  }

  /** Records a crash, and returns the error to throw. */
  record(cause: unknown): SolverError {
    this.crash ??= { cause };
    return new SolverError(`${this.solver} crashed, perhaps for lack of memory, and must be loaded again`, {
      crashed: true,
      cause: this.crash.cause,
    });
  }
}

export interface LoadedSolver {
  readonly backend: Backend;
  readonly guard: CrashGuard;
}

/** Shares one instance of a solver for as long as it lives. A load that failed is not remembered. */
export class SolverCache {
  private current?: Promise<LoadedSolver>;

  async get(load: () => Promise<LoadedSolver>): Promise<Backend> {
    const previous = this.current?.catch(() => undefined);
    this.current = Promise.resolve(previous).then((loaded) => (loaded && !loaded.guard.crashed ? loaded : load()));
    return (await this.current).backend;
  }
}
