import type { BackendName } from "@chancery/solve";
import { judge, type Verdict } from "./claims.js";
import { crossCheck } from "./cross-check.js";
import type { FoundSuite } from "./find-suite.js";
import { measure } from "./measure.js";
import type { Measurement, Outcome } from "./measurement.js";
import { type Answer, type Case, type Runner, runnersOf, type Suite } from "./suite.js";

export interface Selection {
  /** Keeps the cases whose name contains one of these. */
  readonly cases?: readonly string[];
  /** Keeps the runners of these names. */
  readonly runners?: readonly string[];
}

export interface RunOptions extends Selection {
  readonly backends: readonly BackendName[];
  readonly timeLimit: number;
  readonly data?: string;
  readonly onMeasurement?: (measurement: Measurement) => void;
}

export interface SuiteReport {
  readonly suite: string;
  readonly measurements: readonly Measurement[];
  readonly claims: readonly Verdict[];
}

export function select(
  suite: Suite,
  { cases, runners }: Selection,
): [Case<unknown, Answer>, Runner<unknown, Answer>[]][] {
  return suite.cases
    .filter(({ name }) => cases?.some((part) => name.includes(part)) ?? true)
    .map((instance) => [instance, runnersOf(suite, instance).filter(({ name }) => runners?.includes(name) ?? true)]);
}

/** One process at a time, so that none slows another. */
export async function runSuite({ name, module, suite }: FoundSuite, options: RunOptions): Promise<SuiteReport> {
  const measurements: Measurement[] = [];
  for (const [instance, runners] of select(suite, options)) {
    const own: Measurement[] = [];
    let outcome: Outcome | undefined;
    for (const backend of options.backends) {
      for (const { name: runner, baseline = false, timeLimit: ownLimit = options.timeLimit, stopAt } of runners) {
        const rival = own.find((other) => other.runner === stopAt?.runner && other.backend === backend);
        const timeLimit = stopAt && rival?.outcome === "answered" ? stopAt.times * rival.seconds : ownLimit;
        const task = { case: instance.name, runner, backend, timeLimit };
        if (outcome?.outcome !== "skipped") outcome = await measure({ ...task, module, data: options.data });
        const measurement = { ...task, baseline, ...outcome };
        own.push(measurement);
        options.onMeasurement?.(measurement);
      }
    }
    measurements.push(...crossCheck(own, instance));
  }
  const claims = options.backends.flatMap((backend) =>
    suite.claims.map((claim) => judge(claim, backend, measurements)),
  );
  return { suite: name, measurements, claims };
}
