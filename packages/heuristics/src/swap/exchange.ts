/** The moves of the swap search on one block: giving up scenarios that bind, and taking back those that nearly hold. */
import { Evaluator, selectLargest } from "@chancery/core/internal";
import type { OptimalSolution } from "@chancery/lp";
import type { KeptRows } from "@chancery/scenario-lp/internal";
import type { RandomStream } from "@chancery/stats/random";

/** Only this many dropped scenarios, the nearest to holding, are candidates for taking back. */
const CANDIDATE_COUNT = 80;
/** Taking back what the same move gave up would only retrace it, so that counts as this many times dearer. */
const RETRACE_PENALTY = 3;

export class Exchange {
  private readonly evaluator: Evaluator;
  private readonly keys: Float64Array;
  private readonly unitMass: Float64Array;
  private rowScales: Float64Array = new Float64Array(0);
  private candidates = new Set<number>();
  /** The scenarios that have changed sides since the last `commit`. */
  private readonly changed = new Set<number>();

  constructor(
    readonly rows: KeptRows,
    private readonly random: RandomStream,
  ) {
    this.evaluator = new Evaluator(rows.block);
    this.keys = new Float64Array(rows.block.scenarioCount);
    this.unitMass = new Float64Array(rows.block.scenarioCount).fill(1);
  }

  get hasChanged(): boolean {
    return this.changed.size > 0;
  }

  /** Draws up the candidates, and the watchlist of the kept rows, around `x`. */
  centre(x: Float64Array): void {
    const { evaluator, keys, rows } = this;
    this.rowScales = evaluator.moveTo(x).inverseDeviations(200);
    const items = new Int32Array(keys.length);
    let count = 0;
    for (let scenario = 0; scenario < keys.length; scenario++) {
      if (!rows.dropped[scenario] || rows.block.mass[scenario] === 0) continue;
      keys[scenario] = -evaluator.worstExcess(scenario, this.rowScales) / rows.block.mass[scenario];
      items[count++] = scenario;
    }
    this.candidates = new Set(items.subarray(0, selectLargest(items, count, keys, this.unitMass, CANDIDATE_COUNT)));
    rows.seed(x);
    this.commit();
  }

  /** Drops up to `count` binding scenarios of mass at most `room`, those with a high price per mass most likely. */
  dropBinding(solution: OptimalSolution, count: number, room: number, noise: number): number {
    const { mass } = this.rows.block;
    const savings = new Map<number, number>();
    for (const { scenario, row, price } of this.rows.bindingRows(solution)) {
      if (mass[scenario] <= room) savings.set(scenario, (savings.get(scenario) ?? 0) + price / this.rowScales[row]);
    }
    const ranked = [...savings]
      .map(([scenario, saving]) => ({ scenario, merit: (saving / mass[scenario]) * this.jitter(noise) }))
      .sort((a, b) => b.merit - a.merit)
      .slice(0, count);
    for (const { scenario } of ranked) this.flip(scenario);
    return ranked.length;
  }

  /** Takes back every candidate that holds at `x`, which costs nothing. */
  restoreHolding(x: Float64Array): void {
    this.evaluator.moveTo(x);
    for (const scenario of this.candidates) if (!this.evaluator.fails(scenario)) this.flip(scenario);
  }

  /** Takes back the candidates that fail least at `x` for their mass, until `mass` is freed. False if there are none. */
  restoreNearest(x: Float64Array, mass: number, noise: number): boolean {
    const { evaluator, rows } = this;
    evaluator.moveTo(x);
    const needed = rows.droppedMass - rows.block.budget;
    const ranked = [...this.candidates]
      .map((scenario) => {
        const cost = evaluator.worstExcess(scenario, this.rowScales) / Math.min(rows.block.mass[scenario], needed);
        return { scenario, cost: cost * this.jitter(noise) * (this.changed.has(scenario) ? RETRACE_PENALTY : 1) };
      })
      .sort((a, b) => a.cost - b.cost);
    const target = rows.droppedMass - mass;
    for (const { scenario } of ranked) {
      this.flip(scenario);
      if (rows.droppedMass <= target) break;
    }
    return ranked.length > 0;
  }

  commit(): void {
    this.changed.clear();
  }

  undo(): void {
    for (const scenario of this.changed) this.flip(scenario);
  }

  private flip(scenario: number): void {
    if (this.rows.dropped[scenario]) {
      this.rows.restore(scenario);
      this.candidates.delete(scenario);
    } else {
      this.rows.drop(scenario);
      this.candidates.add(scenario);
    }
    if (!this.changed.delete(scenario)) this.changed.add(scenario);
  }

  private jitter(noise: number): number {
    return Math.exp(noise * this.random.normal());
  }
}
