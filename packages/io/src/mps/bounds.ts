import { named, quote } from "../messages.js";
import { asBound, type ModelDraft, type RowDraft, type VariableDraft } from "../model/draft.js";

type Change = Partial<Pick<VariableDraft, "lower" | "upper" | "integer">>;

const WITH_VALUE = new Map<string, (value: number) => Change>([
  ["UP", (upper) => ({ upper })],
  ["LO", (lower) => ({ lower })],
  ["FX", (value) => ({ lower: value, upper: value })],
  ["UI", (upper) => ({ upper, integer: true })],
  ["LI", (lower) => ({ lower, integer: true })],
]);

const WITHOUT_VALUE = new Map<string, Change>([
  ["FR", { lower: -Infinity, upper: Infinity }],
  ["MI", { lower: -Infinity }],
  ["PL", { upper: Infinity }],
  ["BV", { lower: 0, upper: 1, integer: true }],
]);

export interface BoundLine {
  /** Empty when the line names no set. */
  readonly set: string;
  readonly variable: string;
  change(toNumber: (field: string) => number): Change;
}

/** `code [set] variable [value]`. A code that needs no value may still have one. */
export function readBoundLine([written, ...rest]: readonly string[], draft: ModelDraft): BoundLine {
  const code = written.toUpperCase();
  if (code === "SC") draft.refuse("semicontinuous");
  if (code === "SI") draft.refuse("semiinteger");
  const fromValue = WITH_VALUE.get(code);
  const fixed = WITHOUT_VALUE.get(code);
  if (!fromValue && !fixed) {
    const codes = [...WITH_VALUE.keys(), ...WITHOUT_VALUE.keys()].join(", ");
    draft.fail(`${quote(written)} is not a kind of bound`, `Use one of ${codes}`);
  }
  if (rest.length < (fromValue ? 2 : 1) || rest.length > 3) {
    draft.fail(`expected ${code}, a set name${fromValue ? ", a variable and a value" : " and a variable"}`);
  }
  const isVariable = (at: number): boolean => draft.columnOf.has(rest[at]);
  if (fromValue && rest.length === 2 && isVariable(1) && !isVariable(0)) draft.fail("this bound has no value");
  const hasSet = rest.length === 3 || (!fromValue && rest.length === 2 && (isVariable(1) || !isVariable(0)));
  const [variable, value] = hasSet ? rest.slice(1) : rest;
  return {
    set: hasSet ? rest[0] : "",
    variable,
    change: (toNumber) => fromValue?.(asBound(toNumber(value))) ?? fixed ?? {},
  };
}

/** The convention of CPLEX, Gurobi, SCIP and HiGHS. Modelling tools write a bound where they mean otherwise. */
export function boundMarkedIntegers(draft: ModelDraft): void {
  const unbounded = draft.variables.filter(({ integer, lower, upper }) => integer && (lower ?? upper) === undefined);
  if (unbounded.length === 0) return;
  for (const variable of unbounded) variable.upper = 1;
  const names = unbounded.map(({ name }) => name);
  draft.notices.add(`With no bound given, the integer ${named("variable", names)} can only be 0 or 1.`);
}

/** A range R on the right-hand side b: G is [b, b + |R|], L is [b − |R|, b], and E reaches from b to b + R. */
export function sidesOf(type: string, written: number, range = type === "E" ? 0 : Infinity): Omit<RowDraft, "name"> {
  const rhs = asBound(written);
  const width = Math.abs(asBound(range));
  return type === "L" || (type === "E" && range < 0)
    ? { rhs, lower: width < Infinity ? rhs - width : -Infinity, upper: rhs }
    : { rhs, lower: rhs, upper: width < Infinity ? rhs + width : Infinity };
}
