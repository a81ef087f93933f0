/**
 * Rounds of cutting planes, until they tail off. With an interior point q the root separates in-out (Ben-Ameur and Neto
 * 2007): at λx + (1 − λ)q in place of the LP optimum x. A cut found there lies deeper and also cuts x off; if there is
 * none, that point is the new q. When the bound stalls, x itself is separated (Fischetti, Ljubić and Sinnl 2017).
 */
import type { OptimalSolution } from "@chancery/lp";
import { CutSelection } from "./cut-selection.js";
import type { PluginHost } from "./plugin-host.js";
import type { Row } from "./row.js";
import type { Workspace } from "./workspace.js";

/** The weight λ of the LP optimum. */
const OUTER_WEIGHT = 0.3;
const IN_OUT_TRIES = 2;
/** A round makes progress if it closes this share of the gap. */
const PROGRESS = 1e-3;
/** The gap is taken to be at most this share of the objective. */
const WIDEST_GAP = 0.1;
/** Rounds from the pool alone, once the separators have had theirs. */
const POOL_ROUNDS = 2;

export class Separation {
  private readonly hosts: readonly PluginHost[];
  private readonly selection = new CutSelection();
  private inner?: Float64Array;
  private passes = 0;
  private stalls = 0;
  private mark = -Infinity;

  constructor(
    private readonly workspace: Workspace,
    hosts: readonly PluginHost[],
    private readonly interior?: ArrayLike<number>,
  ) {
    this.hosts = hosts.filter((host) => host.plugin.separate);
  }

  startNode(): void {
    const { workspace, interior } = this;
    workspace.round = this.passes = this.stalls = 0;
    this.mark = -Infinity;
    const stabilised = interior && workspace.path.current.depth === 0 && !workspace.hasPricers;
    this.inner = stabilised ? Float64Array.from(interior) : undefined;
  }

  /** Queues cuts against the solution, and says whether there are any. */
  round({ x, objective }: OptimalSolution): boolean {
    const { workspace } = this;
    const { settings } = workspace;
    const rounds = workspace.path.current.depth === 0 ? settings.rootRounds : settings.nodeRounds;
    if (this.passes++ >= rounds + POOL_ROUNDS || this.tailsOff(objective)) return false;
    this.scanPool(x);
    if (workspace.round < rounds && this.hosts.length > 0) {
      if (!this.separateInOut(x)) this.separateAt(x, x);
      workspace.round++;
    }
    return this.loadBest();
  }

  /** Queues the known cuts that the point violates. */
  recall(x: Float64Array): void {
    this.scanPool(x);
    this.loadBest();
  }

  private loadBest(): boolean {
    const { settings, domain, relaxation, counters } = this.workspace;
    const rows = this.selection.take(settings.cutsPerRound, domain.columnCount);
    for (const row of rows) relaxation.load(row);
    counters.cuts += rows.length;
    return rows.length > 0;
  }

  private tailsOff(objective: number): boolean {
    const { ledger, settings } = this.workspace;
    const gap = Math.min(ledger.threshold - objective, WIDEST_GAP * Math.abs(objective));
    if (objective > this.mark + Math.max(PROGRESS * gap, 1e-9)) {
      this.mark = objective;
      this.stalls = 0;
    } else if (++this.stalls >= settings.stallRounds && this.inner) {
      this.inner = undefined;
      this.stalls = 0;
    }
    return this.stalls >= settings.stallRounds;
  }

  private scanPool(x: Float64Array): void {
    const { pool, path, relaxation } = this.workspace;
    const isViolated = (row: Row): boolean => {
      row.widen(relaxation.priced);
      return this.selection.consider(row, x);
    };
    pool.scan(isViolated);
    for (const { rows } of path.nodes) if (rows) for (const row of rows) if (!row.loaded) isViolated(row);
  }

  private separateInOut(x: Float64Array): boolean {
    const { lower, upper } = this.workspace.domain;
    for (let tries = 0; this.inner && tries < IN_OUT_TRIES; tries++) {
      const between = this.inner.map((value, column) =>
        Math.min(upper[column], Math.max(lower[column], value + OUTER_WEIGHT * (x[column] - value))),
      );
      if (this.separateAt(between, x)) return true;
      this.inner = between;
    }
    return false;
  }

  /** Says whether a cut found at `point` cuts `x` off. */
  private separateAt(point: Float64Array, x: Float64Array): boolean {
    const { workspace } = this;
    let found = false;
    for (const host of this.hosts) {
      if (workspace.pruned) break;
      for (const cut of host.plugin.separate?.(point, host.call()) ?? []) {
        const row = host.rowOf(cut);
        if (row.violation(x) <= row.tolerance) continue;
        if (this.selection.consider(workspace.file(row, cut), x)) found = true;
      }
    }
    return found;
  }
}
