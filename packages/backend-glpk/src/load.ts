import { UnsupportedError } from "@chancery/core";
import type { Backend, Capabilities } from "@chancery/lp";
import { CrashGuard, type LoadedSolver, MirroredModel, SolverCache } from "@chancery/lp/internal";
import type { GLPK } from "glpk.js/node";
import { GlpkEngine } from "./engine.js";

const CAPABILITIES: Capabilities = {
  warmStart: false,
  farkasRays: true,
  ranging: false,
  mipStart: false,
  mipBound: false,
  mipCallbacks: false,
};

const cache = /* @__PURE__ */ new SolverCache();

/** The GLPK backend. Calls share one instance until it crashes; the next call then loads a new one. */
export function loadGlpk(): Promise<Backend> {
  return cache.get(instantiate);
}

async function instantiate(): Promise<LoadedSolver> {
  let glpk: GLPK;
  try {
    // Despite its name this entry also runs in a web worker. The main entry is asynchronous, which methods cannot use.
    glpk = await (await import("glpk.js/node")).default();
  } catch (cause) {
    throw new UnsupportedError(
      `GLPK could not be loaded (${cause instanceof Error ? cause.message : String(cause)})`,
      "Install glpk.js. In a browser, load it in a worker and serve glpk.wasm beside it, or use HiGHS",
    );
  }
  const guard = new CrashGuard("GLPK");
  const backend: Backend = {
    name: "glpk",
    capabilities: CAPABILITIES,
    createModel: () => new MirroredModel(guard, (data) => new GlpkEngine({ glpk, guard }, data)),
  };
  return { backend, guard };
}
