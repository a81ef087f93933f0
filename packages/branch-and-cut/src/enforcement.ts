import type { Cut } from "./plugin.js";
import type { PluginHost } from "./plugin-host.js";
import type { Row } from "./row.js";
import type { Workspace } from "./workspace.js";

/** Lazy constraints are added from this share of the row tolerance on, as the keeper may scale its rows otherwise. */
const STRICTNESS = 1e-3;
const SAME_POINT = 1e-11;

/** `cut`: rows are queued. `passed`: the keeper has seen the point, which does not mean that it agreed. */
export type Verdict = "passed" | "cut" | "rejected" | "undecided";

/** Puts integral points and rays before the lazy constraints. */
export class Enforcement {
  /** The plug-in behind the last `undecided`. */
  undecidedBy = "";
  private readonly hosts: readonly PluginHost[];
  /** The last point or ray that was cut off, so that a cut which the solver does not feel ends the loop. */
  private last?: { readonly x: Float64Array; readonly node: number; readonly solves: number };

  constructor(
    private readonly workspace: Workspace,
    hosts: readonly PluginHost[],
  ) {
    this.hosts = hosts.filter((host) => host.plugin.enforce || host.plugin.enforceRay);
  }

  /** Rounds the point, and offers it to the keeper if it passes. */
  judge(x: Float64Array): Verdict {
    const { workspace } = this;
    const point = x.slice();
    for (const column of workspace.domain.integerColumns) point[column] = Math.round(x[column]) + 0;
    const stuck = this.isRepeated(x);
    let verdict: Verdict = "passed";
    for (const host of this.hosts) {
      if (!host.plugin.enforce) continue;
      const answer = host.plugin.enforce(point, host.call());
      if (typeof answer === "string") {
        if (answer === "undecided") this.undecidedBy = host.label;
        if (verdict !== "rejected") verdict = answer;
        continue;
      }
      let added = false;
      for (const cut of answer) {
        const row = host.rowOf(cut);
        const violation = row.violation(point);
        if (violation <= STRICTNESS * row.tolerance) continue;
        if (!stuck && this.load(row, cut)) added = true;
        else if (violation > row.tolerance) verdict = "rejected";
      }
      // The later plug-ins are spared a point that is already cut off.
      if (added) return this.remember(x);
    }
    if (verdict === "passed") workspace.offer(point);
    return verdict;
  }

  /** `passed` means that no lazy constraint stops the ray. */
  judgeRay(ray: Float64Array): Exclude<Verdict, "rejected"> {
    const stuck = this.isRepeated(ray);
    let verdict: "passed" | "undecided" = "passed";
    for (const host of this.hosts) {
      const answer = host.plugin.enforceRay?.(ray, host.call()) ?? "undecided";
      let undecided = answer === "undecided";
      let added = false;
      for (const cut of answer === "undecided" ? [] : answer) {
        const row = host.rowOf(cut);
        const slope = row.activity(ray);
        if (Math.abs(slope) <= 1e-12 * row.norm || !Number.isFinite(slope > 0 ? row.upper : row.lower)) continue;
        if (!stuck && this.load(row, cut)) added = true;
        else undecided = true;
      }
      if (added) return this.remember(ray);
      if (undecided) {
        verdict = "undecided";
        this.undecidedBy = host.label;
      }
    }
    return verdict;
  }

  /** False if the solver already had the row. */
  private load(row: Row, cut: Cut): boolean {
    const { workspace } = this;
    const filed = workspace.file(row, cut);
    if (filed.position >= 0) return false;
    if (!filed.loaded) workspace.counters.lazyCuts++;
    workspace.relaxation.load(filed);
    return true;
  }

  private remember(x: Float64Array): "cut" {
    const { path, counters } = this.workspace;
    this.last = { x, node: path.current.id, solves: counters.solves + counters.mips };
    return "cut";
  }

  private isRepeated(x: Float64Array): boolean {
    const { last } = this;
    const { path, counters } = this.workspace;
    if (last?.node !== path.current.id || last.solves === counters.solves + counters.mips) return false;
    return x.length === last.x.length && x.every((value, column) => Math.abs(value - last.x[column]) <= SAME_POINT);
  }
}
