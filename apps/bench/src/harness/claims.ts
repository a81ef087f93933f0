/** Claims: sentences about measurements that hold or do not. */
import { type Answered, failuresOf, gainOver, type Measurement } from "./measurement.js";

/** A measurement, by the names of its case and its runner. */
export type Pair = readonly [instance: string, runner: string];

export interface Finding {
  readonly held: boolean;
  /** What was measured. */
  readonly figure: string;
}

export interface Claim {
  readonly text: string;
  readonly needs: readonly Pair[];
  /** Gets an answer for each of `needs`, in order, and only when all of them passed their checks. */
  test(...answers: Answered[]): Finding;
}

export interface Verdict {
  readonly claim: string;
  readonly backend: string;
  readonly verdict: "held" | "not held" | "skipped";
  readonly figure: string;
}

export function judge(claim: Claim, backend: string, measurements: readonly Measurement[]): Verdict {
  const verdict = (word: Verdict["verdict"], figure: string): Verdict => ({
    claim: claim.text,
    backend,
    verdict: word,
    figure,
  });
  const answers: Answered[] = [];
  for (const [name, runner] of claim.needs) {
    const found = measurements.find((m) => m.case === name && m.runner === runner && m.backend === backend);
    if (!found) return verdict("skipped", `${runner} was not run on ${name}`);
    if (found.outcome !== "answered")
      return verdict(found.outcome === "skipped" ? "skipped" : "not held", found.reason);
    if (failuresOf(found).length > 0) return verdict("not held", `the answer of ${runner} on ${name} is wrong`);
    answers.push(found);
  }
  const { held, figure } = claim.test(...answers);
  return verdict(held ? "held" : "not held", figure);
}

const label = ([name, runner]: Pair): string => `${runner} on ${name}`;
/** For a second pair in the same sentence. */
const beside = (other: Pair, [name]: Pair): string => (other[0] === name ? other[1] : label(other));

/** The objective, or the bound, is a published value to within an absolute amount. */
export function reproduces(pair: Pair, value: number, within: number, key: "objective" | "bound" = "objective"): Claim {
  return {
    text: `${label(pair)} gives ${key === "bound" ? "the bound " : ""}${value}`,
    needs: [pair],
    test: ({ [key]: found, status }) => ({
      held: found !== null && Math.abs(found - value) <= within,
      figure: String(found ?? status),
    }),
  };
}

/** The answer is `optimal` or `infeasible`. Whether rightly so is for the case's `optimum` to say. */
export function proves(pair: Pair): Claim {
  return {
    text: `${label(pair)} ends with a proof`,
    needs: [pair],
    test: ({ status }) => ({ held: status === "optimal" || status === "infeasible", figure: status }),
  };
}

/** The objective is no worse than a value or another measurement's, but for a relative slack. */
export function atLeastAsGood(pair: Pair, reference: number | Pair, slack = 1e-6): Claim {
  const [text, needs] = typeof reference === "number" ? [reference, []] : [beside(reference, pair), [reference]];
  return {
    text: `${label(pair)} is at least as good as ${text}${slack > 1e-6 ? `, within ${percent(slack)}` : ""}`,
    needs: [pair, ...needs],
    test: ({ objective, sense, status }, other) => {
      const value = typeof reference === "number" ? reference : other.objective;
      if (objective === null) return { held: false, figure: status };
      if (value === null) return { held: true, figure: `${objective}, against no point` };
      const gain = gainOver(sense, objective, value);
      return { held: gain >= -slack, figure: `${percent(Math.abs(gain))} ${gain < 0 ? "worse" : "better"}` };
    },
  };
}

/** It ends by itself with a point or a proof, in at most `factor` times the time of the reference. */
export function timeAtMost(pair: Pair, factor: number, reference: Pair): Claim {
  return {
    text: `${label(pair)} takes at most ${factor} times as long as ${beside(reference, pair)}`,
    needs: [pair, reference],
    test: (own, other) =>
      unfinished(own) ?? {
        held: own.seconds <= factor * other.seconds,
        figure: `${(own.seconds / other.seconds).toPrecision(3)} times`,
      },
  };
}

/** It ends by itself with a point or a proof, in a process that never holds this many megabytes. */
export function memoryUnder(pair: Pair, megabytes: number): Claim {
  return {
    text: `${label(pair)} needs under ${megabytes} MB`,
    needs: [pair],
    test: (own) => unfinished(own) ?? { held: own.megabytes < megabytes, figure: `${own.megabytes.toFixed(0)} MB` },
  };
}

/** Giving up is quick and small, and must not make a claim hold. */
function unfinished({ limit, status }: Answered): Finding | undefined {
  if (limit) return { held: false, figure: `stopped by its limit (${limit})` };
  return status === "no-solution" ? { held: false, figure: status } : undefined;
}

export function percent(share: number): string {
  return `${(100 * share).toFixed(3)}%`;
}
