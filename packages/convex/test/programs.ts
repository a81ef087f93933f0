/** Seeded programs whose answer is known by construction, and a check of answers that shares no code with the solver. */
import type { ConvexOptimum, ConvexProgram } from "@chancery/convex";
import type { SparseMatrix } from "@chancery/core";
import { dot, SparseMatrixBuilder, sparsify } from "@chancery/core/internal";

export type Matrix = number[][];

export class Draws {
  private state: number;

  constructor(seed: number) {
    this.state = Math.imul(seed, 0x9e3779b1);
  }

  uniform(low = 0, high = 1) {
    this.state = (this.state + 0x6d2b79f5) | 0;
    let bits = Math.imul(this.state ^ (this.state >>> 15), this.state | 1);
    bits ^= bits + Math.imul(bits ^ (bits >>> 7), bits | 61);
    return low + ((high - low) * ((bits ^ (bits >>> 14)) >>> 0)) / 2 ** 32;
  }

  whole(low: number, high: number) {
    return Math.floor(this.uniform(low, high + 1));
  }

  chance(probability: number) {
    return this.uniform() < probability;
  }

  normal() {
    return Math.sqrt(-2 * Math.log(1 - this.uniform())) * Math.cos(2 * Math.PI * this.uniform());
  }
}

export const list = <T>(length: number, make: (index: number) => T) => Array.from({ length }, (_, i) => make(i));
export const norm = (vector: ArrayLike<number>) => Math.sqrt(dot(vector, vector));
export const times = (matrix: Matrix, x: ArrayLike<number>) => matrix.map((line) => dot(line, x));
export const gram = (factor: Matrix, size: number) =>
  list(size, (i) => list(size, (j) => factor.reduce((total, line) => total + line[i] * line[j], 0)));

export function sparse(matrix: Matrix): SparseMatrix {
  const builder = new SparseMatrixBuilder();
  for (const line of matrix) builder.endRow(sparsify(line));
  return builder.build();
}

export interface DenseProgram {
  cost: number[];
  quadratic: Matrix;
  lower: number[];
  upper: number[];
  rows: { line: number[]; lower: number; upper: number }[];
  cones: { lines: Matrix; offsets: number[] }[];
  quadraticRows: { quadratic: Matrix; line: number[]; upper: number }[];
}

export function toProgram({ cost, quadratic, lower, upper, rows, cones, quadraticRows }: DenseProgram): ConvexProgram {
  return {
    cost,
    lower,
    upper,
    quadratic: sparse(quadratic),
    rows: {
      matrix: sparse(rows.map((row) => row.line)),
      lower: rows.map((row) => row.lower),
      upper: rows.map((row) => row.upper),
    },
    cones: {
      matrix: sparse(cones.flatMap((cone) => cone.lines)),
      offsets: cones.flatMap((cone) => cone.offsets),
      sizes: cones.map((cone) => cone.lines.length),
    },
    quadraticRows: quadraticRows.map((row) => ({
      quadratic: sparse(row.quadratic),
      linear: sparsify(row.line),
      upper: row.upper,
    })),
  };
}

export const objectiveAt = ({ cost, quadratic }: DenseProgram, x: ArrayLike<number>) =>
  dot(cost, x) + dot(times(quadratic, x), x) / 2;

export interface Traits {
  readonly size?: number;
  readonly cones?: boolean;
  /** Variables, rows and the objective get units of up to 10 to this power, either way. */
  readonly spread?: number;
}

/** Sides for a value, and a multiplier that fits them. Many bind with a multiplier of 0. */
function sidesAround(draws: Draws, value: number, equalities: number) {
  const away = () => (draws.chance(0.4) ? Infinity : draws.chance(0.1) ? 1e6 : draws.whole(1, 4));
  const dual = draws.chance(0.3) ? 0 : draws.whole(1, 6) / 2;
  if (draws.chance(equalities)) return { lower: value, upper: value, dual: draws.chance(0.5) ? dual : -dual };
  if (draws.chance(0.25)) return { lower: value, upper: value + away(), dual };
  if (draws.chance(0.3)) return { lower: value - away(), upper: value, dual: -dual };
  return { lower: value - away(), upper: value + away(), dual: 0 };
}

