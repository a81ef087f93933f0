/** A model as the LP and MPS readers collect it, entry by entry in any order. */
import { checkProblem, InputError, type LinearProblem, type Sense, type SparseMatrix } from "@chancery/core";
import { quadraticFromProducts, SparseMatrixBuilder } from "@chancery/core/internal";
import { checkLimit, LIMITS } from "../limits.js";
import { inFile, named, quote } from "../messages.js";
import { UniqueNames } from "../names/unique.js";
import type { ReadOptions } from "../options.js";
import { UNSUPPORTED, type Unsupported } from "./unsupported.js";

/** Solvers write infinity as 1e20 or 1e30, and read any bound of this size as none. */
const SOLVER_INFINITY = 1e20;

export function asBound(value: number): number {
  return Math.abs(value) >= SOLVER_INFINITY ? value * Infinity : value;
}

export interface VariableDraft {
  readonly name: string;
  cost: number;
  /** Absent until the file gives it. */
  lower?: number;
  upper?: number;
  integer: boolean;
}

export interface RowDraft {
  /** Empty for a row without a name. */
  readonly name: string;
  lower: number;
  upper: number;
  /** The side that was written on the right. */
  rhs: number;
}

export class ModelDraft {
  name?: string;
  sense: Sense = "min";
  objectiveName?: string;
  constant = 0;
  /** The line being read, for errors. */
  line = 1;
  readonly variables: VariableDraft[] = [];
  readonly rows: RowDraft[] = [];
  readonly columnOf = new Map<string, number>();
  /** Terms value · x[first] · x[second] of the objective. */
  readonly products: [first: number, second: number, value: number][] = [];
  /** Passed on only when the whole file has been read. */
  readonly notices = new Set<string>();
  private readonly entryRows: number[] = [];
  private readonly entryColumns: number[] = [];
  private readonly entryValues: number[] = [];

  constructor(private readonly options: ReadOptions) {}

  fail(reason: string, remedy?: string): never {
    throw new InputError(reason, { file: this.options.file, line: this.line, remedy });
  }

  /** Lets the errors of an action name an earlier line. */
  atLine(line: number, action: () => void): void {
    const reached = this.line;
    this.line = line;
    action();
    this.line = reached;
  }

  /** Refuses a part of the format that a linear problem has no place for. */
  refuse(feature: Unsupported): never {
    const [what, remedy] = UNSUPPORTED[feature];
    return this.fail(`${what} are not supported`, remedy);
  }

  skipUserCuts(): void {
    this.notices.add("The user cuts are left out: they are hints, which scenarios may make untrue.");
  }

  /** The position of a variable, which is created on first sight. */
  column(name: string): number {
    const known = this.columnOf.get(name);
    if (known !== undefined) return known;
    checkLimit(this.variables.length + 1, LIMITS.names, this.options);
    this.columnOf.set(name, this.variables.length);
    return this.variables.push({ name, cost: 0, lower: undefined, upper: undefined, integer: false }) - 1;
  }

  addRow(row: RowDraft): number {
    checkLimit(this.rows.length + 1, LIMITS.names, this.options);
    return this.rows.push(row) - 1;
  }

  /** Entries in the same place add up. */
  addEntry(row: number, column: number, value: number): void {
    checkLimit(this.entryRows.length + 1, LIMITS.coefficients, this.options);
    this.entryRows.push(row);
    this.entryColumns.push(column);
    this.entryValues.push(value);
  }

  checkSides({ name, lower, upper }: RowDraft | VariableDraft): void {
    if (lower === Infinity) this.fail(`${name ? quote(name) : "this row"} cannot be at least infinity`);
    if (upper === -Infinity) this.fail(`${name ? quote(name) : "this row"} cannot be at most minus infinity`);
  }

  build(): LinearProblem {
    const { variables, rows, products } = this;
    const rowNames = this.nameRows();
    const quadratic = products.length > 0 ? quadraticFromProducts(variables.length, products) : undefined;
    const problem: LinearProblem = {
      kind: "linear",
      ...(this.name && { name: this.name }),
      sense: this.sense,
      variables: {
        names: variables.map(({ name }) => name),
        lower: Float64Array.from(variables, ({ lower }) => lower ?? 0),
        upper: Float64Array.from(variables, ({ upper }) => upper ?? Infinity),
        integer: Uint8Array.from(variables, ({ integer }) => Number(integer)),
      },
      objective: {
        name: new UniqueNames(rowNames, "_").claim(this.objectiveName ?? "obj"),
        constant: this.constant,
        linear: Float64Array.from(variables, ({ cost }) => cost),
        ...(quadratic?.values.length && { quadratic }),
      },
      rows: {
        names: rowNames,
        matrix: this.buildMatrix(),
        lower: Float64Array.from(rows, ({ lower }) => lower),
        upper: Float64Array.from(rows, ({ upper }) => upper),
        rhs: Float64Array.from(rows, ({ rhs, lower, upper }) => [rhs, upper, lower].find(Number.isFinite) ?? 0),
      },
      chance: [],
    };
    inFile(this.options.file, () => checkProblem(problem));
    const crossed = variables
      .filter(({ lower, upper = 0 }) => lower === undefined && upper < 0)
      .map(({ name }) => name);
    if (crossed.length > 0) {
      this.notices.add(
        `The upper bound of ${named("variable", crossed)} is negative, but the lower bound stays 0 unless the file gives one.`,
      );
    }
    for (const notice of this.notices) this.options.onNotice?.(notice);
    return problem;
  }

  /** Rows of one name are all numbered, so that a table cannot reach the first of them by accident. */
  private nameRows(): string[] {
    const seen = new Set<string>();
    const repeated = new Set<string>();
    for (const { name } of this.rows) if (name) (seen.has(name) ? repeated : seen).add(name);
    if (repeated.size > 0) {
      this.notices.add(`Several rows share the ${named("name", [...repeated])}, so #1, #2, … are appended.`);
    }
    const unique = new UniqueNames(seen, "#");
    return this.rows.map(({ name }, row) => (name && !repeated.has(name) ? name : unique.claim(name || `c${row + 1}`)));
  }

  private buildMatrix(): SparseMatrix {
    const { entryRows, entryColumns, entryValues } = this;
    const firstOfRow = new Int32Array(this.rows.length).fill(-1);
    const next = new Int32Array(entryRows.length);
    for (let entry = entryRows.length - 1; entry >= 0; entry--) {
      next[entry] = firstOfRow[entryRows[entry]];
      firstOfRow[entryRows[entry]] = entry;
    }
    const matrix = new SparseMatrixBuilder();
    const sums = new Float64Array(this.variables.length);
    for (const first of firstOfRow) {
      for (let entry = first; entry >= 0; entry = next[entry]) sums[entryColumns[entry]] += entryValues[entry];
      for (let entry = first; entry >= 0; entry = next[entry]) {
        matrix.add(entryColumns[entry], sums[entryColumns[entry]]);
        sums[entryColumns[entry]] = 0;
      }
      matrix.endRow();
    }
    return matrix.build();
  }
}
