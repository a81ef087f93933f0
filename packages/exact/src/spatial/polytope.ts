/**
 * Upper bounds on linear forms over a finite box and a few dense rows: a knapsack with several rows, at microseconds a
 * call. A dual simplex method with bound flipping (Maros, 2003) looks for multipliers y, and the answer is always
 *
 *     y·b + max over the box of (a − yA)·x,
 *
 * worked out on the rows as given. That is valid for any y, so neither rounding nor an early stop can make it false.
 */

/** A variable is within its range if it is outside by less than this share of it. */
const FEASIBLE = 1e-9;
/** A pivot must move the leaving variable by this share of what all columns together can. */
const LEAST_PIVOT = 1e-9;
/** The tableau is started afresh after this many pivots. */
const FRESH_AFTER = 400;

/** The row terms·x ≤ rhs. */
export interface DenseRow {
  readonly terms: Float64Array;
  readonly rhs: number;
  readonly patience: number;
}

export class Polytope {
  /** Variables 0 to `size` − 1 are the columns, and those after them the rows' activities. */
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** The last maximiser. */
  readonly point: Float64Array;
  rowCount = 0;
  /** Multiplications so far, roughly. */
  work = 0;
  private readonly rows: Float64Array;
  /** Calls of `age` since a row last had a multiplier, and how many of them it outlasts. */
  private readonly idle: Float64Array;
  private readonly patience: Float64Array;
  /** Line i writes the variable `basic[i]` in the variables `nonbasic`. */
  private readonly tableau: Float64Array;
  private readonly basic: Int32Array;
  private readonly nonbasic: Int32Array;
  private readonly basicValues: Float64Array;
  private readonly nonbasicValues: Float64Array;
  private readonly reducedCosts: Float64Array;
  private readonly ratios: Float64Array;
  private readonly candidates: Int32Array;
  private readonly residual: Float64Array;
  private pivots = 0;
  /** The state that `focus` has left: the arrays from `tableau` to `reducedCosts` have a copy in their second half. */
  private focused: { terms: Float64Array; pivots: number } = { terms: new Float64Array(0), pivots: 0 };

  constructor(
    readonly size: number,
    readonly capacity: number,
  ) {
    // One more row is for `maximumWith`.
    const room = capacity + 1;
    this.lower = new Float64Array(size + room);
    this.upper = new Float64Array(size + room);
    this.point = new Float64Array(size);
    this.rows = new Float64Array(size * room);
    this.idle = new Float64Array(room);
    this.patience = new Float64Array(room);
    this.tableau = new Float64Array(2 * size * room);
    this.basic = new Int32Array(2 * room);
    this.nonbasic = new Int32Array(2 * size);
    this.basicValues = new Float64Array(2 * room);
    this.nonbasicValues = new Float64Array(2 * size);
    this.reducedCosts = new Float64Array(2 * size);
    this.ratios = new Float64Array(size);
    this.candidates = new Int32Array(size);
    this.residual = new Float64Array(size);
  }

  /** The box alone. Its bounds may be narrowed in place at any time. */
  reset(lower: ArrayLike<number>, upper: ArrayLike<number>): void {
    for (let column = 0; column < this.size; column++) {
      this.lower[column] = lower[column];
      this.upper[column] = upper[column];
    }
    this.rowCount = 0;
    this.restart();
  }

  /** Adds terms·x ≤ rhs, with the terms from `offset` on. There must be room. */
  addRow(terms: Float64Array, offset: number, rhs: number, patience = Infinity): void {
    const { size, rows, tableau, basic, nonbasic, lower, upper } = this;
    const row = this.rowCount++;
    const start = row * size;
    let least = 0;
    for (let column = 0; column < size; column++) {
      const value = terms[offset + column];
      rows[start + column] = value;
      least += value * (value > 0 ? lower[column] : upper[column]);
    }
    lower[size + row] = Math.min(least, rhs);
    upper[size + row] = rhs;
    this.idle[row] = 0;
    this.patience[row] = patience;
    for (let k = 0; k < size; k++) tableau[start + k] = nonbasic[k] < size ? rows[start + nonbasic[k]] : 0;
    for (let line = 0; line < row; line++) {
      const factor = basic[line] < size ? rows[start + basic[line]] : 0;
      if (factor !== 0) for (let k = 0; k < size; k++) tableau[start + k] += factor * tableau[line * size + k];
    }
    basic[row] = size + row;
  }

