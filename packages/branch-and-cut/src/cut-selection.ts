/**
 * Greedy cut selection (Achterberg 2007): cuts are taken by falling efficacy, the distance violation / ‖a‖ from the
 * point to the hyperplane, and one that is nearly parallel to a cut already taken is passed over.
 */
import type { Row } from "./row.js";

const LEAST_EFFICACY = 1e-6;
const GREATEST_COSINE = 0.98;

export class CutSelection {
  private readonly efficacies = new Map<Row, number>();
  private dense = new Float64Array(0);

  /** Makes the row a candidate if it cuts the point off, and says whether it does. */
  consider(row: Row, x: Float64Array): boolean {
    if (row.loaded) return false;
    const violation = row.violation(x);
    if (violation <= row.tolerance || violation < LEAST_EFFICACY * row.norm) return false;
    this.efficacies.set(row, violation / Math.max(row.norm, LEAST_EFFICACY));
    return true;
  }

  /** The best candidates. All are then forgotten. */
  take(most: number, columnCount: number): Row[] {
    if (this.efficacies.size === 0) return [];
    if (this.dense.length < columnCount) this.dense = new Float64Array(2 * columnCount);
    const { dense } = this;
    const taken: Row[] = [];
    for (const [row] of [...this.efficacies].sort((a, b) => b[1] - a[1])) {
      if (taken.length === most) break;
      const { indices, values } = row;
      for (let k = 0; k < indices.length; k++) dense[indices[k]] = values[k];
      const parallel = taken.some((other) => Math.abs(other.activity(dense)) > GREATEST_COSINE * row.norm * other.norm);
      for (const column of indices) dense[column] = 0;
      if (!parallel) taken.push(row);
    }
    this.efficacies.clear();
    return taken;
  }
}
