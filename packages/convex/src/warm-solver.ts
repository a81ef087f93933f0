import { InputError, type SparseMatrix } from "@chancery/core";
import { DualMethod } from "./active-set/dual-method.js";
import { type Constraint, WorkingSet } from "./active-set/working-set.js";
import { emptyMatrix, entryCount, lineCount } from "./algebra/vectors.js";
import { Budget } from "./budget.js";
import { checkProgram, checkQuadratic } from "./check-program.js";
import { type ConicProgram, hasCrossedBounds, toConicProgram } from "./conic-program.js";
import { solveByInteriorPoint } from "./interior-point/solve.js";
import type { ConvexOptimum, ConvexOptions, ConvexProgram, ConvexSolution, Outcome } from "./program.js";

/** Up to this many variables the dense method pays even from cold and on sparse data. */
const SMALL = 300;
const LARGEST = 1500;
/** The proximal weights, as a share of the curvature nearby. */
const PROXIMAL_SHARE = 1e-7;
/** Updates, for each variable, after which the factors are made anew. */
const LIFETIME = 200;

/** For each variable and each row: +1 if held at its lower side, −1 if at its upper, and 0 if not held. */
export interface ActiveSet {
  readonly columns: Int8Array;
  readonly rows: Int8Array;
}

/** Solves one program after another, each from where the last ended. */
export interface WarmSolver {
  /**
   * As `solveConvex`, for any program. It is quickest when the program has the same `quadratic` as the last, with other
   * costs or bounds, changed or further rows, or further variables. The solver finds the differences itself.
   */
  solve(program: ConvexProgram, options?: ConvexOptions): ConvexSolution;
  /** A hint that the next program lacks these rows, given in rising order, so that later rows have moved down. */
  rowsDeleted(rows: ArrayLike<number>): void;
  /** Where the next solve starts. The arrays end with the last variable and the last row that is held. */
  getActiveSet(): ActiveSet;
  /** A hint of where the next solve should start, such as the active set of a parent in a search tree. */
  setActiveSet(activeSet: ActiveSet): void;
}

/**
 * A solver for sequences of programs. Quadratic programs that are small or dense go to a warm active-set method;
 * the others, and any whose answer fails its check, go to the interior-point method.
 */
export function createWarmSolver(): WarmSolver {
  return new PersistentSolver();
}

/** An active-set step costs about n², and an interior-point solve about a thousand passes over the entries. */
export function paysToWarmStart(variableCount: number, entries: number): boolean {
  return variableCount <= SMALL || (variableCount <= LARGEST && 20 * entries >= variableCount ** 2);
}

class PersistentSolver implements WarmSolver {
  /** A copy of the last Hessian, which has passed its check. */
  private quadratic = emptyMatrix(0);
  private set?: WorkingSet;
  private wanted: Constraint[] = [];
  private last: Float64Array = new Float64Array(0);

  solve(program: ConvexProgram, options: ConvexOptions = {}): ConvexSolution {
    checkProgram(program);
    this.takeQuadratic(program.quadratic ?? emptyMatrix(0), program.cost.length);
    const budget = new Budget(options);
    if (hasCrossedBounds(program)) return budget.report({ status: "infeasible" });
    const conic = toConicProgram(program);
    let outcome = this.suitsActiveSet(conic) ? this.solveByActiveSet(conic, budget) : undefined;
    if (!outcome) {
      outcome = solveByInteriorPoint(program, conic, budget);
      if (outcome.status === "optimal") this.wanted = bindingConstraints(conic, outcome);
    }
    if (outcome.status === "optimal") this.last = outcome.x.slice();
    return budget.report(outcome);
  }

  rowsDeleted(rows: ArrayLike<number>): void {
    const deleted = Array.from(rows);
    if (deleted.some((row, k) => !(row > (k > 0 ? deleted[k - 1] : -1)))) {
      throw new InputError("the deleted rows are not in rising order");
    }
    // A deleted row gets an index that no program has. A constraint may be in both lists, and moves only once.
    for (const constraint of new Set<Constraint>([...this.wanted, ...(this.set?.members ?? [])])) {
      if (constraint.id < 0) continue;
      const next = deleted.findIndex((row) => row >= constraint.id);
      constraint.id = deleted[next] === constraint.id ? Infinity : constraint.id - (next < 0 ? deleted.length : next);
    }
    this.wanted = this.wanted.filter(({ id }) => id < Infinity);
  }

