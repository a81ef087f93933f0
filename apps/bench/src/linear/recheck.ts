import type { LinearProblem } from "@chancery/core";
import type { Answer } from "../harness/suite.js";
import { type PlainRow, plainProblem, type RowSource } from "./plain-rows.js";

export interface LinearAnswer extends Answer {
  readonly values: Readonly<Record<string, number>> | null;
  readonly chance?: readonly { readonly violation: number | null }[];
}

/** The promise of a result, restated here so that a change in the product cannot loosen its own check. */
const FEASIBILITY = 1e-6;
const ROUNDING = 1e-9;

/** Bounds, integrality, rows, risks, the reported violations and the objective, from the values alone. */
export function recheckLinear(problem: LinearProblem, { values, objective, chance }: LinearAnswer): string[] {
  if (!values) return objective === null ? [] : ["it has an objective but no point"];
  const { names, lower, upper, integer } = problem.variables;
  const x = Float64Array.from(names, (name) => values[name] ?? NaN);
  const faults = names.flatMap((name, column) => {
    const value = x[column];
    const whole = !integer[column] || Math.abs(value - Math.round(value)) <= FEASIBILITY;
    const valid = Number.isFinite(value) && whole && within(value, lower[column], upper[column]);
    return valid ? [] : [`${name} cannot be ${value}`];
  });
  if (faults.length > 0) return faults.slice(0, 3);
  const plain = plainProblem(problem);
  const violationOf = (rows: readonly RowSource[]): number =>
    plain.probabilities.reduce((sum, share, s) => (rows.every((row) => holds(row.at(s), x)) ? sum : sum + share), 0);
  const broken = plain.hard.find((row) => (row.random ? violationOf([row]) > 0 : !holds(row.at(0), x)));
  if (broken) faults.push(`the row ${broken.name} does not hold`);
  for (const [position, { name, risk, rows }] of plain.chance.entries()) {
    const [violation, reported] = [violationOf(rows), chance?.[position]?.violation];
    if (violation > risk * (1 + 2 * ROUNDING)) faults.push(`${name} fails with ${violation}, above its risk ${risk}`);
    if (chance && !(Math.abs((reported ?? NaN) - violation) <= ROUNDING)) {
      faults.push(`${name} fails with ${violation}, not with ${reported}`);
    }
  }
  const actual = objectiveAt(problem, x);
  if (!(Math.abs(actual - (objective ?? NaN)) <= 1e-7 * Math.abs(actual) + ROUNDING)) {
    faults.push(`the objective is ${actual}, not ${objective}`);
  }
  return faults;
}

function within(value: number, lower: number, upper: number): boolean {
  const room = (side: number): number => FEASIBILITY * Math.max(1, Math.abs(side));
  return value >= lower - room(lower) && value <= upper + room(upper);
}

function holds({ indices, values, lower, upper }: PlainRow, x: Float64Array): boolean {
  let activity = 0;
  for (let k = 0; k < indices.length; k++) activity += values[k] * x[indices[k]];
  return within(activity, lower, upper);
}

function objectiveAt({ objective: { constant, linear, quadratic } }: LinearProblem, x: Float64Array): number {
  let total = constant;
  for (let column = 0; column < x.length; column++) {
    total += linear[column] * x[column];
    if (!quadratic) continue;
    for (let k = quadratic.starts[column]; k < quadratic.starts[column + 1]; k++) {
      total += (x[column] * quadratic.values[k] * x[quadratic.indices[k]]) / 2;
    }
  }
  return total;
}
