/** The heuristic of the exact searches: give up the scenarios that a relaxation all but gives up, and solve over the rest. */
import type { Plugin } from "@chancery/branch-and-cut";
import { type ChanceBlock, Evaluator } from "@chancery/core/internal";
import { descend, type LinearRun, markLargest, markWorst, ScenarioLp } from "@chancery/scenario-lp/internal";

const MIP_OPTIONS = { nodeLimit: 20 };
/** Tries that solve MIPs are this much rarer than those that solve LPs. */
const MIP_RARITY = 50;
/** The work of one try, roughly. */
const LP_WORK = 1e6;
const MIP_WORK = 1e8;

/** By block and scenario, the column of its indicator or −1. */
type Indicators = readonly Int32Array[];

/** Rounds by the indicators if there are any, and descends from there. */
export function roundRelaxation(lp: ScenarioLp, point: Float64Array, indicators?: Indicators): void {
  const byIndicators = (block: ChanceBlock): Uint8Array => {
    const columns = indicators?.[lp.blocks.findIndex((rows) => rows.block === block)] ?? [];
    const evaluator = new Evaluator(block).moveTo(point);
    const keys = evaluator.worstExcesses(evaluator.inverseDeviations()).map((excess, scenario) => {
      const failing = columns[scenario] >= 0 ? point[columns[scenario]] : Number(evaluator.fails(scenario));
      return failing + 1e-4 * Math.atan(excess);
    });
    return markLargest(block, keys, block.budget);
  };
  if (indicators) lp.dropAt(point, byIndicators);
  const rounded = indicators && lp.solveAndOffer(MIP_OPTIONS);
  if (!lp.run.finished) descend(lp, rounded?.status === "optimal" ? rounded.x : point, MIP_OPTIONS);
}

/** The same by LPs alone, with the integer variables at the rounded values of the point. */
function roundWithIntegersFixed(lp: ScenarioLp, point: Float64Array): void {
  let last = { x: point, objective: Infinity };
  while (!lp.run.finished) {
    lp.dropAt(last.x, markWorst);
    const solution = lp.master.solveWithIntegersAt(point, lp.blocks);
    if (solution.status !== "optimal" || solution.objective >= last.objective - 1e-7 * Math.abs(solution.objective))
      return;
    lp.run.offer(solution.x);
    last = solution;
  }
}

/** Waits a number of nodes after a success, and ever longer while there is none. */
class Schedule {
  attempts = 0;
  private pause: number;

  constructor(
    private readonly leastPause: number,
    private readonly growth: number,
    private wait: number,
  ) {
    this.pause = leastPause;
  }

  tick(run: LinearRun, attempt: () => void, now = false): void {
    if ((--this.wait > 0 && !now) || run.finished) return;
    this.attempts++;
    const before = run.bestCost;
    attempt();
    this.wait = this.pause = run.bestCost < before ? this.leastPause : this.pause * this.growth;
  }
}

export class Rounding implements Plugin {
  readonly name = "rounding";
  private lp?: ScenarioLp;
  private readonly byLps: Schedule;
  private readonly byMips: Schedule;

  /** `pause` is the least number of nodes between two tries. It always tries at a root. */
  constructor(
    private readonly run: LinearRun,
    pause: number,
    private readonly indicators?: Indicators,
  ) {
    this.byLps = new Schedule(pause, run.program.hasIntegers ? 1.05 : 1.2, 0);
    this.byMips = new Schedule(MIP_RARITY * pause, 2, run.best ? MIP_RARITY * pause : 0);
  }

  get work(): number {
    return LP_WORK * this.byLps.attempts + MIP_WORK * this.byMips.attempts;
  }

  findPoints(x: Float64Array, { depth }: { readonly depth: number }): void {
    const { run } = this;
    this.lp ??= new ScenarioLp(run);
    const { lp } = this;
    const round = (): void => roundRelaxation(lp, x, this.indicators);
    this.byLps.tick(run, run.program.hasIntegers ? () => roundWithIntegersFixed(lp, x) : round, depth === 0);
    if (run.program.hasIntegers) this.byMips.tick(run, round);
  }

  close(): void {
    this.lp?.close();
  }
}
