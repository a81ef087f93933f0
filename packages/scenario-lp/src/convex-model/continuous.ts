/** The model without its integrality, solved by whichever of the backend and the convex solvers suits it now. */
import { type ActiveSet, type Cones, type ConvexProgram, createWarmSolver } from "@chancery/convex";
import { paysToWarmStart } from "@chancery/convex/internal";
import { SolverError } from "@chancery/core";
import { firstIndices, sparsify } from "@chancery/core/internal";
import type { OptimalSolution, Solution, SolveOptions } from "@chancery/lp";
import type { ConvexData, CostLimit } from "./convex-data.js";
import { CostLimitSearch } from "./cost-limit-search.js";
import type { Limits } from "./limits.js";

/** A cost limit that leaves no room inside it may have no multiplier. One wider by this, relative, has. */
const WIDENINGS = [0, 1e-8, 2e-7];

/** `coneDuals` has an entry for each cone's head and then for each of its members. */
export type Answer = Solution & { readonly coneDuals?: Float64Array };

export class Continuous {
  private readonly solver = createWarmSolver();
  private readonly search: CostLimitSearch;
  private cones?: Cones;

  constructor(private readonly data: ConvexData) {
    this.search = new CostLimitSearch(data);
  }

  rowsDeleted(rows: ArrayLike<number>): void {
    this.solver.rowsDeleted(rows);
  }

  getActiveSet(): ActiveSet {
    return this.solver.getActiveSet();
  }

  setActiveSet(activeSet: ActiveSet): void {
    this.solver.setActiveSet(activeSet);
  }

  /** For a curved model. */
  solve(limits: Limits): Answer {
    const { costLimit, weight, linear, columnCount } = this.data;
    const cost = linear.cost.subarray(0, columnCount);
    if (costLimit?.limit === -Infinity) return { status: "infeasible" };
    let answer = costLimit && this.searchCostLimit(costLimit, limits);
    for (const widening of costLimit ? WIDENINGS : [0]) {
      const widened = costLimit && { ...costLimit, limit: costLimit.limit + widening * Math.abs(costLimit.limit || 1) };
      answer ??= this.minimise(cost, weight, widened, limits);
    }
    if (answer) return answer;
    const rowsAlone = this.data.lp.solve({ ...limits.forBackend(), relax: true });
    if (rowsAlone.status === "infeasible" || rowsAlone.status === "stopped") return withoutBound(rowsAlone);
    throw new SolverError("No answer to a convex program passed its check. The model may be badly scaled.");
  }

  /** For a model that is not curved, in which a cost limit is one more row for the length of the solve. */
  solveLinear(options: SolveOptions): Solution {
    const { lp, costLimit, rowCount } = this.data;
    if (!costLimit) return lp.solve(options);
    lp.addRow(sparsify(costLimit.linear), -Infinity, costLimit.limit);
    try {
      const solution = lp.solve(options);
      if (solution.status === "infeasible") return { status: "infeasible" };
      if (solution.status !== "optimal") return solution;
      const { rowActivities, rowDuals } = solution;
      return { ...solution, rowActivities: rowActivities.slice(0, rowCount), rowDuals: rowDuals.slice(0, rowCount) };
    } finally {
      lp.deleteRows([rowCount]);
    }
  }

  /** The point that comes nearest to meeting the cost limit. */
  cheapestPoint({ linear }: CostLimit, limits: Limits): Float64Array | undefined {
    const cost = new Float64Array(this.data.columnCount);
    cost.set(linear);
    const answer = this.minimise(cost, 1, undefined, limits);
    return answer?.status === "optimal" ? answer.x : undefined;
  }

  private searchCostLimit(costLimit: CostLimit, limits: Limits): Answer | undefined {
    const { quadratic, cones, weight, linear, columnCount, lp } = this.data;
    if (!quadratic || cones.length > 0) return undefined;
    if (!paysToWarmStart(columnCount, quadratic.values.length + linear.matrix.entryCount)) return undefined;
    const unlimited =
      weight > 0
        ? this.minimise(linear.cost.subarray(0, columnCount), weight, undefined, limits)
        : lp.solve({ ...limits.forBackend(), relax: true });
    return unlimited && this.search.solve(costLimit, unlimited, (cost) => this.minimise(cost, 1, undefined, limits));
  }

  /** Undefined if no answer passes its check. The weight goes into the costs, so that the factors of Q stay as they are. */
  private minimise(
    cost: Float64Array,
    weight: number,
    limit: CostLimit | undefined,
    limits: Limits,
  ): Answer | undefined {
    const { data } = this;
    const { quadratic, columnCount, rowCount } = data;
    const { columns, rows } = data.linear;
    const scale = quadratic && weight > 0 ? weight : 1;
    const program: ConvexProgram = {
      cost: scale === 1 ? cost : cost.map((value) => value / scale),
      quadratic: weight > 0 ? quadratic : undefined,
      lower: columns.lower.subarray(0, columnCount),
      upper: columns.upper.subarray(0, columnCount),
      rows: { matrix: data.matrix, lower: rows.lower.subarray(0, rowCount), upper: rows.upper.subarray(0, rowCount) },
      cones: this.packCones(),
      quadraticRows: limit && [
        { quadratic: quadratic ?? identity(0), linear: sparsify(limit.linear), upper: limit.limit },
      ],
    };
    const solution = this.solver.solve(program, limits.forConvex());
    data.iterationCount += solution.activeSetSteps + solution.interiorPointIterations;
    switch (solution.status) {
      case "optimal":
        return { ...scaled(solution, scale), coneDuals: solution.coneDuals };
      case "infeasible": {
        const { certificate } = solution;
        if (!certificate) return { status: "infeasible" };
        const { rowDuals, coneDuals } = certificate;
        const rowsAlone = !limit && !coneDuals.some(Boolean);
        return rowsAlone ? { status: "infeasible", farkas: rowDuals } : { status: "infeasible", coneDuals };
      }
      case "unbounded":
        return { status: "unbounded", ray: solution.ray };
      case "stopped":
        return { status: "stopped", bound: -Infinity };
      default:
        return undefined;
    }
  }

  private packCones(): Cones | undefined {
    const { cones } = this.data;
    if (cones.length > (this.cones?.sizes.length ?? 0)) {
      const indices = Int32Array.from(cones.flatMap(({ head, members }) => [head, ...members]));
      this.cones = {
        matrix: { ...identity(indices.length), indices },
        offsets: new Float64Array(indices.length),
        sizes: cones.map(({ members }) => 1 + members.length),
      };
    }
    return this.cones;
  }
}

function identity(size: number): Cones["matrix"] {
  return { starts: firstIndices(size + 1), indices: firstIndices(size), values: new Float64Array(size).fill(1) };
}

function scaled(solution: OptimalSolution, scale: number): OptimalSolution {
  const times = (values: Float64Array): Float64Array => (scale === 1 ? values : values.map((value) => value * scale));
  return {
    status: "optimal",
    x: solution.x,
    objective: solution.objective * scale,
    bound: solution.bound * scale,
    rowActivities: solution.rowActivities,
    rowDuals: times(solution.rowDuals),
    reducedCosts: times(solution.reducedCosts),
  };
}

/** The backend's bound is on the linear costs alone. */
function withoutBound(solution: Solution): Solution {
  return solution.status === "stopped" ? { status: "stopped", bound: -Infinity } : solution;
}
