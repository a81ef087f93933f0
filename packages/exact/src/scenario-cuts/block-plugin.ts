/**
 * One chance constraint as lazy cuts on x and the indicators z (Luedtke, 2014). A row that a point exceeds though its z
 * is small gives a mixing cut. A row without a quantile gives none: it is added only where its z is fixed at 0, and
 * elsewhere that z is branched on.
 */
import type { Child, Cut, Plugin, SearchNode } from "@chancery/branch-and-cut";
import { Evaluator, rowTolerance, sparseDot } from "@chancery/core/internal";
import { type BlockReduction, FAILED, type Reduction } from "../tightening/reduction.js";
import { mostViolatedMixingCut } from "./mixing.js";
import { MixingSets } from "./mixing-sets.js";

/** In one round, a varying row gives cuts for this many scenarios, in a block of one row and in one of many. */
const MOST_CUTS = 24;
const LEAST_CUTS = 4;
/** A row grows along a ray from this rate on. */
export const GROWTH = 1e-9;

export class BlockPlugin implements Plugin {
  readonly name = "mixing";
  /** The indicator of a scenario that alone could stop the last ray, or −1. */
  blocking = -1;
  private scanWork = 0;
  private readonly sets: MixingSets;
  private readonly evaluator: Evaluator;
  private readonly everyScenario: Int32Array;
  /** By varying row, the scenarios in which it is live. */
  private readonly live: readonly Int32Array[];

  constructor(
    reduction: Reduction,
    private readonly reduced: BlockReduction,
    private readonly indicators: Int32Array,
    private readonly shouldStop: () => boolean,
  ) {
    this.sets = new MixingSets(reduction, reduced, indicators);
    this.evaluator = new Evaluator(reduced.block);
    this.everyScenario = Int32Array.from(reduced.fate.keys()).filter((scenario) => reduced.fate[scenario] !== FAILED);
    this.live = Array.from(reduced.varyingRows, (row) => this.everyScenario.filter((s) => reduced.isLive(s, row)));
  }

  get work(): number {
    return this.scanWork + this.sets.work;
  }

  separate(x: Float64Array, node: SearchNode): Cut[] {
    const { reduced, indicators } = this;
    this.evaluator.moveTo(x);
    const cuts = Array.from(reduced.sharedRows).flatMap((row) => this.violatedMixingCut(0, row, x));
    for (const [position, row] of reduced.varyingRows.entries()) {
      this.scanWork += this.live[position].length * (10 + reduced.reader.columns(row).length);
      const urgency = (scenario: number): number => {
        const excess = this.evaluator.excess(scenario, row);
        if (excess <= 1e-3 * rowTolerance(reduced.block.rhs(scenario, row))) return 0;
        const failing = indicators[scenario] < 0 ? 0 : x[indicators[scenario]];
        if (failing <= 0 || !reduced.isSoft(scenario, row)) return excess;
        // A mixing cut may be violated even where the big-M row holds.
        return Math.max(1e-3 * (1 - failing) * excess, excess - reduced.limit(scenario, row) * failing);
      };
      for (const scenario of this.mostUrgent(this.live[position], urgency)) {
        if (this.shouldStop()) return cuts;
        cuts.push(...this.cutsFor(scenario, row, x, node));
      }
    }
    return cuts;
  }

  enforce(x: Float64Array, node: SearchNode): Cut[] | "rejected" | "undecided" {
    const cuts = this.separate(x, node);
    if (cuts.some((cut) => sparseDot(cut, x) > (cut.upper ?? 0) + rowTolerance(cut.upper ?? 0) / 2)) return cuts;
    if (this.shouldStop()) return "undecided";
    const { reduced, evaluator } = this;
    const broken = this.everyScenario.filter((scenario) => this.claimsToHold(scenario, x) && evaluator.fails(scenario));
    if (broken.length === 0) return [...cuts, ...this.overdraftCut(x)];
    // The worst rows had no cut, or a screened row is exceeded at a point above the level.
    for (const scenario of broken) {
      for (let row = 0; row < reduced.block.rowCount; row++) {
        if (evaluator.rowFails(scenario, row) && this.isSure(scenario, row, node))
          return [this.plainRow(scenario, row)];
      }
    }
    return "rejected";
  }

