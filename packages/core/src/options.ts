import { InputError } from "./errors.js";
import type { SolvedResult } from "./result.js";

export const DEFAULT_GAP = 1e-4;
export const DEFAULT_TIME_LIMIT = 60;

/** The state of a running method, in the user's sense and units. */
export interface Progress {
  /** What the method is doing, in a word or two. */
  readonly stage: string;
  readonly seconds: number;
  readonly objective: number | null;
  readonly bound: number | null;
  readonly gap: number | null;
}

/** The options that every method takes. */
export interface MethodOptions {
  /** Seconds; 60 by default. A synchronous method looks at the clock between steps, so it may run a little over. */
  readonly timeLimit?: number;
  /** The relative gap at which a point counts as optimal; 1e-4 by default. */
  readonly gap?: number;
  /** A value for each variable, such as the `values` of an earlier result. It need not be feasible. */
  readonly start?: Readonly<Record<string, number>>;
  /** Seeds every random choice; 1 by default. */
  readonly seed?: number;
  /** Called when the stage, the best point or the bound changes. */
  readonly onProgress?: (progress: Progress) => void;
  /** Called with each better point, already checked. */
  readonly onIncumbent?: (result: SolvedResult) => void;
  /** Polled between steps. Once it returns true the method ends with the limit `interrupt`. */
  readonly shouldStop?: () => boolean;
}

/** Throws an `InputError` that names the option unless `value` is absent or passes `test`. */
export function checkOption(name: string, value: unknown, test: (value: number) => boolean, expected: string): void {
  if (value === undefined || (typeof value === "number" && test(value))) return;
  throw new InputError(`${name} must be ${expected}, not ${String(value)}`);
}

/** Throws an `InputError` that lists the choices unless `value` is absent or one of them. */
export function checkChoice(name: string, value: unknown, choices: readonly unknown[]): void {
  if (value === undefined || choices.includes(value)) return;
  throw new InputError(`${name} must be one of ${choices.join(", ")}, not ${String(value)}`);
}

export function checkMethodOptions({ timeLimit, gap, seed }: MethodOptions): void {
  checkOption("the time limit", timeLimit, (value) => value > 0, "a positive number of seconds");
  checkOption("the gap", gap, (value) => value >= 0 && value < 1, "at least 0 and below 1");
  checkOption("the seed", seed, Number.isSafeInteger, "a whole number");
}
