import type { LinearProblem } from "@chancery/core";
import type { Backend } from "@chancery/lp";
import { createConvexModel } from "@chancery/scenario-lp/internal";
import { allConstraints, plainRow, probabilities } from "./plain-rows.js";

export type Truth =
  | { readonly status: "optimal"; readonly objective: number; readonly x: Float64Array }
  | { readonly status: "infeasible" | "unbounded" };

/** Every set of scenarios, as a bit mask, that may fail and to which none can be added. */
export function largestDropSets(weights: readonly number[], risk: number): number[] {
  const fits = (mask: number): boolean =>
    weights.reduce((sum, p, s) => ((mask >> s) & 1 ? sum + p : sum), 0) <= risk + 1e-12;
  const masks = Array.from({ length: 2 ** weights.length }, (_, mask) => mask);
  return masks.filter((mask) => fits(mask) && weights.every((_, s) => (mask >> s) & 1 || !fits(mask | (1 << s))));
}

/** The true optimum, by one LP or MIP for every way of giving up scenarios. */
export function bruteForce(problem: LinearProblem, backend: Backend): Truth {
  const sign = problem.sense === "min" ? 1 : -1;
  const { linear, quadratic, constant } = problem.objective;
  const cost = linear.map((value) => sign * value);
  const model = quadratic
    ? createConvexModel(backend, { ...quadratic, values: quadratic.values.map((value) => sign * value) })
    : backend.createModel();
  model.addColumns({ cost, ...problem.variables });
  const weights = probabilities(problem);
  const constraints = allConstraints(problem);
  const written = constraints.flatMap(({ rows }, constraint) =>
    rows.flatMap((row) =>
      weights.map((_, scenario) => {
        const { coefficients, lower, upper } = plainRow(problem, row, scenario);
        const indices = [...coefficients.keys()].filter((column) => coefficients[column] !== 0);
        const index = model.addRow({ indices, values: indices.map((column) => coefficients[column]) }, lower, upper);
        return { constraint, scenario, index, lower, upper };
      }),
    ),
  );
  const choices = constraints.reduce<number[][]>(
    (earlier, { risk }) => earlier.flatMap((masks) => largestDropSets(weights, risk).map((mask) => [...masks, mask])),
    [[]],
  );
  const hasPoint = (): boolean => {
    model.setCosts(cost.map(() => 0));
    const { status } = model.solve();
    model.setCosts(cost);
    return status === "optimal";
  };
  try {
    let best: { objective: number; x: Float64Array } | undefined;
    for (const masks of choices) {
      for (const { constraint, scenario, index, lower, upper } of written) {
        const dropped = (masks[constraint] >> scenario) & 1;
        model.setRowBounds(index, dropped ? -Infinity : lower, dropped ? Infinity : upper);
      }
      const solution = model.solve({ cutoff: best?.objective });
      if (solution.status === "unbounded" && hasPoint()) return { status: "unbounded" };
      if (solution.status === "optimal") best = solution;
    }
    return best
      ? { status: "optimal", objective: constant + sign * best.objective, x: best.x }
      : { status: "infeasible" };
  } finally {
    model.dispose();
  }
}
