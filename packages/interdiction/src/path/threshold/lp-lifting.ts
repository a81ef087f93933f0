/** The lifting problem (10) of Song and Shen (2016) over all paths of a scenario, relaxed to an LP with generated rows. */
import { firstIndices } from "@chancery/core/internal";
import type { Backend, Model } from "@chancery/lp";
import type { LiftingProblem } from "./lifting.js";
import type { ShortPaths } from "./open-scenarios.js";

const MOST_ROUNDS = 50;
const ROUNDING_SLACK = 1e-4;

export class LiftingLp {
  private readonly model: Model;

  constructor(
    backend: Backend,
    private readonly paths: ShortPaths,
  ) {
    const zeros = new Float64Array(paths.open.graph.arcCount);
    this.model = backend.createModel();
    this.model.addColumns({ cost: zeros, lower: zeros, upper: zeros });
  }

  /** Ends the problem that was opened before. */
  open(scenario: number): LiftingProblem {
    const { model } = this;
    const delay = this.paths.open.delay[scenario];
    model.deleteRows(firstIndices(model.rowCount));
    model.setCosts(new Float64Array(delay.length));
    for (let arc = 0; arc < delay.length; arc++) model.setColumnBounds(arc, 1, 1);
    return {
      arcs: [...delay.keys()].filter((arc) => delay[arc] > 0),
      fix: (arc, value) => model.setColumnBounds(arc, value, value),
      free(arc, coefficient) {
        model.setColumnBounds(arc, 0, 1);
        model.setCost(arc, coefficient);
      },
      least: () => this.least(scenario),
    };
  }

  dispose(): void {
    this.model.dispose();
  }

  private least(scenario: number): number {
    const { length, delay, needed, threshold } = this.paths.open;
    let bound = 0;
    for (let round = 0; round < MOST_ROUNDS; round++) {
      const solution = this.model.solve();
      if (solution.status === "infeasible") return Infinity;
      if (solution.status !== "optimal") break;
      bound = solution.objective;
      // The slack keeps a row that holds within the solver's tolerance from coming back.
      const path = this.paths.shortest(
        scenario,
        solution.x.map((share) => share + 1e-5),
      );
      if (!path) break;
      const missing = path.reduce((rest, arc) => rest - length[scenario][arc], needed);
      const values = path.map((arc) => delay[scenario][arc] / threshold);
      this.model.addRow({ indices: path, values }, missing / threshold, Infinity);
    }
    return Math.max(0, Math.ceil(bound - ROUNDING_SLACK));
  }
}
