import { InternalError, type SparseMatrix, UnsupportedError } from "@chancery/core";
import type { SolveOptions } from "./contract.js";

/** Solvers take a bound or cost of this size for infinity. */
const LARGEST_NUMBER = 1e20;
const LARGEST_COEFFICIENT = 1e15;
const LIMITS = ["timeLimit", "cutoff", "iterationLimit", "gap", "nodeLimit"] as const;

export function checkIndex(index: number, count: number, kind: "row" | "column"): void {
  if (index >>> 0 !== index || index >= count) throw new InternalError(`there is no ${kind} ${index} among ${count}`);
}

export function checkLength({ length }: ArrayLike<number>, expected: number, name: string): void {
  if (length !== expected) throw new InternalError(`${name} has ${length} entries in place of ${expected}`);
}

export function checkBound(bound: number): void {
  if (Math.abs(bound) < LARGEST_NUMBER || Math.abs(bound) === Infinity) return;
  refuse(bound, "bound or right-hand side", LARGEST_NUMBER, "Make it infinite, or change the units");
}

export function checkCost(cost: number): void {
  if (!(Math.abs(cost) < LARGEST_NUMBER)) refuse(cost, "cost", LARGEST_NUMBER, "Change the units of the objective");
}

export function checkCoefficient(value: number): void {
  if (Math.abs(value) < LARGEST_COEFFICIENT) return;
  refuse(value, "coefficient", LARGEST_COEFFICIENT, "Change the units, or tighten the bounds of the variables");
}

function refuse(value: number, name: string, limit: number, remedy: string): never {
  if (!Number.isFinite(value)) throw new InternalError(`a ${name} is ${value}`);
  throw new UnsupportedError(
    `a ${name} of ${value.toExponential()} is too large for the solver, whose limit is ${limit.toExponential()}`,
    remedy,
  );
}

export function checkBounds(lower: ArrayLike<number>, upper: ArrayLike<number>, count: number): void {
  checkLength(lower, count, "lower");
  checkLength(upper, count, "upper");
  for (let i = 0; i < count; i++) {
    checkBound(lower[i]);
    checkBound(upper[i]);
  }
}

export function checkOptions(options: SolveOptions, columnCount: number): void {
  for (const name of LIMITS) if (Number.isNaN(options[name])) throw new InternalError(`${name} is NaN`);
  const { gap = 0, start } = options;
  if (gap < 0) throw new InternalError(`gap is ${gap}`);
  if (!start) return;
  checkLength(start, columnCount, "start");
  for (let j = 0; j < columnCount; j++) {
    if (!Number.isFinite(start[j])) throw new InternalError(`start is ${start[j]} in column ${j}`);
  }
}

/** Checks the lines of a matrix in time proportional to their entries. */
export class EntryChecker {
  /** The last line that named each index. */
  private seenIn = new Float64Array(0);
  private line = 0;

  constructor(private readonly kind: "row" | "column") {}

  checkLine(indices: ArrayLike<number>, values: ArrayLike<number>, start: number, end: number, count: number): void {
    if (this.seenIn.length < count) this.seenIn = new Float64Array(2 * count);
    const { seenIn, kind } = this;
    const line = ++this.line;
    for (let k = start; k < end; k++) {
      const index = indices[k];
      checkIndex(index, count, kind);
      checkCoefficient(values[k]);
      if (seenIn[index] === line) throw new InternalError(`${kind} ${index} is named twice in one line of a matrix`);
      seenIn[index] = line;
    }
  }

  checkMatrix({ starts, indices, values }: SparseMatrix, lines: number, count: number): void {
    checkLength(starts, lines + 1, "starts");
    for (let line = 0; line < lines; line++) {
      if (starts[line] > starts[line + 1]) throw new InternalError(`starts falls after line ${line}`);
      this.checkLine(indices, values, starts[line], starts[line + 1], count);
    }
  }
}
