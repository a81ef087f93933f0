/** What the host and its worker say to each other: `load`, `ready`, `solve`, any number of reports, then an end. */
import type { Progress, Result, SolvedResult } from "@chancery/core";
import type { LinearMethodOptions } from "@chancery/scenario-lp";
import type { BackendName } from "../backends.js";
import type { Problem } from "../kinds/kinds.js";
import type { Settings } from "../methods/method.js";
import type { PackedError } from "./errors.js";

export interface Task {
  readonly problem: Problem;
  readonly options: Pick<LinearMethodOptions, "gap" | "seed" | "start" | "wasserstein"> & {
    readonly timeLimit: number;
  };
  readonly settings: Settings;
  /** In shared memory, where there is any. The host sets it to 1 to ask for a stop. */
  readonly stopFlag?: Int32Array;
}

export type HostMessage =
  | {
      readonly type: "load";
      readonly kind: string;
      readonly method: string;
      readonly backend: BackendName;
      readonly wasmUrl?: string;
    }
  | { readonly type: "solve"; readonly task: Task };

export type WorkerMessage =
  | { readonly type: "ready" }
  | { readonly type: "progress"; readonly progress: Progress }
  | { readonly type: "incumbent"; readonly result: SolvedResult }
  | { readonly type: "restart"; readonly reason: string }
  | { readonly type: "result"; readonly result: Result }
  | { readonly type: "error"; readonly error: PackedError };

export type Post = (message: WorkerMessage) => void;
