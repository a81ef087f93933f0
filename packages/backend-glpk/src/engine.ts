import type { Solution } from "@chancery/lp";
import type { Engine, LpSolver, ModelData, Request } from "@chancery/lp/internal";
import { Native, type Runtime } from "./native.js";
import { solveLp } from "./solve-lp.js";
import { solveMip } from "./solve-mip.js";

export class GlpkEngine implements Engine {
  private readonly native: Native;

  constructor(
    runtime: Runtime,
    private readonly data: ModelData,
  ) {
    this.native = new Native(runtime);
  }

  get iterationCount(): number {
    return this.native.estimatedIterations;
  }

  solveLp(request: Request): Solution {
    return solveLp(this.native, this.data, request);
  }

  openLp(data: ModelData): LpSolver {
    return { solve: (request) => solveLp(this.native, data, request), dispose: () => {} };
  }

  mipAnswers(data: ModelData, request: Request): Solution[] {
    const answer = solveMip(this.native, data, request);
    return answer ? [answer] : [];
  }
}