  enforceRay(ray: Float64Array, node: SearchNode): Cut[] | "undecided" {
    const { reduced, evaluator, indicators } = this;
    const holding = new Float64Array(ray.length);
    const cuts: Cut[] = [];
    evaluator.moveTo(ray, true);
    this.blocking = -1;
    for (const scenario of this.everyScenario) {
      for (let row = 0; row < reduced.block.rowCount && cuts.length < MOST_CUTS; row++) {
        if (evaluator.excess(scenario, row) <= GROWTH) continue;
        if (this.shouldStop()) return "undecided";
        const set = this.isSure(scenario, row, node) ? undefined : this.sets.of(scenario, row);
        if (set) cuts.push(mostViolatedMixingCut(set, holding));
        else if (this.isSure(scenario, row, node)) cuts.push(this.plainRow(scenario, row));
        else if (node.lower[indicators[scenario]] === 0) this.blocking = indicators[scenario];
      }
    }
    if (cuts.length > 0) this.blocking = -1;
    return this.blocking < 0 ? cuts : "undecided";
  }

  /** Only where the indicators are whole and yet a scenario that is claimed to hold does not. */
  branch(x: Float64Array, node: SearchNode): Child[] | undefined {
    const { evaluator, indicators } = this;
    if (indicators.some((column) => column >= 0 && Math.abs(x[column] - Math.round(x[column])) > 1e-6))
      return undefined;
    evaluator.moveTo(x);
    const scenarios = this.everyScenario.filter((scenario) => {
      const column = indicators[scenario];
      return column >= 0 && x[column] < 0.5 && node.lower[column] < node.upper[column] && evaluator.fails(scenario);
    });
    const [worst] = this.mostUrgent(scenarios, (scenario) => evaluator.worstExcess(scenario));
    if (worst === undefined) return undefined;
    const column = indicators[worst];
    return [{ bounds: [{ column, lower: 1 }] }, { bounds: [{ column, upper: 0 }] }];
  }

  /** A solver lets the risk be exceeded within its tolerance. Not all of those scenarios can then fail. */
  private overdraftCut(x: Float64Array): Cut[] {
    const { block, budget } = this.reduced;
    const failing = this.everyScenario.filter((scenario) => !this.claimsToHold(scenario, x));
    if (failing.reduce((sum, scenario) => sum + block.mass[scenario], 0) <= budget) return [];
    const indices = failing.map((scenario) => this.indicators[scenario]);
    return [{ indices, values: indices.map(() => 1), upper: indices.length - 1 }];
  }

  private claimsToHold(scenario: number, x: Float64Array): boolean {
    return this.indicators[scenario] < 0 || x[this.indicators[scenario]] === 0;
  }

  /** Whether the row holds at every point of the node that matters. */
  private isSure(scenario: number, row: number, node: SearchNode): boolean {
    return !this.reduced.isSoft(scenario, row) || node.upper[this.indicators[scenario]] === 0;
  }

  private plainRow(scenario: number, row: number): Cut {
    const inequality = this.reduced.block.inequality(scenario, row);
    return { ...inequality, upper: inequality.rhs, local: this.reduced.isSoft(scenario, row) };
  }

  private cutsFor(scenario: number, row: number, x: Float64Array, node: SearchNode): Cut[] {
    if (this.reduced.isSoft(scenario, row) && this.sets.of(scenario, row))
      return this.violatedMixingCut(scenario, row, x);
    return this.isSure(scenario, row, node) ? [this.plainRow(scenario, row)] : [];
  }

  private violatedMixingCut(scenario: number, row: number, x: Float64Array): Cut[] {
    const set = this.sets.of(scenario, row);
    const cut = set && mostViolatedMixingCut(set, x);
    return cut && sparseDot(cut, x) > (cut.upper ?? 0) ? [cut] : [];
  }

  private mostUrgent(scenarios: Int32Array, urgency: (scenario: number) => number): number[] {
    const urgent: { scenario: number; key: number }[] = [];
    for (const scenario of scenarios) {
      const key = urgency(scenario);
      if (key > 0) urgent.push({ scenario, key });
    }
    const count = Math.max(LEAST_CUTS, Math.ceil(MOST_CUTS / this.reduced.varyingRows.length));
    return urgent
      .sort((a, b) => b.key - a.key)
      .slice(0, count)
      .map(({ scenario }) => scenario);
  }
}
