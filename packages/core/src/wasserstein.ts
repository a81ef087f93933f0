/**
 * Type-∞ Wasserstein robustness (Jiang and Xie, 2022, section 5). Every law within radius θ of the table moves each
 * scenario by at most θ, so the robust chance constraint is the ordinary one on the rows
 *
 *     g_sj(x) + θ ‖a_j(x)‖_* ≤ 0,
 *
 * where a_j(x) lists the variables with a random coefficient in row j, and 1 for a random right-hand side, and ‖·‖_*
 * is the dual norm. Each distinct norm becomes a derived variable, held by linear rows or, for the 2-norm, by a cone.
 */
import { ChanceBlock } from "./chance-block.js";
import { checkChoice, checkOption } from "./options.js";
import type { Cone, Program } from "./program.js";
import { matrixRow, SparseMatrixBuilder, type SparseVector } from "./sparse.js";

export interface WassersteinBall {
  /** How far each scenario may move, in the units of the table. */
  readonly radius: number;
  /** The norm that measures the move; 2 by default. */
  readonly norm?: 1 | 2 | "inf";
}

export function checkWassersteinBall({ radius, norm }: WassersteinBall): void {
  checkOption("the Wasserstein radius", radius ?? null, (value) => value >= 0 && value < Infinity, "at least 0");
  checkChoice("the Wasserstein norm", norm, [1, 2, "inf"]);
}

export function withWasserstein(program: Program, ball: WassersteinBall): Program {
  checkWassersteinBall(ball);
  const { radius, norm = 2 } = ball;
  if (radius === 0) return program;
  const norms = new DualNorms(program, norm);
  const blocks = program.blocks.map((block) => {
    const { layout } = block;
    const fixed = new SparseMatrixBuilder();
    const rhsShifts = layout.rhsShifts.slice();
    for (let row = 0; row < block.rowCount; row++) {
      const columns = [...layout.randomColumns.subarray(layout.randomStarts[row], layout.randomStarts[row + 1])];
      const randomRhs = layout.rhsSlots[row] >= 0;
      if (columns.length > 0) fixed.add(norms.columnFor(columns, randomRhs), radius);
      else if (randomRhs) rhsShifts[row] -= radius;
      fixed.endRow(matrixRow(layout.fixed, row));
    }
    const robustLayout = { ...layout, fixed: fixed.build(), rhsShifts };
    return new ChanceBlock(block.name, block.risk, robustLayout, block.table, block.lineStarts, block);
  });
  return { ...norms.extendedProgram(), blocks };
}

interface Derived {
  readonly name: string;
  readonly lower: number;
  readonly upper: number;
  readonly valueAt: (x: Float64Array) => number;
}

class DualNorms {
  private readonly derived: Derived[] = [];
  private readonly columnsByName = new Map<string, number>();
  /** Each is terms ≥ 0. */
  private readonly rows: SparseVector[] = [];
  private readonly cones: Cone[] = [];

  constructor(
    private readonly program: Program,
    private readonly norm: 1 | 2 | "inf",
  ) {}

  columnFor(columns: readonly number[], withOne: boolean): number {
    const members = columns.toSorted((a, b) => a - b);
    if (withOne) members.push(this.define({ name: "one", lower: 1, upper: 1, valueAt: () => 1 }, () => {}));
    if (this.norm === 1 || members.length === 1) return this.largestSize(members);
    if (this.norm === 2) {
      const length = (sizes: number[]): number => Math.sqrt(sizes.reduce((sum, size) => sum + size * size, 0));
      return this.defineNorm("length", members, length, (head) => this.cones.push({ head, members }));
    }
    const sizes = members.map((member) => (this.boundsOf(member)[0] >= 0 ? member : this.largestSize([member])));
    const total = (values: number[]): number => values.reduce((sum, value) => sum + value, 0);
    return this.defineNorm("total", members, total, (head) =>
      this.rows.push({ indices: [head, ...sizes], values: [1, ...sizes.map(() => -1)] }),
    );
  }

  extendedProgram(): Program {
    const { program, derived, rows } = this;
    const { fixedRows } = program;
    const matrix = new SparseMatrixBuilder();
    for (const row of fixedRows.names.keys()) matrix.endRow(matrixRow(fixedRows.matrix, row));
    for (const row of rows) matrix.endRow(row);
    const extended = (head: Iterable<number>, tail: number[]): Float64Array => Float64Array.from([...head, ...tail]);
    const zeros = derived.map(() => 0);
    return {
      ...program,
      names: [...program.names, ...derived.map((_, i) => `dual_norm_${i + 1}`)],
      variableCount: program.variableCount + derived.length,
      cost: extended(program.cost, zeros),
      lower: extended(
        program.lower,
        derived.map(({ lower }) => lower),
      ),
      upper: extended(
        program.upper,
        derived.map(({ upper }) => upper),
      ),
      integer: Uint8Array.from(extended(program.integer, zeros)),
      fixedRows: {
        names: [...fixedRows.names, ...rows.map((_, i) => `dual_norm_row_${i + 1}`)],
        matrix: matrix.build(),
        lower: extended(
          fixedRows.lower,
          rows.map(() => 0),
        ),
        upper: extended(
          fixedRows.upper,
          rows.map(() => Infinity),
        ),
      },
      cones: this.cones,
      fillDerived(x) {
        for (const [i, { valueAt }] of derived.entries()) x[program.variableCount + i] = valueAt(x);
      },
    };
  }

  private largestSize(members: readonly number[]): number {
    const largest = (sizes: number[]): number => sizes.reduce((most, size) => Math.max(most, size));
    return this.defineNorm("largest", members, largest, (head) => {
      for (const member of members) {
        const [lower, upper] = this.boundsOf(member);
        if (upper > 0) this.rows.push({ indices: [head, member], values: [1, -1] });
        if (lower < 0) this.rows.push({ indices: [head, member], values: [1, 1] });
      }
    });
  }

  private defineNorm(
    kind: string,
    members: readonly number[],
    ofSizes: (sizes: number[]) => number,
    hold: (column: number) => void,
  ): number {
    const upper = ofSizes(members.map((member) => Math.max(...this.boundsOf(member).map(Math.abs))));
    const valueAt = (x: Float64Array): number => ofSizes(members.map((member) => Math.abs(x[member])));
    return this.define({ name: `${kind} ${members}`, lower: 0, upper, valueAt }, hold);
  }

  private define(variable: Derived, hold: (column: number) => void): number {
    const known = this.columnsByName.get(variable.name);
    if (known !== undefined) return known;
    const column = this.program.variableCount + this.derived.push(variable) - 1;
    this.columnsByName.set(variable.name, column);
    hold(column);
    return column;
  }

  private boundsOf(column: number): [number, number] {
    const { lower, upper, variableCount } = this.program;
    const derived = this.derived[column - variableCount];
    return derived ? [derived.lower, derived.upper] : [lower[column], upper[column]];
  }
}
