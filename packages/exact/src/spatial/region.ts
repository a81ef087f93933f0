import { costAt, dot, firstIndices, type Inequality, type Program, sparsify } from "@chancery/core/internal";
import { costGradient, FAILED, KEPT, OPEN, type Reduction } from "../tightening/reduction.js";
import { DenseRows, scatter } from "./dense-rows.js";
import { type DenseRow, Polytope } from "./polytope.js";

/** A part of the space of x, with what is known about the points in it that matter. It is never changed. */
export interface Cell {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly cuts: readonly DenseRow[];
  /** The rows that may be exceeded here, or that are hard and may bind, in rising order. All others hold or have failed. */
  readonly live: Int32Array;
  /** By scenario and by block, as in a `BlockReduction`. */
  readonly fate: Uint8Array;
  readonly budgets: Float64Array;
  /** Where a quadratic cost is linearised. */
  readonly anchor: Float64Array;
}

/** Room in the polytope for cuts, beyond two per variable. */
const CUT_ROOM = 100;
/** Rows are loosened by this share of their size, so that rounding never empties a polytope that is a single point. */
const PADDING = 1e-11;

/** The cell at hand, as a polytope that holds all its points that matter. */
export class Region {
  readonly program: Program;
  readonly rows: DenseRows;
  readonly polytope: Polytope;
  readonly root: Cell;
  readonly live: Int32Array;
  /** Family f has the live rows from `starts[f]` up to `starts[f + 1]`. */
  readonly starts: Int32Array;
  readonly fate: Uint8Array;
  readonly budgets: Float64Array;
  /** The cheapest point of the polytope, and a lower bound on its cost. */
  readonly x: Float64Array;
  bound = -Infinity;
  level = Infinity;
  readonly sureRows: readonly DenseRow[];
  private anchor: Float64Array;
  /** The cost is at least gradient·x − offset. */
  private tangent: { readonly gradient: Float64Array; readonly offset: number };
  private ownWork = 0;
  private workLimit = Infinity;

  /** The reduction's box must be finite. */
  constructor(reduction: Reduction, anchor: Float64Array) {
    this.program = reduction.program;
    this.rows = new DenseRows(reduction);
    const { size, count, families, firstScenarios, mass } = this.rows;
    this.sureRows = reduction.sureRows().map((row) => {
      return { terms: scatter(row, new Float64Array(size)), rhs: row.rhs, patience: Infinity };
    });
    this.polytope = new Polytope(size, this.sureRows.length + 2 * size + CUT_ROOM);
    this.live = new Int32Array(count);
    this.starts = new Int32Array(families.length + 1);
    this.fate = new Uint8Array(mass.length);
    for (const [index, { fate }] of reduction.blocks.entries()) this.fate.set(fate, firstScenarios[index]);
    this.budgets = Float64Array.from(reduction.blocks, ({ budget }) => budget);
    this.x = new Float64Array(size);
    this.anchor = anchor;
    this.tangent = this.tangentAt(anchor);
    const { lower, upper } = reduction;
    const [fate, budgets] = [this.fate.slice(), this.budgets.slice()];
    this.root = { lower, upper, cuts: [], live: firstIndices(count), fate, budgets, anchor };
  }

  /** Multiplications so far, roughly. */
  get work(): number {
    return this.ownWork + this.polytope.work;
  }

  /** Whether the work that was last allowed is used up. */
  get tired(): boolean {
    return this.work > this.workLimit;
  }

  allow(work: number): void {
    this.workLimit = this.work + work;
  }

  get liveCount(): number {
    return this.starts[this.starts.length - 1];
  }

  /** Counts the work of one pass over the live rows. */
  countPass(): void {
    this.ownWork += this.liveCount * this.rows.size + this.fate.length;
  }

  /** Takes up a cell, in which only points that cost at most `level` matter. False if there are none. */
  load(cell: Cell, level: number): boolean {
    this.polytope.reset(cell.lower, cell.upper);
    this.level = level;
    this.bound = -Infinity;
    this.anchor = cell.anchor;
    this.tangent = this.tangentAt(cell.anchor);
    for (const { terms, rhs } of this.sureRows) this.addCut(terms, rhs, Infinity);
    if (level < Infinity) this.addCut(this.tangent.gradient, level + this.tangent.offset, Infinity);
    for (const { terms, rhs, patience } of cell.cuts) this.addCut(terms, rhs, patience);
    this.fate.set(cell.fate);
    this.budgets.set(cell.budgets);
    this.live.set(cell.live);
    this.compact(cell.live.length);
    return this.budgets.every((budget) => budget >= 0) && this.solve();
  }

