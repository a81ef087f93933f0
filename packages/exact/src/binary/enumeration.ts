/**
 * Implicit enumeration (Balas, 1965) that counts lost scenarios, with no LP. A point that costs at most u and satisfies
 * scenario s also satisfies, for any prices λ ≥ 0,
 *
 *     (c + λᵀA_s)·x ≤ u + λ·b_s.
 *
 * So the bound is just more rows of each scenario, and a node is closed when the scenarios that are broken and those
 * that leave no better point together exceed the risk. The scenarios' own rows enter when a full choice breaks them.
 */
import { costStep } from "@chancery/branch-and-cut";
import { descendingOrder, upperQuantile } from "@chancery/core/internal";
import type { LinearRun } from "@chancery/scenario-lp/internal";
import type { Activities } from "./activities.js";
import { findPrices, freeColumns, type Prices, Restriction } from "./prices.js";
import { SlackStack } from "./slack-stack.js";

/** The best prices drift as variables are fixed, so each scenario gets several multiples of them. */
const PRICE_SCALES = [1, 0.5, 2];
const CLOCK_WORK = 2e6;

export class Enumeration {
  /** Slacks updated and nodes visited in all searches. */
  work = 0;
  nodes = 0;
  readonly step: number;

  constructor(
    private readonly run: LinearRun,
    private readonly activities: Activities,
  ) {
    this.step = costStep(activities.program);
  }

  /** What a finished search proves: none of its points costs less. */
  get horizon(): number {
    const { cutoff, bestCost } = this.run;
    if (this.step === 0 || cutoff === Infinity) return cutoff;
    return Math.min(bestCost, Math.max(cutoff, Math.ceil(cutoff / this.step - 1e-6) * this.step));
  }

  /**
   * Offers the run every better point that agrees with `held`, and says whether it got to the end within `work`.
   * Good points are expected near the full choice `near`.
   */
  search(held: Int8Array, near: ArrayLike<number>, work: number): boolean {
    const { run, activities } = this;
    const { cost } = activities.program;
    const point = Int8Array.from(held, (value, column) => (value < 0 ? near[column] : value));
    const free = freeColumns(held);
    if (free.length === 0) {
      run.offer(point);
      return true;
    }
    const prices = findPrices(activities.moveTo(point), held);
    const sizes = cost.map((value, column) => Math.abs(value) + Math.abs(prices.charges[column]));
    const restriction = new Restriction(held, descendingOrder(sizes, free));
    const stack = new SlackStack(
      activities.blocks.map(({ block }) => block),
      free.length,
    );
    let level = this.level();
    this.forCostRows(restriction, prices, (index, scenario, terms, constant) => {
      stack.addRow(index, scenario, terms, level - constant);
    });
    const costRowCount = stack.rowCount;
    const addBroken = this.rowAdder(stack, restriction, prices);
    const first = Int8Array.from(restriction.free, (column) => (cost[column] + prices.charges[column] < 0 ? 1 : 0));
    const tried = new Int8Array(free.length);
    stack.work = 4 * stack.rowCount * free.length;
    let depth = 0;
    for (let nextLook = 0; depth >= 0; ) {
      if (tried[depth] === 2) {
        tried[depth--] = 0;
        continue;
      }
      if (stack.work >= nextLook) {
        if (stack.work >= work || run.finished) break;
        nextLook = Math.min(work, stack.work + CLOCK_WORK);
      }
      this.nodes++;
      if (!stack.choose(depth, first[depth] ^ tried[depth]++)) continue;
      if (depth + 1 < free.length) {
        depth++;
        continue;
      }
      for (const [place, column] of restriction.free.entries()) point[column] = stack.path[place];
      stack.work += 4 * activities.blocks.reduce((sum, { slack }) => sum + slack.length, 0);
      if (activities.moveTo(point).overdrawn) addBroken();
      else if (run.offer(point)) {
        stack.tighten(costRowCount, level - this.level());
        level = this.level();
      }
    }
    this.work += stack.work;
    return depth < 0;
  }

