import type { Backend, Model, Solution, SolveOptions } from "@chancery/lp";
import type { DemandLaw } from "./law.js";

/** What is asked of the next point: the least costs·v among the sufficient ones that are not above an earlier one. */
export interface PointQuery {
  readonly law: DemandLaw;
  readonly costs: Float64Array;
  readonly earlier: readonly Float64Array[];
  /** Sets of outcomes that cannot all fail, found where the solver's tolerance let a little too much mass go. */
  readonly covers: readonly Int32Array[];
}

export type Term = readonly [column: number, coefficient: number];

/** What the formulations share: the point v as the first columns, and a γ in [0, 1] per outcome, 1 if it may fail. */
export class PointModel {
  private readonly model: Model;

  constructor(
    backend: Backend,
    readonly query: PointQuery,
    lower: Float64Array,
    isBinary: (outcome: number) => boolean,
  ) {
    const { law, costs, covers } = query;
    this.model = backend.createModel();
    this.model.addColumns({ cost: costs, lower, upper: law.levels.map((levels) => levels[levels.length - 1]) });
    for (const outcome of law.outcomes.mass.keys()) this.addColumn(1, isBinary(outcome));
    for (const cover of covers) {
      this.addRow(
        Array.from(cover, (outcome): Term => [this.failure(outcome), 1]),
        -Infinity,
        cover.length - 1,
      );
    }
  }

  /** The column of an outcome's γ. */
  failure(outcome: number): number {
    return this.query.costs.length + outcome;
  }

  addColumn(upper: number, integer = false): number {
    return this.model.addColumns({ cost: [0], lower: [0], upper: [upper], integer: [Number(integer)] });
  }

  addRow(terms: readonly Term[], lower: number, upper = Infinity): void {
    this.model.addRow(
      { indices: terms.map(([column]) => column), values: terms.map(([, value]) => value) },
      lower,
      upper,
    );
  }

  /** The failing mass among some outcomes. */
  massTerms(outcomes: Iterable<number>): Term[] {
    return Array.from(outcomes, (outcome) => [this.failure(outcome), this.query.law.outcomes.mass[outcome]]);
  }

  solveOnce(options: SolveOptions): Solution {
    try {
      return this.model.solve(options);
    } finally {
      this.model.dispose();
    }
  }
}
