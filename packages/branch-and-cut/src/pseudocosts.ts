/** The mean rise of the LP value per unit that a column was pushed down or up (Bénichou et al. 1971). */
export class Pseudocosts {
  /** Down at 2·column, up at 2·column + 1. */
  private readonly means: number[] = [];
  private readonly counts: number[] = [];
  /** Over the columns seen so far, by direction. */
  private readonly sumOfMeans = [0, 0];
  private readonly columnsSeen = [0, 0];

  /** An infeasible child, of gain ∞, counts as twice what was expected. */
  record(column: number, shift: number, observed: number): void {
    const gain = observed < Infinity ? observed : 2 * this.gain(column, shift);
    const { means, counts } = this;
    const direction = shift > 0 ? 1 : 0;
    const slot = 2 * column + direction;
    while (counts.length < 2 * column + 2) {
      means.push(0);
      counts.push(0);
    }
    if (counts[slot]++ === 0) this.columnsSeen[direction]++;
    const change = (Math.max(0, gain) / Math.abs(shift) - means[slot]) / counts[slot];
    means[slot] += change;
    this.sumOfMeans[direction] += change;
  }

  /** A column that has not been seen is taken to be average. */
  gain(column: number, shift: number): number {
    const direction = shift > 0 ? 1 : 0;
    const slot = 2 * column + direction;
    if (slot < this.counts.length && this.counts[slot] > 0) return this.means[slot] * Math.abs(shift);
    const seen = this.columnsSeen[direction];
    return (seen > 0 ? this.sumOfMeans[direction] / seen : 1) * Math.abs(shift);
  }

  /** How often the rarer direction has been seen. */
  observations(column: number): number {
    return 2 * column < this.counts.length ? Math.min(this.counts[2 * column], this.counts[2 * column + 1]) : 0;
  }
}