  /** The terms are a view, which holds until rows are dropped. */
  row(row: number): DenseRow {
    const { size } = this;
    const terms = this.rows.subarray(row * size, (row + 1) * size);
    return { terms, rhs: this.upper[size + row], patience: this.patience[row] };
  }

  age(): void {
    for (let row = 0; row < this.rowCount; row++) this.idle[row]++;
  }

  /** Drops the rows that have been idle for longer than their patience. */
  dropIdle(): void {
    const { size, rows, lower, upper, idle, patience } = this;
    let kept = 0;
    for (let row = 0; row < this.rowCount; row++) {
      if (idle[row] > patience[row]) continue;
      rows.copyWithin(kept * size, row * size, (row + 1) * size);
      lower[size + kept] = lower[size + row];
      upper[size + kept] = upper[size + row];
      idle[kept] = idle[row];
      patience[kept++] = patience[row];
    }
    if (kept === this.rowCount) return;
    this.rowCount = kept;
    this.restart();
  }

  /**
   * At least the maximum of sign · terms·x, and −∞ if the polytope is empty. It is the maximum, at `point`, unless it is
   * found to be at most `enough`.
   */
  maximize(terms: Float64Array, offset: number, sign: number, enough = -Infinity): number {
    if (this.pivots > FRESH_AFTER) this.restart();
    const maximum = this.iterate(terms, offset, sign, this.price(terms, offset, sign) - enough);
    const { size, point, basic, nonbasic, lower, upper } = this;
    for (let k = 0; k < size; k++) if (nonbasic[k] < size) point[nonbasic[k]] = this.nonbasicValues[k];
    for (let line = 0; line < this.rowCount; line++) {
      const column = basic[line];
      if (column < size) point[column] = Math.min(upper[column], Math.max(lower[column], this.basicValues[line]));
    }
    return maximum;
  }

  /** Maximises a form, and prepares for calls of `maximumWith`, between which nothing else may be done. */
  focus(terms: Float64Array): number {
    const maximum = this.maximize(terms, 0, 1);
    this.focused = { terms, pivots: this.pivots };
    this.copyState(0, 1);
    return maximum;
  }

  /** At least the maximum of the form in focus, if the row terms·x ≤ rhs were added. */
  maximumWith(terms: Float64Array, offset: number, rhs: number): number {
    const { size, tableau, nonbasicValues, rowCount } = this;
    this.addRow(terms, offset, rhs);
    let activity = 0;
    for (let k = 0; k < size; k++) activity += tableau[rowCount * size + k] * nonbasicValues[k];
    this.basicValues[rowCount] = activity;
    const maximum = this.iterate(this.focused.terms, 0, 1, Infinity);
    this.rowCount = rowCount;
    this.pivots = this.focused.pivots;
    this.copyState(1, 0);
    this.work += size * (rowCount + 4);
    return maximum;
  }

  private copyState(from: number, to: number): void {
    const { size, rowCount } = this;
    const room = this.capacity + 1;
    this.tableau.copyWithin(to * size * room, from * size * room, (from * room + rowCount) * size);
    this.basic.copyWithin(to * room, from * room, from * room + rowCount);
    this.basicValues.copyWithin(to * room, from * room, from * room + rowCount);
    this.nonbasic.copyWithin(to * size, from * size, (from + 1) * size);
    this.nonbasicValues.copyWithin(to * size, from * size, (from + 1) * size);
    this.reducedCosts.copyWithin(to * size, from * size, (from + 1) * size);
  }

