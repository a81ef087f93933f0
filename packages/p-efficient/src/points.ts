import { buildProblem, InputError, type Limit } from "@chancery/core";
import { checkOption, dot } from "@chancery/core/internal";
import { type LinearMethodOptions, runLinear } from "@chancery/scenario-lp/internal";
import { checkPointSettings, Enumeration, type PointSettings } from "./enumeration.js";

/** A random vector with finitely many outcomes, and the probability with which a point must be above it. */
export interface FiniteLaw {
  /** A line per outcome. */
  readonly scenarios: readonly ArrayLike<number>[];
  /** In any unit; equal by default. */
  readonly weights?: ArrayLike<number>;
  /** p, in (0, 1]. */
  readonly probability: number;
}

export interface PointOptions extends Pick<LinearMethodOptions, "backend" | "timeLimit" | "shouldStop">, PointSettings {
  /** How many points are wanted: 1 by default, Infinity for all. */
  readonly count?: number;
  /** Points come in order of costs·v. Non-negative, and ones by default. */
  readonly costs?: ArrayLike<number>;
}

export interface PointList {
  /** Each is p-efficient, by an exact count on the law itself. */
  readonly points: number[][];
  /** Whether there is no other p-efficient point. */
  readonly complete: boolean;
  /** No p-efficient point outside the list costs less than this; null once the list is complete. */
  readonly bound: number | null;
  /** Whether the points are proven to be the cheapest ones. Fixing or a limit can leave that open. */
  readonly cheapest: boolean;
  readonly limit?: Limit;
  /** The marginal p-quantiles, below which no point lies. */
  readonly quantiles: number[];
  /** How many outcomes were left after bundling. */
  readonly bundles: number;
}

/** The minimal points v with P(ξ ≤ v) ≥ p (Prékopa, 1990), cheapest first. */
export function pEfficientPoints({ scenarios, weights, probability }: FiniteLaw, options: PointOptions): PointList {
  const { count = 1, backend, timeLimit, shouldStop } = options;
  const size = scenarios?.[0]?.length ?? 0;
  checkPointSettings(options);
  checkOption("the probability", probability ?? null, (value) => value >= 1e-9 && value <= 1, "above 0 and at most 1");
  checkOption(
    "count",
    count,
    (value) => value >= 1 && Math.floor(value) === value,
    "a positive whole number or Infinity",
  );
  if (size === 0) throw new InputError("the law needs at least one scenario with at least one value");
  const uneven = scenarios.findIndex((line) => line.length !== size);
  if (uneven >= 0)
    throw new InputError(`scenario ${uneven + 1} has ${scenarios[uneven].length} values, and the first has ${size}`);
  const costs = options.costs ? Float64Array.from(options.costs) : new Float64Array(size).fill(1);
  if (costs.length !== size || !costs.every((cost) => cost >= 0 && cost < Infinity)) {
    throw new InputError(`costs must be ${size} numbers that are at least 0`);
  }

  const builder = buildProblem().chance("law", 1 - probability);
  for (let row = 0; row < size; row++) {
    builder.row(
      `coordinate ${row + 1}`,
      {},
      ">=",
      scenarios.map((line) => line[row]),
    );
  }
  const lists: PointList[] = [];
  const problem = (weights ? builder.weights(weights) : builder).build();
  runLinear("pEfficientPoints", problem, { backend, timeLimit, shouldStop }, (run) => {
    const enumeration = new Enumeration(run, run.program.blocks[0], costs, options);
    const { earlier, law } = enumeration;
    while (earlier.length < count && enumeration.next());
    const { bound } = enumeration;
    const { limit } = run.clock;
    lists.push({
      points: earlier.map((point) => [...point]),
      complete: bound === Infinity,
      bound: bound === Infinity ? null : bound,
      cheapest:
        earlier.length > 0 && earlier.every((point) => dot(costs, point) <= bound + 1e-7 * (1 + Math.abs(bound))),
      ...(limit && { limit }),
      quantiles: [...law.quantiles],
      bundles: law.outcomes.scenarioCount,
    });
  });
  return lists[0];
}