  getActiveSet(): ActiveSet {
    const columns = new Int8Array(this.wanted.reduce((count, { id }) => Math.max(count, -id), 0));
    const rows = new Int8Array(this.wanted.reduce((count, { id }) => Math.max(count, id + 1), 0));
    for (const { id, side } of this.wanted) {
      if (id < 0) columns[~id] = side;
      else rows[id] = side;
    }
    return { columns, rows };
  }

  setActiveSet({ columns, rows }: ActiveSet): void {
    this.wanted = [];
    for (let j = 0; j < columns.length; j++) if (columns[j]) this.wanted.push({ id: ~j, side: Math.sign(columns[j]) });
    for (let id = 0; id < rows.length; id++) if (rows[id]) this.wanted.push({ id, side: Math.sign(rows[id]) });
  }

  private takeQuadratic(quadratic: SparseMatrix, variableCount: number): void {
    if (lineCount(quadratic) <= variableCount && isSameMatrix(quadratic, this.quadratic)) return;
    checkQuadratic("quadratic", quadratic, variableCount);
    const { starts, indices, values } = quadratic;
    this.quadratic = { starts: starts.slice(), indices: indices.slice(), values: values.slice() };
    this.set = undefined;
  }

  /** A larger program starts from an interior-point answer, which is the quicker from cold. */
  private suitsActiveSet({ cost, quadratic, rows, coneStarts }: ConicProgram): boolean {
    if (coneStarts.length > 1 || (cost.length > SMALL && this.last.length === 0)) return false;
    return paysToWarmStart(cost.length, entryCount(quadratic) + entryCount(rows));
  }

  /** Undefined if no answer passes, even from new factors. */
  private solveByActiveSet(program: ConicProgram, budget: Budget): Outcome | undefined {
    const { lower, upper } = program;
    if (budget.exhausted()) return { status: "stopped" };
    if (this.set && (this.set.factors.size > lower.length || this.set.age > LIFETIME * lower.length))
      this.set = undefined;
    for (;;) {
      const fresh = this.set === undefined;
      const set = this.set ?? new WorkingSet(program, PROXIMAL_SHARE);
      set.adapt(program, this.wanted);
      for (const member of set.members) member.multiplier = 0;
      const x = lower.map((bound, j) => Math.min(Math.max(j < this.last.length ? this.last[j] : 0, bound), upper[j]));
      const outcome = new DualMethod(program, set, x, budget).solve();
      this.set = outcome.status === "failed" ? undefined : set;
      if (this.set) {
        this.wanted = set.members.slice();
        return outcome;
      }
      if (fresh) return undefined;
    }
  }
}

function isSameMatrix(left: SparseMatrix, right: SparseMatrix): boolean {
  if (left.starts.length !== right.starts.length || left.starts.some((start, i) => start !== right.starts[i]))
    return false;
  for (let k = entryCount(left) - 1; k >= 0; k--) {
    if (left.indices[k] !== right.indices[k] || left.values[k] !== right.values[k]) return false;
  }
  return true;
}

/** The constraints that bind at an interior-point answer. */
function bindingConstraints(program: ConicProgram, { x, rowDuals, rowActivities }: ConvexOptimum): Constraint[] {
  const binding: Constraint[] = [];
  x.forEach((value, j) => {
    if (value === program.lower[j]) binding.push({ id: ~j, side: 1 });
    else if (value === program.upper[j]) binding.push({ id: ~j, side: -1 });
  });
  rowDuals.forEach((dual, id) => {
    const side = dual > 0 ? program.rowLower[id] : program.rowUpper[id];
    const touches = Math.abs(rowActivities[id] - side) <= 1e-7 * Math.max(1, Math.abs(rowActivities[id]));
    if (dual !== 0 && touches) binding.push({ id, side: Math.sign(dual) });
  });
  return binding;
}