  /** From a dual feasible basis to the optimum, or until the value has fallen by `wanted`. */
  private iterate(terms: Float64Array, offset: number, sign: number, wanted: number): number {
    for (let steps = 4 * (this.size + this.rowCount), fallen = 0; steps > 0 && fallen < wanted; steps--) {
      const line = this.leavingLine();
      if (line < 0) break;
      fallen += this.step(line);
      if (fallen === Infinity && this.refutes(line)) return -Infinity;
    }
    for (let column = 0; column < this.size; column++) this.residual[column] = sign * terms[offset + column];
    return this.dualBound(this.reducedCosts, 0, 1, 0);
  }

  private restart(): void {
    const { size, rowCount } = this;
    this.tableau.set(this.rows.subarray(0, rowCount * size));
    for (let line = 0; line < rowCount; line++) this.basic[line] = size + line;
    for (let k = 0; k < size; k++) this.nonbasic[k] = k;
    this.pivots = 0;
  }

  /** Every variable has two bounds, so the basis becomes dual feasible by moving each to the bound that it prefers. */
  private price(terms: Float64Array, offset: number, sign: number): number {
    const { size, rowCount, tableau, basic, nonbasic, reducedCosts, nonbasicValues, lower, upper } = this;
    for (let k = 0; k < size; k++) reducedCosts[k] = nonbasic[k] < size ? sign * terms[offset + nonbasic[k]] : 0;
    for (let line = 0; line < rowCount; line++) {
      const factor = basic[line] < size ? sign * terms[offset + basic[line]] : 0;
      if (factor !== 0) for (let k = 0; k < size; k++) reducedCosts[k] += factor * tableau[line * size + k];
    }
    let value = 0;
    for (let k = 0; k < size; k++) {
      nonbasicValues[k] = reducedCosts[k] >= 0 ? upper[nonbasic[k]] : lower[nonbasic[k]];
      value += reducedCosts[k] * nonbasicValues[k];
    }
    for (let line = 0; line < rowCount; line++) {
      let total = 0;
      for (let k = 0; k < size; k++) total += tableau[line * size + k] * nonbasicValues[k];
      this.basicValues[line] = total;
    }
    this.work += size * (rowCount + 4);
    return value;
  }

  private leavingLine(): number {
    const { basic, basicValues, lower, upper } = this;
    let chosen = -1;
    let worst = FEASIBLE;
    for (let line = 0; line < this.rowCount; line++) {
      const low = lower[basic[line]];
      const high = upper[basic[line]];
      const outside = Math.max(basicValues[line] - high, low - basicValues[line]);
      if (outside <= 0) continue;
      const share = outside / (high - low + 1e-3 * Math.abs(high) + 1e-6);
      if (share > worst) {
        worst = share;
        chosen = line;
      }
    }
    return chosen;
  }

  /** Brings a line's variable onto its bound and out of the basis. Returns the fall in value, or ∞ if that cannot be. */
  private step(line: number): number {
    const { size, tableau, nonbasic, nonbasicValues, reducedCosts, ratios, candidates, lower, upper } = this;
    const start = line * size;
    const leaving = this.basic[line];
    const direction = this.basicValues[line] > upper[leaving] ? -1 : 1;
    const target = direction < 0 ? upper[leaving] : lower[leaving];
    let shortfall = direction * (target - this.basicValues[line]);
    let reach = 0;
    for (let k = 0; k < size; k++) reach += Math.abs(tableau[start + k]) * (upper[nonbasic[k]] - lower[nonbasic[k]]);
    let count = 0;
    for (let k = 0; k < size; k++) {
      const move = lower[nonbasic[k]] + upper[nonbasic[k]] - 2 * nonbasicValues[k];
      if (!(direction * tableau[start + k] * move > LEAST_PIVOT * reach)) continue;
      ratios[count] = Math.abs(reducedCosts[k] / tableau[start + k]);
      candidates[count++] = k;
    }
    let fall = 0;
    while (count > 0) {
      let best = 0;
      for (let at = 1; at < count; at++) if (ratios[at] < ratios[best]) best = at;
      const k = candidates[best];
      const far = nonbasicValues[k] === upper[nonbasic[k]] ? lower[nonbasic[k]] : upper[nonbasic[k]];
      const gain = Math.abs(tableau[start + k] * (far - nonbasicValues[k]));
      if (gain >= shortfall - FEASIBLE * reach) {
        fall += ratios[best] * shortfall;
        this.pivot(line, k, (direction * shortfall) / tableau[start + k], target);
        return fall;
      }
      fall += ratios[best] * gain;
      shortfall -= gain;
      this.move(k, far - nonbasicValues[k]);
      nonbasicValues[k] = far;
      ratios[best] = ratios[--count];
      candidates[best] = candidates[count];
    }
    return Infinity;
  }

