import { InternalError, SolverError } from "@chancery/core";
import { type Clock, SparseMatrixBuilder } from "@chancery/core/internal";
import type { Model, OptimalSolution, Solution, SolveOptions } from "@chancery/lp";
import type { Domain } from "./domain.js";
import type { Counters } from "./options.js";
import type { PricedColumn } from "./plugin.js";
import type { Row } from "./row.js";

/** Stale rows leave together, once they are this many and this share of the LP: a deletion costs a factorisation. */
const LEAST_BATCH = 8;
const BATCH_SHARE = 0.15;
/** What a solve costs beyond its pivots, in pivots. */
const SOLVE_OVERHEAD = 4;

export type Answer = Solution | { readonly status: "failed"; readonly message: string };

/** The caller's model with the search's rows and columns in it. Edits wait until the next solve. */
export class Relaxation {
  /** The caller's own rows, which come first. */
  readonly baseRowCount: number;
  /** The rows after them. */
  readonly rows: Row[] = [];
  /** By column; undefined for the caller's own. */
  readonly priced: (PricedColumn | undefined)[];
  readonly cost: number[];
  /** How often rows have been deleted. */
  deletions = 0;
  private readonly queued: Row[] = [];
  private readonly rescoped: Row[] = [];
  private writtenColumns: number;

  constructor(
    readonly model: Model,
    cost: ArrayLike<number>,
    private readonly domain: Domain,
    private readonly clock: Clock,
    private readonly counters: Counters,
  ) {
    this.baseRowCount = model.rowCount;
    this.cost = Array.from(cost);
    this.priced = this.cost.map(() => undefined);
    this.writtenColumns = model.columnCount;
  }

  /** The effort so far, in pivots. */
  get work(): number {
    return this.counters.iterations + SOLVE_OVERHEAD * this.counters.solves;
  }

  get hasQueuedRows(): boolean {
    return this.queued.length > 0;
  }

  load(row: Row): void {
    if (row.loaded) return;
    row.loaded = true;
    row.age = 0;
    this.queued.push(row);
  }

  /** A row out of scope stays in the model with its bounds lifted, which keeps bases usable, until the next purge. */
  setScope(row: Row, inScope: boolean): void {
    row.inScope = inScope;
    if (row.position >= 0) this.rescoped.push(row);
    else if (inScope && row.pinned) this.load(row);
  }

  addColumn(column: PricedColumn): number {
    this.priced.push(column);
    this.cost.push(column.cost);
    return this.domain.addColumn(0, column.upper ?? Infinity, column.integer ?? false);
  }

  solveLp(cutoff: number): Answer {
    this.counters.solves++;
    return this.solve({ relax: true, cutoff: cutoff < Infinity ? cutoff : undefined });
  }

  solve(options: SolveOptions): Answer {
    const { model, clock, counters } = this;
    this.write();
    const before = model.iterationCount;
    try {
      return model.solve(clock.timeLimit < Infinity ? { ...options, timeLimit: clock.remaining } : options);
    } catch (error) {
      if (!(error instanceof SolverError) || error.crashed) throw error;
      counters.failures++;
      return { status: "failed", message: error.message };
    } finally {
      counters.iterations += model.iterationCount - before;
    }
  }

  age({ rowDuals }: OptimalSolution): void {
    for (const row of this.rows) row.age = Math.abs(rowDuals[row.position]) > 1e-9 ? 0 : row.age + 1;
  }

  /** Deletes old cuts that are slack at this, the last solution. Its row figures are then out of date. */
  purge({ rowActivities }: OptimalSolution, cutAge: number, force = false): void {
    const isStale = (row: Row): boolean => {
      if (row.freed) return !row.inScope;
      return !row.pinned && row.age >= cutAge && row.isSlack(rowActivities[row.position]);
    };
    if (rowActivities.length !== this.model.rowCount) return;
    let stale = 0;
    for (const row of this.rows) if (isStale(row)) stale++;
    if (stale >= (force ? 1 : Math.max(LEAST_BATCH, BATCH_SHARE * this.model.rowCount))) this.deleteRows(isStale);
  }

  deleteRows(isDoomed: (row: Row) => boolean): void {
    const { rows } = this;
    const positions: number[] = [];
    let kept = 0;
    for (const row of rows) {
      if (isDoomed(row)) {
        positions.push(row.position);
        row.position = -1;
        row.loaded = row.freed = false;
        row.age = 0;
      } else {
        row.position = this.baseRowCount + kept;
        rows[kept++] = row;
      }
    }
    rows.length = kept;
    if (positions.length === 0) return;
    this.model.deleteRows(positions);
    this.deletions++;
  }

  /** Throws if the caller has added or deleted rows or columns. */
  checkShape(): void {
    const { model } = this;
    if (model.rowCount === this.baseRowCount + this.rows.length && model.columnCount === this.writtenColumns) return;
    throw new InternalError("the model gained or lost rows or columns behind the search's back; use its addCut");
  }

  /** Brings the model up to date. */
  write(): void {
    if (this.writtenColumns < this.priced.length) this.writeColumns();
    for (const row of this.rescoped) {
      if (row.position < 0 || row.freed !== row.inScope) continue;
      row.freed = !row.inScope;
      this.model.setRowBounds(row.position, row.freed ? -Infinity : row.lower, row.freed ? Infinity : row.upper);
    }
    this.rescoped.length = 0;
    if (this.queued.length > 0) this.writeRows();
    if (!this.domain.empty) this.domain.writeTo(this.model);
  }

  private writeRows(): void {
    const matrix = new SparseMatrixBuilder();
    const lower: number[] = [];
    const upper: number[] = [];
    for (const row of this.queued) {
      row.loaded = row.inScope;
      if (!row.inScope) continue;
      row.widen(this.priced);
      row.position = this.baseRowCount + this.rows.length;
      this.rows.push(row);
      matrix.endRow(row);
      lower.push(row.lower);
      upper.push(row.upper);
    }
    this.queued.length = 0;
    if (lower.length > 0) this.model.addRows({ matrix: matrix.build(), lower, upper });
  }

  private writeColumns(): void {
    const columns = this.priced.slice(this.writtenColumns).filter((column) => column !== undefined);
    const entries = new SparseMatrixBuilder();
    for (const column of columns) {
      for (const { tag, position } of this.rows) {
        if (tag !== undefined) entries.add(position, column.coefficient?.(tag) ?? 0);
      }
      entries.endRow(column.entries);
    }
    this.model.addColumns({
      cost: columns.map((column) => column.cost),
      lower: columns.map(() => 0),
      upper: columns.map((column) => column.upper ?? Infinity),
      entries: entries.build(),
    });
    this.writtenColumns = this.priced.length;
  }
}
