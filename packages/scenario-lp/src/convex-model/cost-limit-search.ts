/**
 * Minimises f(x) = c·x + w·½xᵀQx subject to g(x) = l·x + ½xᵀQx ≤ limit by quadratic programs alone. With a multiplier
 * λ on the limit and θ = 1/(w + λ), the Lagrangian times θ is
 *
 *   (l + θ·(c − w·l))·x + ½xᵀQx − (1 − wθ)·limit,
 *
 * so only linear costs change with θ and every solve is warm. The minimiser is piecewise linear in θ and g rises along
 * it, so the line through two minimisers meets the limit at the right θ once both lie on the same piece.
 */
import type { OptimalSolution, Solution } from "@chancery/lp";
import { largestSize } from "@chancery/lp/internal";
import type { ConvexData, CostLimit } from "./convex-data.js";

const TRIALS = 30;
/** Relative, on the limit and on the duality gap. */
const TOLERANCE = 1e-9;

interface Trial {
  readonly theta: number;
  readonly x: Float64Array;
  /** g(x) − limit. */
  readonly excess: number;
}

export class CostLimitSearch {
  /** Where the last search ended; 0 before the first. */
  private theta = 0;

  constructor(private readonly data: ConvexData) {}

  /**
   * `unlimited` solves the model without the limit, and `minimise` solves it for these costs and a weight of 1.
   * Undefined if the search does not settle, as when a singular Q lets the minimiser jump across the limit.
   */
  solve(
    costLimit: CostLimit,
    unlimited: Solution,
    minimise: (cost: Float64Array) => Solution | undefined,
  ): Solution | undefined {
    if (unlimited.status !== "optimal" && unlimited.status !== "unbounded") return unlimited;
    const { data } = this;
    const { weight, columnCount } = data;
    const { limit } = costLimit;
    const linear = new Float64Array(columnCount);
    linear.set(costLimit.linear);
    const cost = data.linear.cost.subarray(0, columnCount);
    const curvature = largestSize(data.quadratic?.values ?? []);
    const slack = TOLERANCE * Math.max(Math.abs(limit), 1e-3 * Math.min(1, curvature));
    const leastScale = 1e-3 * Math.min(1, largestSize(cost) || 1);
    const trialAt = (theta: number, x: Float64Array): Trial => ({
      theta,
      x,
      excess: data.limitedCostAt(costLimit, x) - limit,
    });
    const free = unlimited.status === "optimal" ? unlimited : undefined;
    let above = free && trialAt(1 / weight, free.x);
    if (above && above.excess <= slack) return free;

    let below: Trial | undefined;
    let previous = weight > 0 ? above : undefined;
    let theta = this.theta || (largestSize(linear) + curvature) / (largestSize(cost) || 1);
    if (theta * weight >= 1) theta = 0.5 / weight;
    for (let count = 0; count < TRIALS; count++) {
      const answer = minimise(linear.map((value, j) => value + theta * (cost[j] - weight * value)));
      if (answer?.status !== "optimal") return answer?.status === "unbounded" ? undefined : answer;
      if (theta === 0 && answer.bound > limit + slack) return { status: "infeasible" };
      const trial = trialAt(theta, answer.x);
      if (trial.excess <= slack) {
        const objective = data.objectiveAt(answer.x);
        const closing = objective - TOLERANCE * Math.max(Math.abs(objective), leastScale);
        const bound = theta > 0 ? (answer.bound - (1 - weight * theta) * limit) / theta : -Infinity;
        if (free && free.bound >= closing) return settled(answer, objective, free.bound, free, 1);
        if (bound >= closing) {
          this.theta = theta;
          return settled(answer, objective, bound, answer, theta);
        }
        below = trial;
      } else {
        above = trial;
      }
      const low = below?.theta ?? 0;
      const high = above?.theta ?? 1 / weight;
      // Aiming a little above the limit leaves room even when it is the least that g can be.
      const aim = (from?: Trial, to?: Trial): number => (from && to ? this.crossing(from, to, slack / 4) : Number.NaN);
      const fits = (value: number): boolean => value > low && value < high && (high < Infinity || value < 1e3 * low);
      const guesses = [aim(previous, trial), count % 3 === 2 || high === Infinity ? Number.NaN : aim(below, above)];
      if (!previous) guesses.unshift(theta * (trial === below ? 1.02 : 0.98));
      theta = guesses.find(fits) ?? split(below, high, count);
      if (theta === trial.theta) return undefined;
      previous = trial;
    }
    return undefined;
  }

  /** The θ at which the excess rises through `level` on the line through two trials; NaN if there is none. */
  private crossing(first: Trial, second: Trial, level: number): number {
    const [from, to] = first.theta < second.theta ? [first, second] : [second, first];
    const bend = this.data.curvatureAt(to.x.map((value, j) => value - from.x[j]));
    const slope = to.excess - from.excess - bend;
    const room = level - from.excess;
    const share = (2 * room) / (slope + Math.sqrt(slope ** 2 + 4 * bend * room));
    return from.theta + share * (to.theta - from.theta);
  }
}

/** A θ inside the bracket. While nothing meets the limit it goes down, and at last to 0, where g is least. */
function split(below: Trial | undefined, high: number, count: number): number {
  if (!below) return count < 2 && high < Infinity ? high / 4 : 0;
  if (high === Infinity) return 10 * below.theta;
  return below.theta > 0 ? Math.sqrt(below.theta * high) : high / 10;
}

function settled(
  point: OptimalSolution,
  objective: number,
  bound: number,
  { rowDuals, reducedCosts }: OptimalSolution,
  theta: number,
): OptimalSolution {
  return {
    status: "optimal",
    x: point.x,
    objective,
    bound: Math.min(bound, objective),
    rowActivities: point.rowActivities,
    rowDuals: rowDuals.map((dual) => dual / theta),
    reducedCosts: reducedCosts.map((value) => value / theta),
  };
}
