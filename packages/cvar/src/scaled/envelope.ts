/** The least of d²/4 + max_j (slopes[j]·d + heights[j]) over low ≤ d ≤ high: at most two lines matter there. */
export class EnvelopeMinimum {
  /** The minimum, at `step`, is that of the mix (1 − share) · line `first` + share · line `second`. */
  value = 0;
  step = 0;
  first = 0;
  second = 0;
  share = 0;

  constructor(
    readonly slopes: Float64Array,
    readonly heights: Float64Array,
  ) {}

  /** Dual ascent: any mix of lines gives a lower bound, and the line that is highest at its minimiser raises it. */
  solve(low: number, high: number): void {
    this.value = -Infinity;
    let highest = this.highestAt(Math.min(high, Math.max(low, 0)));
    this.tryPair(highest, highest, low, high);
    for (;;) {
      const { value, first, second } = this;
      highest = this.highestAt(this.step);
      if (highest === first || highest === second) return;
      this.tryPair(first, highest, low, high);
      this.tryPair(second, highest, low, high);
      if (this.value <= value) return;
    }
  }

  private highestAt(step: number): number {
    const { slopes, heights } = this;
    let highest = 0;
    for (let line = 1; line < slopes.length; line++) {
      if (slopes[line] * step + heights[line] > slopes[highest] * step + heights[highest]) highest = line;
    }
    return highest;
  }

  private tryPair(one: number, other: number, low: number, high: number): void {
    const { slopes, heights } = this;
    const first = slopes[one] <= slopes[other] ? one : other;
    const second = one + other - first;
    const spread = slopes[second] - slopes[first];
    const lead = heights[second] - heights[first];
    const crossing = spread > 0 ? -lead / spread : lead > 0 ? -Infinity : Infinity;
    const balanced = Math.min(1, Math.max(0, (-crossing / 2 - slopes[first]) / spread));
    const share = crossing <= low ? 1 : crossing >= high ? 0 : balanced;
    const slope = slopes[first] + share * spread;
    const step = Math.min(high, Math.max(low, -2 * slope));
    const value = (step * step) / 4 + slope * step + heights[first] + share * lead;
    if (value <= this.value) return;
    this.value = value;
    this.step = step;
    this.first = first;
    this.second = second;
    this.share = share;
  }
}