/** A point and multipliers are drawn first, and the costs are made to fit them. */
export function plantedProgram(seed: number, { size = 8, cones = false, spread = 0 }: Traits = {}) {
  const draws = new Draws(seed);
  const count = draws.whole(1, size);
  const whole = draws.chance(0.5);
  const density = draws.uniform(Math.min(0.3, 3 / count), 1);
  const number = () => (whole ? draws.whole(-3, 3) : draws.normal());
  const line = (length = count) => list(count, (j) => (j < length && draws.chance(density) ? number() : 0));
  const semidefinite = () => {
    const curved = draws.chance(0.6) ? count : draws.whole(0, count);
    return gram(
      list(draws.chance(0.4) ? curved + 2 : draws.whole(0, curved), () => line(curved)),
      curved,
    );
  };
  const x = list(count, number);
  const bounds = x.map((value) => sidesAround(draws, value, 0.07));
  const program: DenseProgram = {
    cost: bounds.map(({ dual }) => dual),
    quadratic: semidefinite(),
    lower: bounds.map(({ lower }) => lower),
    upper: bounds.map(({ upper }) => upper),
    rows: [],
    cones: [],
    quadraticRows: [],
  };
  const addCost = (weight: number, gradient: number[]) => {
    for (const [j, value] of gradient.entries()) program.cost[j] += weight * value;
  };
  addCost(-1, times(program.quadratic, x));
  const equalities = draws.chance(0.5) ? 0 : 0.15;
  for (let left = draws.whole(0, draws.chance(0.5) ? count : 3 * count); left > 0; left--) {
    const copy = program.rows.length > 0 && draws.chance(0.15);
    const next = copy ? program.rows[draws.whole(0, program.rows.length - 1)].line.slice() : line();
    const { dual, ...sides } = sidesAround(draws, dot(next, x), equalities);
    program.rows.push({ line: next, ...sides });
    addCost(dual, next);
  }
  for (let left = cones ? draws.whole(0, 3) : 0; left > 0; left--) {
    const tail = list(draws.whole(0, 6), draws.normal.bind(draws));
    const kind = draws.whole(0, 3);
    const value = kind === 0 ? [0, ...tail.map(() => 0)] : [norm(tail) + (kind === 1 ? 1 : 0), ...tail];
    const lines = value.map(() => line());
    program.cones.push({ lines, offsets: lines.map((each, k) => value[k] - dot(each, x)) });
    const duals = [norm(tail) + (kind === 0 ? 1 : 0), ...tail.map((entry) => -entry)];
    if (kind !== 1) for (const [k, each] of lines.entries()) addCost(duals[k], each);
  }
  for (let left = cones ? draws.whole(0, 2) : 0; left > 0; left--) {
    const [quadratic, linear, binds] = [semidefinite(), line(), draws.chance(0.7)];
    const upper = dot(linear, x) + dot(times(quadratic, x), x) / 2 + (binds ? 0 : 2);
    program.quadraticRows.push({ quadratic, line: linear, upper });
    if (binds) for (const gradient of [linear, times(quadratic, x)]) addCost(-1, gradient);
  }
  const { program: scaled, units, worth } = inOtherUnits(program, draws, spread);
  return { program: scaled, x: x.map((value, j) => value / units[j]), optimum: worth * objectiveAt(program, x), worth };
}

/** Powers of two, so that the program stays exactly the same. */
export function inOtherUnits(program: DenseProgram, draws: Draws, spread: number) {
  const unit = () => 2 ** Math.round(Math.log2(10) * draws.uniform(-spread, spread));
  const units = program.cost.map(unit);
  const worth = unit() * unit();
  const convert = (line: number[], factor: number) => line.map((value, j) => value * units[j] * factor);
  const convertSquare = (matrix: Matrix, factor: number) => matrix.map((line, i) => convert(line, factor * units[i]));
  const scaled: DenseProgram = {
    cost: convert(program.cost, worth),
    quadratic: convertSquare(program.quadratic, worth),
    lower: program.lower.map((value, j) => value / units[j]),
    upper: program.upper.map((value, j) => value / units[j]),
    rows: program.rows.map(({ line, lower, upper }) => {
      const factor = unit();
      return { line: convert(line, factor), lower: lower * factor, upper: upper * factor };
    }),
    cones: program.cones.map(({ lines, offsets }) => {
      const factor = unit();
      return { lines: lines.map((line) => convert(line, factor)), offsets: offsets.map((value) => value * factor) };
    }),
    quadraticRows: program.quadraticRows.map(({ quadratic, line, upper }) => {
      const factor = unit();
      return { quadratic: convertSquare(quadratic, factor), line: convert(line, factor), upper: upper * factor };
    }),
  };
  return { program: scaled, units, worth };
}

/** A program with one more row, which asks for a lower objective than the optimum's tangent plane allows. */
export function infeasibleProgram(seed: number, traits: Traits = {}): DenseProgram {
  const { program, x } = plantedProgram(seed, { ...traits, spread: 0 });
  const draws = new Draws(~seed);
  const curved = times(program.quadratic, x);
  const line = program.cost
    .map((cost, j) => cost + (curved[j] ?? 0))
    .map((value) => (Math.abs(value) < 1e-12 ? 0 : value));
  program.rows.push({ line, lower: -Infinity, upper: dot(line, x) - 10 ** draws.uniform(-2, 1) });
  program.cost = program.cost.map(() => draws.normal());
  return inOtherUnits(program, draws, traits.spread ?? 0).program;
}