  save(anchor = this.anchor): Cell {
    const { lower, upper, size } = this.polytope;
    return {
      lower: lower.slice(0, size),
      upper: upper.slice(0, size),
      cuts: this.cuts().map((cut) => ({ ...cut, terms: cut.terms.slice() })),
      live: this.live.slice(0, this.liveCount),
      fate: this.fate.slice(),
      budgets: this.budgets.slice(),
      anchor,
    };
  }

  /** The rows of the polytope that the cell itself has earned. They are views. */
  cuts(): DenseRow[] {
    const { polytope } = this;
    const rows = Array.from({ length: polytope.rowCount }, (_, row) => polytope.row(row));
    return rows.filter(({ patience }) => patience < Infinity);
  }

  /** A cut scaled to a largest coefficient of 1, with those that a solver would drop moved to the right-hand side. */
  forSolver({ terms, rhs }: DenseRow): Inequality {
    const { lower, upper } = this.polytope;
    const scale = terms.reduce((largest, value) => Math.max(largest, Math.abs(value)), 0) || 1;
    let side = rhs / scale;
    const scaled = terms.map((term, column) => {
      const value = term / scale;
      if (Math.abs(value) > 1e-7) return value;
      side -= value * (value > 0 ? lower[column] : upper[column]);
      return 0;
    });
    return { ...sparsify(scaled), rhs: side };
  }

  /** Finds `x` and `bound`, and says whether any point that matters is left. */
  solve(): boolean {
    const least = -this.polytope.maximize(this.tangent.gradient, 0, -1) - this.tangent.offset;
    this.bound = Math.max(this.bound, least);
    this.x.set(this.polytope.point);
    return this.bound < this.level;
  }

  /** Adds terms·x ≤ rhs. If the polytope is full of rows that are in use, the cut is passed over. */
  addCut(terms: Float64Array, rhs: number, patience = 0): void {
    const { polytope } = this;
    if (polytope.rowCount === polytope.capacity) {
      polytope.age();
      polytope.maximize(this.tangent.gradient, 0, -1);
      polytope.dropIdle();
      if (polytope.rowCount === polytope.capacity) return;
    }
    let magnitude = Math.abs(rhs);
    for (let column = 0; column < polytope.size; column++) {
      magnitude += Math.abs(terms[column]) * Math.max(-polytope.lower[column], polytope.upper[column]);
    }
    polytope.addRow(terms, 0, rhs + PADDING * magnitude, patience);
  }

  /** Adds tangents to the level set of a quadratic cost and to the cones, where the point is outside them. */
  addTangents(x: Float64Array): number {
    const { program } = this;
    let added = 0;
    if (program.quadratic && costAt(program, x) > this.level) {
      const { gradient, offset } = this.tangentAt(x);
      this.addCut(gradient, this.level + offset);
      added++;
    }
    for (const { head, members } of program.cones) {
      const length = Math.hypot(...members.map((member) => x[member]));
      if (length <= 1.001 * x[head] + 1e-9) continue;
      const terms = new Float64Array(program.variableCount);
      for (const member of members) terms[member] = x[member] / length;
      terms[head] = -1;
      this.addCut(terms, 0);
      added++;
    }
    return added;
  }

  /** Records that an open or kept scenario fails everywhere here, and says whether the risk allows that. */
  fail(scenario: number): boolean {
    const block = this.rows.blockOf[scenario];
    const wasOpen = this.fate[scenario] === OPEN;
    this.fate[scenario] = FAILED;
    this.budgets[block] -= this.rows.mass[scenario];
    return wasOpen && this.budgets[block] >= 0;
  }

  /** Closes the gaps among the first `count` live rows: those set to −1, and those of failed scenarios. */
  compact(count = this.liveCount): void {
    const { live, fate, starts, budgets } = this;
    const { families, scenarioOf, mass } = this.rows;
    let kept = 0;
    let at = 0;
    for (const [index, { end, block }] of families.entries()) {
      for (; at < count && live[at] < end; at++) {
        const row = live[at];
        if (row < 0 || fate[scenarioOf[row]] === FAILED) continue;
        if (mass[scenarioOf[row]] > budgets[block]) fate[scenarioOf[row]] = KEPT;
        live[kept++] = row;
      }
      starts[index + 1] = kept;
    }
  }

  private tangentAt(x: Float64Array): Region["tangent"] {
    const { program } = this;
    if (!program.quadratic) return { gradient: program.cost, offset: 0 };
    const gradient = costGradient(program, x);
    return { gradient, offset: dot(gradient, x) - costAt(program, x) };
  }
}
