import type { ModelDraft } from "../model/draft.js";
import type { Scanner } from "./scanner.js";

const TWO = /2(?:\.0*)?(?![\d.])/y;

export interface Expression {
  readonly columns: number[];
  readonly values: number[];
  constant: number;
  /** Whether there was no term at all. */
  empty: boolean;
}

/** Only the objective may be quadratic. After a row's relation, a number at the end of a line stands alone. */
export type Role = "objective" | "left" | "right";

/** Reads a sum, which may be empty, up to the first word that cannot continue it. */
export function readExpression(scanner: Scanner, draft: ModelDraft, role: Role): Expression {
  const expression: Expression = { columns: [], values: [], constant: 0, empty: true };
  for (; ; expression.empty = false) {
    const sign = scanner.sign();
    if (sign === 0 && !expression.empty) return expression;
    if (scanner.sees("[")) {
      if (role !== "objective") draft.refuse("quadratic");
      readSquares(scanner, draft, sign || 1);
      continue;
    }
    const number = scanner.number() ?? (role === "objective" ? undefined : scanner.infinity());
    const times = number !== undefined && scanner.take("*");
    const value = (sign || 1) * (number ?? 1);
    if (role === "right" && expression.empty && number !== undefined && !times && scanner.atLineStart) {
      return { ...expression, constant: value, empty: false };
    }
    const name = startsAnew(scanner) ? undefined : scanner.name();
    if (name !== undefined) {
      if (!Number.isFinite(value)) draft.fail("a coefficient must be finite");
      expression.columns.push(draft.column(name));
      expression.values.push(value);
      if (scanner.sees("*") || scanner.sees("^")) {
        draft.fail("a product cannot stand here", "Write 2 x, and put an objective's quadratic terms in [ … ] / 2");
      }
    } else if (number !== undefined && !times) expression.constant += value;
    else if (sign !== 0 || times) scanner.expected("a number or a variable");
    else return expression;
  }
}

function startsAnew(scanner: Scanner): boolean {
  return scanner.atLineStart && (scanner.heading("operand") !== undefined || scanner.seesLabel());
}

/** `[ 2 x ^ 2 + 4 x * y ] / 2`. */
function readSquares(scanner: Scanner, draft: ModelDraft, outerSign: number): void {
  const variable = (): number => draft.column(scanner.name() ?? scanner.expected("a variable"));
  const start = draft.products.length;
  scanner.take("[");
  while (!scanner.take("]")) {
    const sign = scanner.sign();
    if (sign === 0 && draft.products.length > start) scanner.expected("+, - or ]");
    const number = scanner.number();
    if (number !== undefined) scanner.take("*");
    const first = variable();
    const squared = scanner.take("^");
    if (squared ? !scanner.match(TWO) : !scanner.take("*")) scanner.expected("^ 2 or * and a variable");
    draft.products.push([first, squared ? first : variable(), (sign || 1) * (number ?? 1)]);
  }
  const halved = scanner.take("/");
  if (halved && !scanner.match(TWO)) scanner.expected("/ 2");
  for (let k = start; k < draft.products.length; k++) draft.products[k][2] *= halved ? outerSign / 2 : outerSign;
}
