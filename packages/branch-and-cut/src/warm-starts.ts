/**
 * After a jump a node starts from its parent's LP: the cuts that were binding there come back, and so does the basis.
 * A basis does not survive the deletion of rows, so it is rebuilt row by row. Its statuses are only copied and
 * compared, never read; that of a slack row is learnt from the first one seen.
 */
import type { Basis, OptimalSolution } from "@chancery/lp";
import type { Relaxation } from "./relaxation.js";
import type { Row } from "./row.js";

export interface WarmStart {
  readonly basis?: Basis;
  readonly binding: readonly Row[];
  /** Where those rows were in the basis. */
  readonly positions: readonly number[];
  /** The relaxation's count at the time. */
  readonly deletions: number;
}

export class WarmStarts {
  private slackStatus?: number;

  constructor(private readonly relaxation: Relaxation) {}

  /** Right after an optimal solve. */
  observe({ rowActivities }: OptimalSolution): void {
    if (this.slackStatus !== undefined) return;
    const { rows, model } = this.relaxation;
    const slack = rows.find((row) => !row.freed && row.isSlack(rowActivities[row.position]));
    if (slack) this.slackStatus = model.getBasis()?.rows[slack.position];
  }

  save(): WarmStart {
    const { rows, model, deletions } = this.relaxation;
    const basis = model.getBasis();
    const binding = rows.filter(
      (row) => !row.freed && (basis ? basis.rows[row.position] !== this.slackStatus : row.age === 0),
    );
    return { basis, binding, positions: binding.map((row) => row.position), deletions };
  }

  /** At the node that saved it, or below. */
  restore(start: WarmStart | undefined): void {
    if (!start) return;
    const { relaxation, slackStatus } = this;
    const { model, baseRowCount } = relaxation;
    const { basis, binding, positions } = start;
    if (start.deletions === relaxation.deletions) {
      if (basis) model.setBasis(basis);
      return;
    }
    for (const row of binding) relaxation.load(row);
    if (!basis || slackStatus === undefined) return;
    relaxation.write();
    const rows = new Uint8Array(model.rowCount).fill(slackStatus);
    rows.set(basis.rows.subarray(0, baseRowCount));
    binding.forEach((row, k) => {
      rows[row.position] = basis.rows[positions[k]];
    });
    model.setBasis({ columns: basis.columns, rows });
  }
}