  /** A bound without any search: the quantile over the scenarios of the least values of their priced rows. */
  bound(held: Int8Array, near: ArrayLike<number>): number {
    const { blocks } = this.activities;
    const prices = findPrices(this.activities.moveTo(near), held);
    const bounds = blocks.map(({ block }) => new Float64Array(block.scenarioCount).fill(-Infinity));
    this.forCostRows(new Restriction(held, freeColumns(held)), prices, (index, scenario, terms, constant) => {
      const least = terms.reduce((sum, value) => sum + Math.min(0, value), constant);
      bounds[index][scenario] = Math.max(bounds[index][scenario], least);
    });
    return blocks.reduce(
      (best, { block }, i) => Math.max(best, upperQuantile(bounds[i], block.mass, block.budget)),
      -Infinity,
    );
  }

  /** Every point below the horizon costs at most this, with room for rounding. */
  private level(): number {
    const size = this.activities.program.cost.reduce((sum, value) => sum + Math.abs(value), 0);
    return Math.min(size, this.horizon - 0.99 * this.step) + 1e-13 * size;
  }

  /** Visits the cost itself, as a row of the sure block, and then each priced row: terms·x + constant ≤ u. */
  private forCostRows(
    restriction: Restriction,
    { critical, ofRows }: Prices,
    visit: (index: number, scenario: number, terms: Float64Array, constant: number) => void,
  ): void {
    const { blocks, program } = this.activities;
    const cost = Float64Array.from(restriction.free, (column) => program.cost[column]);
    const spent = restriction.held.reduce((sum, value, column) => (value === 1 ? sum + program.cost[column] : sum), 0);
    const addPriced = (terms: Float64Array, index: number, scenario: number): number =>
      ofRows[index].reduce(
        (rhs, price, row) => (price > 0 ? rhs + restriction.addRow(terms, blocks[index], scenario, row, price) : rhs),
        0,
      );
    const sure = new Float64Array(cost.length);
    const sureRhs = addPriced(sure, 0, 0);
    const priced = new Float64Array(cost.length);
    const terms = new Float64Array(cost.length);
    visit(0, 0, cost, spent);
    for (const [index, { scenarios }] of critical.entries()) {
      if (!ofRows[index].some((price) => price > 0)) continue;
      for (const scenario of scenarios) {
        priced.set(sure);
        const rhs = index === 0 ? sureRhs : sureRhs + addPriced(priced, index, scenario);
        for (const scale of PRICE_SCALES) {
          for (let place = 0; place < terms.length; place++) terms[place] = cost[place] + scale * priced[place];
          visit(index, scenario, terms, spent - scale * rhs);
        }
      }
    }
  }

  /** Adds the rows that are likely to matter. The function returned adds those that the activities now break. */
  private rowAdder(stack: SlackStack, restriction: Restriction, prices: Prices): () => void {
    const { blocks } = this.activities;
    const added = blocks.map(({ slack }) => new Uint8Array(slack.length));
    const terms = new Float64Array(restriction.free.length);
    const add = (index: number, scenario: number, row: number): void => {
      const pair = row * blocks[index].block.scenarioCount + scenario;
      if (added[index][pair]) return;
      added[index][pair] = 1;
      const rhs = restriction.addRow(terms.fill(0), blocks[index], scenario, row, 1);
      let most = 0;
      for (let place = 0; place < terms.length; place++) most += Math.max(0, terms[place]);
      if (most > rhs) stack.addRow(index, scenario, terms, rhs);
    };
    for (let row = 0; row < blocks[0].block.rowCount; row++) add(0, 0, row);
    for (const [index, { scenarios, rows }] of prices.critical.entries()) {
      for (const [at, scenario] of scenarios.entries()) add(index, scenario, rows[at]);
    }
    return () => {
      for (const [index, part] of blocks.entries()) {
        if (!part.overdrawn) continue;
        const { scenarios, rows } = part.critical(2 * part.block.budget);
        for (const [at, scenario] of scenarios.entries()) if (part.broken[scenario] > 0) add(index, scenario, rows[at]);
      }
    };
  }
}
