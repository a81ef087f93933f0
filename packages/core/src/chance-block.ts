/**
 * A chance constraint in the form that methods work on: rows g_sj(x) = a_sj·x − b_sj ≤ 0 for scenario s and row j.
 * A `>=` row is negated, and an equality or a ranged row becomes two. Values stay in the problem's own table.
 */
import { type LinearProblem, RIGHT_HAND_SIDE } from "./problem.js";
import { type RiskBudget, riskBudget } from "./risk.js";
import { firstIndices, type SparseMatrix, SparseMatrixBuilder } from "./sparse.js";

/** What all scenarios of a block have in common. A slot is a position on a scenario's line of the table. */
export interface BlockLayout {
  /** The row of the problem behind each one-sided row. */
  readonly sourceRows: Int32Array;
  /** 1 for an upper side, −1 for a lower side; table values are multiplied by it. */
  readonly signs: Float64Array;
  /** The coefficients that do not vary, already signed. */
  readonly fixed: SparseMatrix;
  /** Row j's random coefficients are positions `randomStarts[j]` up to `randomStarts[j + 1]` of the next two. */
  readonly randomStarts: Int32Array;
  readonly randomColumns: Int32Array;
  readonly randomSlots: Int32Array;
  /** b_sj = rhsShifts[j] + signs[j] · (the value in slot rhsSlots[j]); a slot of −1 stands for no value. */
  readonly rhsSlots: Int32Array;
  readonly rhsShifts: Float64Array;
}

/** The row indices·x ≤ rhs. */
export interface Inequality {
  readonly indices: number[];
  readonly values: number[];
  readonly rhs: number;
}

export class ChanceBlock implements RiskBudget {
  readonly rowCount: number;
  readonly scenarioCount: number;
  readonly mass: Float64Array;
  readonly totalMass: number;
  readonly budget: number;
  readonly uniform: boolean;

  constructor(
    readonly name: string,
    readonly risk: number,
    readonly layout: BlockLayout,
    readonly table: Float64Array,
    /** Where each scenario's line starts in `table`. */
    readonly lineStarts: Int32Array,
    masses: RiskBudget,
  ) {
    this.rowCount = layout.signs.length;
    this.scenarioCount = lineStarts.length;
    this.mass = masses.mass;
    this.totalMass = masses.totalMass;
    this.budget = masses.budget;
    this.uniform = masses.uniform;
  }

  /** Whether only right-hand sides vary. */
  get rhsOnly(): boolean {
    return this.layout.randomColumns.length === 0;
  }

  hasRandomCoefficients(row: number): boolean {
    return this.layout.randomStarts[row] < this.layout.randomStarts[row + 1];
  }

  /** Whether the scenario is light enough to fail at all. */
  mayFail(scenario: number): boolean {
    return this.mass[scenario] <= this.budget;
  }

  /** Whether every scenario of positive mass must hold, so that there is nothing to choose. */
  get hard(): boolean {
    return this.mass.every((mass) => mass === 0 || mass > this.budget);
  }

  rhs(scenario: number, row: number): number {
    const { rhsSlots, rhsShifts, signs } = this.layout;
    const slot = rhsSlots[row];
    return slot < 0 ? rhsShifts[row] : rhsShifts[row] + signs[row] * this.table[this.lineStarts[scenario] + slot];
  }

  /** One row of one scenario, written out. */
  inequality(scenario: number, row: number): Inequality {
    const { fixed, randomStarts, randomColumns, randomSlots, signs } = this.layout;
    const indices: number[] = [];
    const values: number[] = [];
    for (let k = fixed.starts[row]; k < fixed.starts[row + 1]; k++) {
      indices.push(fixed.indices[k]);
      values.push(fixed.values[k]);
    }
    const line = this.lineStarts[scenario];
    for (let k = randomStarts[row]; k < randomStarts[row + 1]; k++) {
      const value = this.table[line + randomSlots[k]];
      if (value === 0) continue;
      indices.push(randomColumns[k]);
      values.push(signs[row] * value);
    }
    return { indices, values, rhs: this.rhs(scenario, row) };
  }

