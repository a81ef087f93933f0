/**
 * Rows along a depth-first path over binary variables in a fixed order, with one array of slacks per depth, so that
 * going back costs nothing. Each row belongs to a scenario, which is lost when one of its rows has a negative slack.
 */
import type { ChanceBlock } from "@chancery/core/internal";

export class SlackStack {
  /** The slacks updated so far, as a measure of work. */
  work = 0;
  /** The value chosen at each depth. */
  readonly path: Int8Array;
  rowCount = 0;
  private capacity = 0;
  /** At 2 · depth + value, what that choice takes from each row's slack. */
  private loads: Float64Array[];
  private slacks: Float64Array[];
  /** Scenarios are numbered through all blocks. */
  private owners = new Int32Array(0);
  private readonly offsets: number[] = [];
  private readonly mass: Float64Array;
  private readonly blockOf: Int32Array;
  private readonly isLost: Uint8Array;
  /** The lost scenarios in order, each with what its block had left before; `marks` has their number at each depth. */
  private readonly lost: Int32Array;
  private readonly leftBefore: Float64Array;
  private readonly marks: Int32Array;
  private lostCount = 0;
  private readonly left: Float64Array;

  constructor(blocks: readonly ChanceBlock[], depth: number) {
    const total = blocks.reduce((sum, block) => sum + block.scenarioCount, 0);
    this.mass = new Float64Array(total);
    this.blockOf = new Int32Array(total);
    let offset = 0;
    for (const [index, block] of blocks.entries()) {
      this.offsets.push(offset);
      this.mass.set(block.mass, offset);
      this.blockOf.fill(index, offset, offset + block.scenarioCount);
      offset += block.scenarioCount;
    }
    this.isLost = new Uint8Array(total);
    this.lost = new Int32Array(total);
    this.leftBefore = new Float64Array(total);
    this.left = Float64Array.from(blocks, ({ budget }) => budget * (1 + 1e-12));
    this.marks = new Int32Array(depth + 1);
    this.path = new Int8Array(depth);
    this.loads = Array.from({ length: 2 * depth }, () => new Float64Array(0));
    this.slacks = Array.from({ length: depth + 1 }, () => new Float64Array(0));
  }

  /** Adds terms·x ≤ rhs at every depth of the present path. It takes effect with the next choice. */
  addRow(block: number, scenario: number, terms: Float64Array, rhs: number): void {
    if (this.rowCount === this.capacity) this.grow();
    const { loads, slacks, path } = this;
    const row = this.rowCount++;
    this.owners[row] = this.offsets[block] + scenario;
    let slack = rhs;
    for (let depth = 0; depth < path.length; depth++) {
      loads[2 * depth][row] = Math.max(0, -terms[depth]);
      loads[2 * depth + 1][row] = Math.max(0, terms[depth]);
      slack += loads[2 * depth][row];
    }
    for (let depth = 0; depth < path.length; depth++) {
      slacks[depth][row] = slack;
      slack -= loads[2 * depth + path[depth]][row];
    }
  }

  /** Lowers the right-hand sides of the first rows. */
  tighten(rowCount: number, amount: number): void {
    for (const slack of this.slacks) for (let row = 0; row < rowCount; row++) slack[row] -= amount;
  }

  /** Makes the choice at a depth, in place of all choices from there on. False if it loses too many scenarios. */
  choose(depth: number, value: number): boolean {
    const { isLost, lost, left, leftBefore, blockOf, owners, mass, rowCount } = this;
    let count = this.lostCount;
    while (count > this.marks[depth]) {
      isLost[lost[--count]] = 0;
      left[blockOf[lost[count]]] = leftBefore[count];
    }
    this.path[depth] = value;
    const load = this.loads[2 * depth + value];
    const from = this.slacks[depth];
    const to = this.slacks[depth + 1];
    let row = 0;
    for (; row < rowCount; row++) {
      const slack = from[row] - load[row];
      to[row] = slack;
      if (slack >= 0) continue;
      to[row] = Infinity;
      const scenario = owners[row];
      if (isLost[scenario] === 1) continue;
      const block = blockOf[scenario];
      if (mass[scenario] > left[block]) break;
      isLost[scenario] = 1;
      leftBefore[count] = left[block];
      lost[count++] = scenario;
      left[block] -= mass[scenario];
    }
    this.lostCount = count;
    this.marks[depth + 1] = count;
    this.work += row + 16;
    return row === rowCount;
  }

  private grow(): void {
    this.capacity = Math.max(512, 2 * this.capacity);
    const widened = (array: Float64Array): Float64Array => {
      const wider = new Float64Array(this.capacity);
      wider.set(array);
      return wider;
    };
    this.loads = this.loads.map(widened);
    this.slacks = this.slacks.map(widened);
    const owners = new Int32Array(this.capacity);
    owners.set(this.owners);
    this.owners = owners;
  }
}
