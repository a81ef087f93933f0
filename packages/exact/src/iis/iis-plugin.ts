/**
 * IIS cuts (Tanner and Ntaimo, 2010; Canessa, Gallego, Ntaimo and Pagnoncelli, 2019). If no point below the cutoff
 * satisfies all scenarios of a set D, one of them must fail: Σ_D z ≥ 1. The cut holds in the whole tree for the points
 * that still matter. D is filtered scenario by scenario, so it is minimal as it stands and needs no truncation.
 */
import type { Cut, Plugin, SearchNode } from "@chancery/branch-and-cut";
import { descendingOrder, Evaluator, firstIndices, sparseDot } from "@chancery/core/internal";
import type { Model } from "@chancery/lp";
import { HEURISTIC_NODE_LIMIT, type LinearRun, markLargest, ScenarioLp } from "@chancery/scenario-lp/internal";
import type { BigMModel } from "../big-m/model.js";
import { FAILED } from "../tightening/reduction.js";
import { IisFinder } from "./finder.js";
import { Subsystems } from "./subsystems.js";

/** Scenarios are enforced up to each of these values of z in turn, since small values make a violated cut. */
const THRESHOLDS = [1e-6, 0.2, 1 - 1e-6];

/** Beyond these simplex iterations, the finder solves MIPs only while it has done less work than the search. */
const FREE_ITERATIONS = 5000;

/** Skips ever more calls while they bring nothing. */
class Pace {
  private pause = 0;
  private waiting = 0;

  due(): boolean {
    return this.waiting-- <= 0;
  }

  record(success: boolean): void {
    this.pause = success ? this.pause >> 1 : 2 * this.pause + 1;
    this.waiting = this.pause;
  }
}

export class IisPlugin implements Plugin {
  readonly name = "iis";
  readonly counts = { cuts: 0, truncated: 0, iisSeconds: 0 };
  /** Set by an IIS without any scenario: no point costs less than this. */
  private floor = -Infinity;
  private readonly subsystems: Subsystems;
  private readonly finder: IisFinder;
  private readonly lp: ScenarioLp;
  /** The rows that hold whatever z is, and by column of z the rows that it switches off. */
  private readonly sure: number[] = [];
  private readonly rowsOf = new Map<number, number[]>();
  private readonly columnOf = new Map<number, number>();
  private readonly separation = new Pace();
  private readonly heuristic = new Pace();

  constructor(
    private readonly run: LinearRun,
    private readonly written: BigMModel,
    searched: Model,
    private readonly cutLength = Infinity,
  ) {
    const { reduction, indicators } = written;
    this.lp = new ScenarioLp(run);
    this.subsystems = new Subsystems(run, { ...reduction.program, lower: reduction.lower, upper: reduction.upper });
    const { master, numbering } = this.subsystems;
    const affordsMip = (): boolean => master.model.iterationCount <= FREE_ITERATIONS + searched.iterationCount;
    this.finder = new IisFinder(run, this.subsystems, affordsMip);
    for (const row of reduction.sureRows()) master.addRow(row, row.rhs);
    for (const [index, reduced] of reduction.blocks.entries()) {
      if (reduced.block.hard) continue;
      for (const [scenario, column] of indicators[index].entries()) {
        for (const [row, number] of numbering.rowsOf(index, [scenario]).entries()) {
          if (reduced.isSoft(scenario, row)) {
            if (!this.rowsOf.get(column)?.push(number)) this.rowsOf.set(column, [number]);
            this.columnOf.set(number, column);
          } else if (reduced.isLive(scenario, row)) this.sure.push(number);
        }
      }
    }
  }

  propagate(node: SearchNode): undefined {
    node.raiseBound(this.floor);
  }

