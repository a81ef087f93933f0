import type { Solution } from "@chancery/lp";
import { type Engine, findRay, type ModelData, type Request } from "@chancery/lp/internal";
import type { Runtime } from "./native.js";
import { solveLp } from "./solve-lp.js";
import { solveMip } from "./solve-mip.js";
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
    return solveLp(this.warm, request, this, () =>
      findRay(this.warm.data, (lp) => this.solveOtherLp(lp, { options: {}, deadline: request.deadline })),
    );
  }

  solveOtherLp(data: ModelData, request: Request): Solution {
    const lp = new SyncedLp(this.runtime, data);
    try {
      return solveLp(lp, request, this, () => undefined);
    } finally {
      lp.dispose();
    }
  }

  solveMip(data: ModelData, request: Request): Solution {
    return solveMip(this.runtime, data, request, this);
  }
}
