/** A point can be checked alone, but a bound or a proof only against a point or an optimum that contradicts it. */
import { DEFAULT_GAP } from "@chancery/core/internal";
import type { Answered, Measurement } from "./measurement.js";
import type { Answer, Case } from "./suite.js";

const DEFAULT_TOLERANCE = 1e-5;
const NEGLIGIBLE = 1e-9;

type Truth = Pick<Case<unknown, Answer>, "optimum" | "tolerance">;

interface Witness {
  readonly value: number;
  readonly label: string;
}

/** The measurements of one case, with the faults that the others and the known optimum bring to light. */
export function crossCheck(measurements: readonly Measurement[], truth: Truth): Measurement[] {
  const witnesses = measurements.flatMap((entry): Witness[] =>
    entry.outcome === "answered" && entry.objective !== null && entry.faults.length === 0
      ? [{ value: entry.objective, label: `the point of ${entry.runner} on ${entry.backend}, ${entry.objective}` }]
      : [],
  );
  if (typeof truth.optimum === "number") {
    witnesses.unshift({ value: truth.optimum, label: `the known optimum, ${truth.optimum}` });
  }
  const bounded = measurements.some((entry) => entry.outcome === "answered" && Number.isFinite(entry.bound));
  return measurements.map((entry) =>
    entry.outcome === "answered"
      ? { ...entry, faults: [...entry.faults, ...contradictions(entry, witnesses, bounded, truth)] }
      : entry,
  );
}

function* contradictions(
  { sense, status, objective, bound }: Answered,
  witnesses: readonly Witness[],
  bounded: boolean,
  { optimum, tolerance = DEFAULT_TOLERANCE }: Truth,
): Generator<string> {
  const beats = (value: number, other: number, room = tolerance): boolean =>
    (sense === "max" ? value - other : other - value) > room * Math.max(Math.abs(value), Math.abs(other)) + NEGLIGIBLE;
  const hasPoint = status === "optimal" || status === "feasible";
  if (hasPoint ? !Number.isFinite(objective) : objective !== null)
    yield `it is ${status} with the objective ${objective}`;
  if (bound !== null && !Number.isFinite(bound)) yield `its bound is ${bound}`;
  if (objective !== null) {
    if (optimum === "infeasible") yield "it has a point, and the problem is known to be infeasible";
    if (typeof optimum === "number" && beats(objective, optimum)) yield `it beats the known optimum, ${optimum}`;
    if (status === "optimal" && (bound === null || beats(bound, objective, DEFAULT_GAP + tolerance))) {
      yield `it says optimal at ${objective} with the bound ${bound}`;
    }
  }
  const cutOff = bound === null ? undefined : witnesses.find(({ value }) => beats(value, bound));
  if (cutOff) yield `its bound ${bound} cuts off ${cutOff.label}`;
  if (status === "infeasible" && witnesses.length > 0) yield `it says infeasible, against ${witnesses[0].label}`;
  if (status === "unbounded" && (bounded || optimum !== undefined)) yield "it says unbounded, against a bound";
}
