import type { Solution } from "@chancery/lp";
import type { Engine, LpSolver, ModelData, Request } from "@chancery/lp/internal";
import type { Runtime } from "./native.js";
import { solveLp } from "./solve-lp.js";
import { mipAnswers } from "./solve-mip.js";
import { SyncedLp } from "./synced-lp.js";

export class HighsEngine implements Engine {
  iterationCount = 0;
  readonly warm: SyncedLp;

  constructor(
    private readonly runtime: Runtime,
    data: ModelData,
  ) {
    this.warm = new SyncedLp(runtime, data);
  }

  solveLp(request: Request): Solution {
    return solveLp(this, this.warm, request);
  }

  openLp(data: ModelData): LpSolver {
    const lp = new SyncedLp(this.runtime, data);
    return { solve: (request) => solveLp(this, lp, request), dispose: () => lp.dispose() };
  }

  mipAnswers(data: ModelData, request: Request, spread: number): Iterable<Solution> {
    return mipAnswers(this.runtime, this, data, request, spread);
  }
}