  /** A whole z can still hide a violation within the solver's tolerance, times M. */
  enforce(point: Float64Array, node: SearchNode): readonly Cut[] | "rejected" {
    if (this.run.judge.check(point)) return [];
    for (const [index, reduced] of this.written.reduction.blocks.entries()) {
      const columns = this.written.indicators[index];
      const dropped = firstIndices(columns.length).filter((scenario) => point[columns[scenario]] === 1);
      if (dropped.reduce((sum, scenario) => sum + reduced.block.mass[scenario], 0) <= reduced.budget) continue;
      return [{ ...ones(Array.from(dropped, (scenario) => columns[scenario])), upper: dropped.length - 1 }];
    }
    this.fillBudget(point);
    const cut = this.findCut(point, node, THRESHOLDS[0]);
    return cut ? [cut] : "rejected";
  }

  /** Every soft row has an M, so a ray of the model satisfies all rows of all scenarios. */
  enforceRay(): readonly Cut[] {
    return [];
  }

  separate(point: Float64Array, node: SearchNode): readonly Cut[] {
    if (!this.separation.due()) return [];
    const started = this.run.clock.elapsed;
    let cut: Cut | undefined;
    for (const threshold of THRESHOLDS) cut ??= this.findCut(point, node, threshold);
    this.counts.iisSeconds += this.run.clock.elapsed - started;
    this.separation.record(cut !== undefined && sparseDot(cut, point) < 1 - 1e-6);
    return cut ? [cut] : [];
  }

  findPoints(point: Float64Array): void {
    if (this.heuristic.due()) this.heuristic.record(this.fillBudget(point));
  }

  close(): void {
    this.subsystems.close();
    this.lp.close();
  }

  /** Spends the whole risk on the largest z, and solves over the other scenarios. Says whether that gave a better point. */
  private fillBudget(point: Float64Array): boolean {
    const { run, lp } = this;
    const { reduction, indicators } = this.written;
    const before = run.bestCost;
    lp.dropAt(point, (block) => {
      const index = reduction.program.blocks.indexOf(block);
      const evaluator = new Evaluator(block).moveTo(point);
      const keys = evaluator.worstExcesses(evaluator.inverseDeviations()).map((excess, scenario) => {
        const failing =
          reduction.blocks[index].fate[scenario] === FAILED ? 2 : (point[indicators[index][scenario]] ?? -1);
        return failing + 1e-7 * Math.atan(excess);
      });
      return markLargest(block, keys, block.budget);
    });
    lp.solveAndOffer({ cutoff: run.cutoff, nodeLimit: HEURISTIC_NODE_LIMIT });
    return run.bestCost < before;
  }

  /** The cut of an IIS among the scenarios whose z is at most the threshold. */
  private findCut(point: Float64Array, node: SearchNode, threshold: number): Cut | undefined {
    const { run, finder, sure, columnOf, cutLength } = this;
    const kept = Int32Array.from(this.rowsOf.keys()).filter((column) => point[column] <= threshold);
    const rows = Array.from(descendingOrder(point, kept).reverse()).flatMap((column) => this.rowsOf.get(column) ?? []);
    let refuted: number[] | undefined;
    let cutoff = Infinity;
    // A better point does not end the node: the same scenarios are tried again under the new cutoff.
    do {
      cutoff = node.cutoff;
      refuted = run.finished ? undefined : finder.refute(rows, sure, cutoff);
    } while (!refuted && node.cutoff < cutoff);
    if (!refuted) return undefined;
    const owner = (row: number): number => columnOf.get(row) ?? -1;
    const owners = finder.filter(refuted, sure, cutoff, cutLength < Infinity ? (row) => row : owner).map(owner);
    const columns = mostFrequent(owners, cutLength);
    if (columns.length === 0) {
      this.floor = Math.max(this.floor, cutoff);
      node.raiseBound(cutoff);
    }
    this.counts.cuts++;
    if (columns.length < new Set(owners).size) this.counts.truncated++;
    return { ...ones(columns), lower: 1 };
  }
}

/** The `length` owners with the most rows; of equal ones, the first. */
export function mostFrequent(owners: readonly number[], length: number): number[] {
  const counts = new Map<number, number>();
  for (const owner of owners) counts.set(owner, (counts.get(owner) ?? 0) + 1);
  return [...counts]
    .sort((a, b) => b[1] - a[1])
    .slice(0, length)
    .map(([owner]) => owner);
}

function ones(indices: number[]): Cut {
  return { indices, values: indices.map(() => 1) };
}
