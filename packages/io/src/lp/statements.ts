/** The rows and bounds of an LP file. */
import { asBound, type ModelDraft } from "../model/draft.js";
import { type Expression, readExpression } from "./expression.js";
import type { Relation, Scanner } from "./scanner.js";

const FLIPPED = { "<=": ">=", ">=": "<=", "=": "=" } as const;
const FREE = /free(?![^\s\\])/iy;
const SOS_TYPE = /s[12]\s*::/iy;
const FUNCTION = /(?:max|min|abs|and|or|pwl|norm)\s*\(/iy;
const ONE_NUMBER = "Put all variables on the left, and one number on the right";

type Side = readonly [relation: Relation, value: number];

export interface Row {
  readonly name: string;
  readonly body: Expression;
  /** The body stands in each relation to its value. The last is the right-hand side. */
  readonly sides: readonly Side[];
}

/** `name: x + y >= 1`, `name: 1 <= x + y` or `name: 1 <= x + y <= 2`. */
export function readRow(scanner: Scanner, draft: ModelDraft): Row {
  const name = scanner.label() ?? "";
  if (scanner.match(SOS_TYPE) || scanner.sees(":")) draft.refuse("sos");
  const left = readExpression(scanner, draft, "left");
  if (left.empty && name === "") scanner.expected("a row");
  const relation = scanner.relation() ?? scanner.expected("+, -, <=, >= or =");
  if (left.columns.length > 0) {
    if (scanner.match(FUNCTION)) draft.refuse("functions");
    return endRow(scanner, draft, { name, body: left, sides: [[relation, readLimit(scanner, ONE_NUMBER)]] });
  }
  const middle = readExpression(scanner, draft, "right");
  if (middle.empty) scanner.expected("a number");
  const second = scanner.relation();
  if (second === undefined && middle.columns.length === 0) {
    return endRow(scanner, draft, { name, body: left, sides: [[relation, middle.constant]] });
  }
  const sides: Side[] = [[FLIPPED[relation], left.constant]];
  if (second !== undefined) {
    if (second !== relation || second === "=") draft.fail("a ranged row needs <= twice, or >= twice");
    sides.push([second, readLimit(scanner, ONE_NUMBER)]);
  }
  return endRow(scanner, draft, { name, body: middle, sides });
}

function endRow(scanner: Scanner, draft: ModelDraft, row: Row): Row {
  if (scanner.sees("->") || scanner.sees("<-")) draft.refuse("indicators");
  if (!(scanner.done || scanner.atLineStart || scanner.seesLabel() || scanner.heading("after-term"))) {
    scanner.expected("the end of the row", ONE_NUMBER);
  }
  return row;
}

export function addRow(draft: ModelDraft, { name, body, sides }: Row): void {
  const row = { name, lower: -Infinity, upper: Infinity, rhs: 0 };
  if (!Number.isFinite(body.constant)) draft.fail("a constant beside variables must be finite");
  for (const [relation, value] of sides) {
    if (Number.isNaN(value)) draft.fail("infinities cannot be added up");
    row.rhs = asBound(value) - body.constant;
    constrain(row, relation, row.rhs);
  }
  draft.checkSides(row);
  const position = draft.addRow(row);
  for (const [k, column] of body.columns.entries()) draft.addEntry(position, column, body.values[k]);
}

/** `x free`, `x <= 1`, `0 <= x` or `0 <= x <= 1`. Returns the variable's position. */
export function readBound(scanner: Scanner, draft: ModelDraft): number {
  const sides: Side[] = [];
  const before = readNumber(scanner);
  if (before !== undefined) sides.push([FLIPPED[scanner.relation() ?? scanner.expected("<=, >= or =")], before]);
  const column = draft.column(scanner.name() ?? scanner.expected("a variable"));
  const relation = scanner.relation();
  if (relation !== undefined) {
    if (sides.some(([other]) => other !== FLIPPED[relation] || other === "=")) {
      draft.fail("a bound on both sides needs <= twice, or >= twice");
    }
    sides.push([relation, readLimit(scanner)]);
  } else if (before === undefined) {
    if (!scanner.match(FREE)) scanner.expected("<=, >=, = or free", "A bound is on one variable");
    sides.push([">=", -Infinity], ["<=", Infinity]);
  }
  for (const [side, value] of sides) constrain(draft.variables[column], side, asBound(value));
  return column;
}

function constrain(target: { lower?: number; upper?: number }, relation: Relation, value: number): void {
  if (relation !== "<=") target.lower = value;
  if (relation !== ">=") target.upper = value;
}

function readNumber(scanner: Scanner): number | undefined {
  const sign = scanner.sign();
  const size = scanner.number() ?? scanner.infinity();
  if (size === undefined) return sign === 0 ? undefined : scanner.expected("a number");
  return sign < 0 ? 0 - size : size;
}

function readLimit(scanner: Scanner, remedy?: string): number {
  return readNumber(scanner) ?? scanner.expected("a number", remedy);
}
