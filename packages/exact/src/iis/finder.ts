/**
 * Irreducible infeasible subsystems (IIS) of scenario rows, given the fixed rows and the row cost < cutoff.
 *
 * The relaxation is tried first. If it has no point, the rows with a multiplier in its Farkas ray, or in its dual
 * optimum when the cutoff is to blame, are infeasible already. Otherwise a MIP takes in violated rows until it is
 * infeasible (the additive method; Tamiz, Mardle and Jones, 1996). A deletion filter (Chinneck and Dravnieks, 1991) then
 * takes out one group of rows at a time, and after each success keeps only the rows of the new proof. Over the reals the
 * result is the support of a vertex of the Farkas system (Gleeson and Ryan, 1990).
 */
import type { LinearRun } from "@chancery/scenario-lp/internal";
import type { Subsystems } from "./subsystems.js";

/** A MIP that needs more nodes counts as feasible, which keeps a subsystem infeasible but perhaps not irreducible. */
const NODE_LIMIT = 500;

export class IisFinder {
  /** While `affordsMip` is false, only what the relaxation shows is found. */
  constructor(
    private readonly run: LinearRun,
    private readonly subsystems: Subsystems,
    private readonly affordsMip: () => boolean = () => true,
  ) {}

  /**
   * Some of `rows` that no point below the cutoff satisfies together with `sure`, or nothing if that cannot be shown.
   * The points that turn up are offered to the run.
   */
  refute(rows: readonly number[], sure: readonly number[], cutoff: number): number[] | undefined {
    const { run, subsystems } = this;
    const all = [...sure, ...rows];
    let { solution, support } = subsystems.solve(all, { relax: true });
    const refuted = (): boolean =>
      solution.status === "infeasible" ||
      solution.status === "cutoff" ||
      (solution.status === "optimal" && solution.bound >= cutoff);
    if (!refuted() && solution.status !== "stopped" && run.program.hasIntegers && this.affordsMip()) {
      ({ solution, support } = subsystems.solve(all, { cutoff, gap: 0, nodeLimit: NODE_LIMIT }));
    }
    if (solution.status === "optimal") run.offer(solution.x);
    if (!refuted()) return undefined;
    const needed = new Set(support);
    return rows.filter((row) => needed.has(row));
  }

  /** Shrinks rows that are refuted until no group can be spared. Groups late in the list are the first to go. */
  filter(
    refuted: readonly number[],
    sure: readonly number[],
    cutoff: number,
    groupOf: (row: number) => number,
  ): readonly number[] {
    let rows = refuted;
    for (const group of [...new Set(refuted.map(groupOf))].reverse()) {
      const rest = rows.filter((row) => groupOf(row) !== group);
      if (rest.length < rows.length && !this.run.clock.expired()) rows = this.refute(rest, sure, cutoff) ?? rows;
    }
    return rows;
  }
}
