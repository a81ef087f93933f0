import { SolverError } from "@chancery/core";
import type { Backend, Capabilities } from "@chancery/lp";
import { CrashGuard, type LoadedSolver, MirroredModel, SolverCache } from "@chancery/lp/internal";
import type { Highs, InitOptions } from "highs";
import { HighsEngine } from "./engine.js";
import type { Runtime } from "./native.js";

/** How to load HiGHS. */
export interface HighsOptions {
  /** Where `highs.wasm` is, as a URL or in Node a path. By default it is looked for beside the `highs` module. */
  readonly wasmUrl?: string | URL;
}

const CAPABILITIES: Capabilities = {
  warmStart: true,
  farkasRays: true,
  ranging: true,
  mipStart: true,
  mipBound: true,
  mipCallbacks: true,
};

const cache = /* @__PURE__ */ new SolverCache();

/** The HiGHS backend. Calls share one instance until it crashes; the next call then loads a new one. */
export function loadHighs(options: HighsOptions = {}): Promise<Backend> {
  return cache.get(() => instantiate(options));
}

async function instantiate({ wasmUrl }: HighsOptions): Promise<LoadedSolver> {
  let highs: Highs;
  try {
    // The package's types describe its CommonJS build, where the loader is one level deeper.
    const load = (await import("highs")).default as unknown as (options: InitOptions) => Promise<Highs>;
    highs = await load(wasmUrl === undefined ? {} : { locateFile: () => String(wasmUrl) });
  } catch (cause) {
    const place = wasmUrl === undefined ? "its default place" : String(wasmUrl);
    throw new SolverError(`HiGHS could not be loaded from ${place}. Give the address of highs.wasm as wasmUrl.`, {
      cause,
    });
  }
  const guard = new CrashGuard("HiGHS");
  const runtime: Runtime = { highs, guard, activeRuns: 0, discarded: [] };
  const backend: Backend = {
    name: "highs",
    capabilities: CAPABILITIES,
    createModel: () => new MirroredModel(guard, (data) => new HighsEngine(runtime, data)),
  };
  return { backend, guard };
}