  private move(k: number, change: number): void {
    const { size, tableau, basicValues } = this;
    for (let line = 0; line < this.rowCount; line++) basicValues[line] += change * tableau[line * size + k];
  }

  private pivot(line: number, entering: number, change: number, target: number): void {
    const { size, tableau, reducedCosts, basic, nonbasic } = this;
    const start = line * size;
    this.move(entering, change);
    this.basicValues[line] = this.nonbasicValues[entering] + change;
    this.nonbasicValues[entering] = target;
    const leaving = basic[line];
    basic[line] = nonbasic[entering];
    nonbasic[entering] = leaving;
    const inverse = 1 / tableau[start + entering];
    for (let k = 0; k < size; k++) tableau[start + k] *= -inverse;
    tableau[start + entering] = inverse;
    for (let other = 0, end = this.rowCount * size; other < end; other += size) {
      const factor = tableau[other + entering];
      if (other === start || factor === 0) continue;
      tableau[other + entering] = 0;
      for (let k = 0; k < size; k++) tableau[other + k] += factor * tableau[start + k];
    }
    const factor = reducedCosts[entering];
    reducedCosts[entering] = 0;
    for (let k = 0; k < size; k++) reducedCosts[k] += factor * tableau[start + k];
    this.pivots++;
    this.work += size * (this.rowCount + 4);
  }

  /** Whether the line that could not be mended is a Farkas ray. */
  private refutes(line: number): boolean {
    const { size, residual } = this;
    const leaving = this.basic[line];
    const direction = this.basicValues[line] > this.upper[leaving] ? -1 : 1;
    residual.fill(0);
    const own = leaving >= size && direction < 0 ? this.subtractRow(leaving - size, 1) : 0;
    return this.dualBound(this.tableau, line * size, direction, own) < 0;
  }

  /** The bound for the form in `residual`, with the multipliers sign · prices of the nonbasic rows, rounded up. */
  private dualBound(prices: Float64Array, offset: number, sign: number, constant: number): number {
    const { size, nonbasic, residual, lower, upper } = this;
    let total = constant;
    let magnitude = Math.abs(constant);
    for (let k = 0; k < size; k++) {
      const price = sign * prices[offset + k];
      if (nonbasic[k] < size || !(price > 0)) continue;
      const term = this.subtractRow(nonbasic[k] - size, price);
      total += term;
      magnitude += Math.abs(term) + price * Math.abs(lower[nonbasic[k]]);
    }
    for (let column = 0; column < size; column++) {
      const term = residual[column] * (residual[column] > 0 ? upper[column] : lower[column]);
      total += term;
      magnitude += Math.abs(term);
    }
    return Number.isNaN(total) ? Infinity : total + 1e-13 * magnitude;
  }

  private subtractRow(row: number, price: number): number {
    const { size, rows, residual } = this;
    for (let column = 0; column < size; column++) residual[column] -= price * rows[row * size + column];
    this.idle[row] = 0;
    this.work += size;
    return price * this.upper[size + row];
  }
}
