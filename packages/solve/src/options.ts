import { InputError, type MethodOptions, type Progress, UnsupportedError, type WassersteinBall } from "@chancery/core";
import {
  checkChoice,
  checkMethodOptions,
  checkWassersteinBall,
  DEFAULT_GAP,
  DEFAULT_TIME_LIMIT,
} from "@chancery/core/internal";
import { BACKEND_NAMES, type BackendName } from "./backends.js";
import { findMethod } from "./methods/list.js";
import type { Settings } from "./methods/method.js";
import { checkSettings } from "./methods/settings.js";
import { suggest } from "./suggest.js";

/** The options of `solve`. */
export interface SolveOptions extends Pick<MethodOptions, "gap" | "start" | "seed"> {
  /** A name from `listMethods`; `auto` by default. */
  readonly method?: string;
  /** `highs` by default. */
  readonly backend?: BackendName;
  /** The absolute address of `highs.wasm`, for a page that does not serve it beside the worker's scripts. */
  readonly wasmUrl?: string | URL;
  /** Seconds from when the backend is loaded; 60 by default. It is hard: a busy solver is stopped too. */
  readonly timeLimit?: number;
  /** For a linear problem: keep the risk under every law that moves each scenario by at most a radius. */
  readonly wasserstein?: WassersteinBall;
  /** The method's own options, as `listMethods` describes them. */
  readonly settings?: Settings;
  /** An abort does not reject: it gives the best point so far, with the limit `interrupt`. */
  readonly signal?: AbortSignal;
  /** Called at most ten times a second, and once more at the end if there is news. */
  readonly onProgress?: (progress: Progress) => void;
}

export type CheckedOptions = SolveOptions &
  Required<Pick<SolveOptions, "method" | "backend" | "timeLimit" | "gap" | "settings">> & { readonly kind: string };

const OPTION_NAMES = [
  "method",
  "backend",
  "wasmUrl",
  "timeLimit",
  "gap",
  "seed",
  "start",
  "wasserstein",
  "settings",
  "signal",
  "onProgress",
] satisfies (keyof SolveOptions)[];

/** The options with their defaults. Throws an `InputError` for one that is unknown or malformed. */
export function checkSolveOptions(options: SolveOptions, kind = "linear"): CheckedOptions {
  const unknown = Object.keys(options).find((name) => !OPTION_NAMES.some((known) => known === name));
  if (unknown !== undefined) {
    throw new InputError(`solve has no option "${unknown}"`, {
      remedy: `${suggest(unknown, OPTION_NAMES, "options")}; those of a method go in settings`,
    });
  }
  const {
    method = "auto",
    backend = "highs",
    timeLimit = DEFAULT_TIME_LIMIT,
    gap = DEFAULT_GAP,
    settings = {},
  } = options;
  checkChoice("the backend", backend, BACKEND_NAMES);
  checkMethodOptions(options);
  if (options.wasserstein) {
    checkWassersteinBall(options.wasserstein);
    if (kind !== "linear") throw new UnsupportedError(`a ${kind} problem takes no Wasserstein radius`, "Leave it out");
  }
  checkSettings(findMethod(method, kind), settings);
  return { ...options, kind, method, backend, timeLimit, gap, settings };
}