/** A feasible program with one more variable, which undoes a direction in every constraint and pays for doing so. */
export function unboundedProgram(seed: number, traits: Traits = {}): DenseProgram {
  const { program } = plantedProgram(seed, { ...traits, spread: 0 });
  const draws = new Draws(~seed);
  const ray = program.lower.map((lower, j) => (program.upper[j] === Infinity ? 1 : lower === -Infinity ? -1 : 0));
  const extend = (line: number[], slope = 0) => [...ray.map((_, j) => line[j] ?? 0), slope - dot(line, ray)];
  const extendSquare = (matrix: Matrix) => {
    const lines = ray.map((_, i) => extend(matrix[i] ?? []));
    return [...lines, extend(lines.map((line) => line[ray.length]))];
  };
  const unbounded: DenseProgram = {
    cost: extend(program.cost, -1),
    quadratic: extendSquare(program.quadratic),
    lower: [...program.lower, draws.chance(0.5) ? 0 : -Infinity],
    upper: [...program.upper, Infinity],
    rows: program.rows.map((row) => ({
      ...row,
      line: extend(row.line, row.upper === Infinity ? draws.whole(0, 1) : 0),
    })),
    cones: program.cones.map((cone) => ({
      ...cone,
      lines: cone.lines.map((line, k) => extend(line, k === 0 ? 1 : 0)),
    })),
    quadraticRows: program.quadraticRows.map((row) => ({
      ...row,
      quadratic: extendSquare(row.quadratic),
      line: extend(row.line, -draws.whole(0, 1)),
    })),
  };
  return inOtherUnits(unbounded, draws, traits.spread ?? 0).program;
}

/** The worst violation of a constraint, relative to the larger of 1 and its side. */
export function violationAt(program: DenseProgram, x: ArrayLike<number>): number {
  const beyond = (value: number, lower: number, upper: number) =>
    Math.max(0, lower - value, value - upper) / Math.max(1, Math.abs(value));
  return Math.max(
    0,
    ...program.lower.map((lower, j) => beyond(x[j], lower, program.upper[j])),
    ...program.rows.map(({ line, lower, upper }) => beyond(dot(line, x), lower, upper)),
    ...program.cones.map(({ lines, offsets }) => {
      const [head, ...tail] = times(lines, x).map((value, k) => value + offsets[k]);
      return beyond(head, norm(tail), Infinity);
    }),
    ...program.quadraticRows.map(({ quadratic, line, upper }) =>
      beyond(dot(line, x) + dot(times(quadratic, x), x) / 2, -Infinity, upper),
    ),
  );
}

/** The worst breach of stationarity or complementarity by the multipliers of an answer. */
export function multiplierError(program: DenseProgram, answer: ConvexOptimum): number {
  const { x, rowDuals, coneDuals, quadraticRowDuals, reducedCosts } = answer;
  const left = program.cost.map((cost, j) => cost - reducedCosts[j]);
  const errors: number[] = [];
  const subtract = (dual: number, gradient: number[]) => {
    for (const [j, value] of gradient.entries()) left[j] -= dual * value;
  };
  const complement = (dual: number, value: number, lower: number, upper: number) =>
    errors.push(Math.abs(dual) * Math.min(1, Math.abs(value - (dual > 0 ? lower : upper))));
  subtract(-1, times(program.quadratic, x));
  for (const [j, dual] of reducedCosts.entries()) complement(dual, x[j], program.lower[j], program.upper[j]);
  for (const [row, { line, lower, upper }] of program.rows.entries()) {
    subtract(rowDuals[row], line);
    complement(rowDuals[row], dot(line, x), lower, upper);
  }
  let first = 0;
  for (const { lines, offsets } of program.cones) {
    const duals = coneDuals.subarray(first, first + lines.length);
    first += lines.length;
    for (const [k, line] of lines.entries()) subtract(duals[k], line);
    errors.push(norm(duals.subarray(1)) - duals[0], Math.abs(dot(duals, times(lines, x)) + dot(duals, offsets)));
  }
  for (const [row, { quadratic, line, upper }] of program.quadraticRows.entries()) {
    for (const gradient of [line, times(quadratic, x)]) subtract(quadraticRowDuals[row], gradient);
    complement(quadraticRowDuals[row], dot(line, x) + dot(times(quadratic, x), x) / 2, -Infinity, upper);
  }
  return Math.max(...errors, ...left.map(Math.abs));
}