  /** Adds `weight` times the random coefficients of a scenario's row to a dense vector. */
  addRandomPart(dense: Float64Array, scenario: number, row: number, weight: number): void {
    const { randomStarts, randomColumns, randomSlots, signs } = this.layout;
    const { table } = this;
    const line = this.lineStarts[scenario];
    const signed = signs[row] * weight;
    for (let k = randomStarts[row], end = randomStarts[row + 1]; k < end; k++) {
      dense[randomColumns[k]] += signed * table[line + randomSlots[k]];
    }
  }

  /** Adds `weight` times the coefficients of a row that do not vary to a dense vector. */
  addFixedPart(dense: Float64Array, row: number, weight: number): void {
    const { starts, indices, values } = this.layout.fixed;
    for (let k = starts[row]; k < starts[row + 1]; k++) dense[indices[k]] += weight * values[k];
  }
}

/** The random entries of each row of the problem, as slots. */
export function slotsByRow({ rows, uncertainty }: LinearProblem): number[][] {
  const slots: number[][] = rows.names.map(() => []);
  uncertainty?.entries.row.forEach((row, slot) => {
    slots[row]?.push(slot);
  });
  return slots;
}

/** The block of the given rows. Without a table there is one scenario, the model as it stands. */
export function compileBlock(
  problem: LinearProblem,
  { name, risk, rows }: { name: string; risk: number; rows: Iterable<number> },
  slots: readonly (readonly number[])[],
): ChanceBlock {
  const { count = 1, values = new Float64Array(0), weights } = problem.uncertainty?.scenarios ?? {};
  const width = problem.uncertainty?.entries.row.length ?? 0;
  const lineStarts = firstIndices(count).map((scenario) => scenario * width);
  return new ChanceBlock(
    name,
    risk,
    layOut(problem, rows, slots),
    values,
    lineStarts,
    riskBudget(risk, count, weights),
  );
}

function layOut(problem: LinearProblem, members: Iterable<number>, slots: readonly (readonly number[])[]): BlockLayout {
  const { matrix, lower, upper, rhs } = problem.rows;
  const slotColumns = problem.uncertainty?.entries.column ?? [];
  const fixed = new SparseMatrixBuilder();
  const sides: { row: number; sign: number; rhsSlot: number; rhsShift: number }[] = [];
  const randomStarts = [0];
  const randomSlots: number[] = [];
  for (const row of members) {
    const rhsSlot = slots[row].find((slot) => slotColumns[slot] === RIGHT_HAND_SIDE) ?? -1;
    const coefficientSlots = slots[row].filter((slot) => slot !== rhsSlot);
    const replaced = new Set(coefficientSlots.map((slot) => slotColumns[slot]));
    for (const sign of [1, -1]) {
      const side = sign > 0 ? upper[row] : lower[row];
      if (!Number.isFinite(side)) continue;
      for (let k = matrix.starts[row]; k < matrix.starts[row + 1]; k++) {
        if (!replaced.has(matrix.indices[k])) fixed.add(matrix.indices[k], sign * matrix.values[k]);
      }
      fixed.endRow();
      for (const slot of coefficientSlots) randomSlots.push(slot);
      randomStarts.push(randomSlots.length);
      sides.push({ row, sign, rhsSlot, rhsShift: sign * (rhsSlot < 0 ? side : side - rhs[row]) });
    }
  }
  return {
    sourceRows: Int32Array.from(sides, ({ row }) => row),
    signs: Float64Array.from(sides, ({ sign }) => sign),
    fixed: fixed.build(),
    randomStarts: Int32Array.from(randomStarts),
    randomColumns: Int32Array.from(randomSlots, (slot) => slotColumns[slot]),
    randomSlots: Int32Array.from(randomSlots),
    rhsSlots: Int32Array.from(sides, ({ rhsSlot }) => rhsSlot),
    rhsShifts: Float64Array.from(sides, ({ rhsShift }) => rhsShift),
  };
}
