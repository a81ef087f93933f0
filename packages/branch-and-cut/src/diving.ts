/**
 * LP diving (Berthold 2006): round a fractional column, propagate, solve again, and try the other side once if that
 * fails. Dives take turns among the rules below, and their share of the LP work follows their success.
 */
import type { OptimalSolution } from "@chancery/lp";
import type { Enforcement } from "./enforcement.js";
import type { Propagation } from "./propagation.js";
import type { Pseudocosts } from "./pseudocosts.js";
import type { Workspace } from "./workspace.js";

/** Pivots that one dive may take beyond its share. */
const DIVE_ALLOWANCE = 1000;
/** One step rounds this share of the fractional columns, so that a dive takes few solves however many they are. */
const STEP_SHARE = 0.1;

/** The way that a column goes, and how reluctantly. */
interface Rounding {
  readonly column: number;
  readonly up: boolean;
  readonly reluctance: number;
}

export class Diving {
  private work = 0;
  private successes = 0;

  constructor(
    private readonly workspace: Workspace,
    private readonly propagation: Propagation,
    private readonly enforcement: Enforcement,
    private readonly pseudocosts: Pseudocosts,
  ) {}

  /** Dives from the current node's fractional optimum if it is time to. */
  consider(solution: OptimalSolution): void {
    const { workspace } = this;
    const { settings, relaxation, counters, path, ledger } = workspace;
    if (settings.divingShare === 0) return;
    const share = settings.divingShare * Math.min(2, (3 * (this.successes + 1)) / (counters.dives + 1));
    const budget = share * (relaxation.work - this.work) - this.work;
    if (budget < 0) return;
    const node = path.current;
    const [before, { bestCost }] = [relaxation.work, ledger.keeper];
    this.dive(solution.x, before + Math.max(budget, DIVE_ALLOWANCE, counters.dives === 0 ? 2 * before : 0));
    path.truncate(node.depth + 1);
    workspace.starts.restore(node.start);
    counters.dives++;
    this.work += relaxation.work - before;
    if (ledger.keeper.bestCost < bestCost) this.successes++;
  }

  private dive(start: Float64Array, workLimit: number): void {
    const { workspace, enforcement } = this;
    const { path, relaxation } = workspace;
    let x: Float64Array | undefined = start;
    while (x && relaxation.work < workLimit && !workspace.halted) {
      if (workspace.isIntegral(x)) {
        x = enforcement.judge(x) === "cut" ? this.solve() : undefined;
        continue;
      }
      const from: Float64Array = x;
      const roundings = this.roundings(from);
      if (roundings.length === 0) return;
      const [first] = roundings;
      const batch = roundings.slice(0, Math.ceil(STEP_SHARE * roundings.length));
      const steps = [...(batch.length > 1 ? [batch] : []), [first], [{ ...first, up: !first.up }]];
      for (const step of steps) {
        const node = workspace.newNode(path.current, true);
        node.changes = step.flatMap(({ column, up }) =>
          up ? [column, Math.ceil(from[column]), Infinity] : [column, -Infinity, Math.floor(from[column])],
        );
        path.push(node);
        x = this.solve();
        if (x) break;
        path.truncate(node.depth);
      }
    }
  }

  private solve(): Float64Array | undefined {
    const { workspace } = this;
    if (!this.propagation.run()) return undefined;
    const answer = workspace.relaxation.solveLp(workspace.horizon);
    return answer.status === "optimal" && answer.objective < workspace.ledger.threshold ? answer.x : undefined;
  }

  /** The least reluctant first. */
  private roundings(x: Float64Array): Rounding[] {
    return this.workspace.domain.integerColumns
      .filter((column) => this.workspace.isFractional(column, x[column]))
      .map((column) => this.round(column, x[column]))
      .sort((a, b) => a.reluctance - b.reluctance);
  }

  private round(column: number, value: number): Rounding {
    const { counters, ledger } = this.workspace;
    const fraction = value - Math.floor(value);
    const towards = (up: boolean): Rounding => ({ column, up, reluctance: up ? 1 - fraction : fraction });
    switch (counters.dives % 3) {
      // Upwards suits covering rows, and indicators under a budget.
      case 0:
        return towards(true);
      // Towards the best point, or else the nearer whole number.
      case 1:
        return towards(ledger.bestPoint ? (ledger.bestPoint[column] ?? 0) > value : fraction > 0.5);
      // To the side that pseudocosts find much the cheaper.
      default: {
        const down = this.pseudocosts.gain(column, -fraction) + 1e-9;
        const up = this.pseudocosts.gain(column, 1 - fraction) + 1e-9;
        return { column, up: up < down, reluctance: Math.min(up / down, down / up) };
      }
    }
  }
}
