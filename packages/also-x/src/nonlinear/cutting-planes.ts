/**
 * The lower level by stabilised cutting planes, the proximal bundle method (Kiwiel, 1990). Each step minimises the
 * largest tangent of the loss plus ½ (‖x − x°‖ / r)², where x° is the best point. The radius r grows after a step that
 * gains what the tangents promised, and shrinks after one that loses. The budget and the fixed rows enter through
 * their tangents too. The model's loss is not held at 0, so once the tangents allow 0 it aims inside that region.
 */
import { dot, firstIndices, type Run, sparsify } from "@chancery/core/internal";
import type { Backend } from "@chancery/lp";
import { type ConvexModel, createConvexModel } from "@chancery/scenario-lp/internal";
import { DEFAULT_ITERATIONS, type Descent, type DescentSettings, naturalLength, norm } from "./descent.js";
import type { FunctionLoss, Measurement } from "./function-loss.js";
import { project, violatedTangents } from "./projection.js";

const RADIUS_FACTOR = 1.5;
/** Until a step has overshot, a small promise may only mean a small radius. It is tried up to this many times larger. */
const WIDEST_RADIUS = 100;

export function cuttingPlanes(
  run: Run,
  loss: FunctionLoss,
  { iterations = DEFAULT_ITERATIONS }: DescentSettings,
  backend: Backend,
): Descent {
  const descend = (bundle: Bundle, start: Measurement): Measurement => {
    let best = start;
    let radius = 1;
    let overshot = false;
    for (let count = 0; count < iterations && !run.finished; count++) {
      const step = bundle.minimise(best.x, radius, run.clock.remaining);
      if (!step) break;
      const promised = best.loss - step.loss;
      if (promised <= best.negligible) {
        if (overshot || radius >= WIDEST_RADIUS) break;
        radius *= 10;
        continue;
      }
      const x = project(loss.program, bundle.budget, step.x);
      if (!x) continue;
      const trial = loss.measure(x);
      if (trial.passes) return trial;
      bundle.addTangent(trial, loss.subgradient(trial));
      const gained = best.loss - trial.loss;
      if (gained > 0.5 * Math.min(promised, best.loss)) radius *= RADIUS_FACTOR;
      else if (gained < -promised) radius /= RADIUS_FACTOR;
      if (gained > 0) best = trial;
      else overshot = true;
    }
    return best;
  };
  return (budget, x) => {
    const start = loss.measure(x);
    if (start.passes) return start;
    const slope = loss.subgradient(start);
    if (norm(slope) === 0) return start;
    const bundle = new Bundle(backend, loss, budget, start, slope);
    try {
      return descend(bundle, start);
    } finally {
      bundle.close();
    }
  };
}

/** The model works in the natural length and in the first loss as units, which keeps its tolerances relative. */
class Bundle {
  private readonly model: ConvexModel;
  private readonly length: number;
  private readonly lossUnit: number;

  constructor(
    backend: Backend,
    private readonly loss: FunctionLoss,
    readonly budget: number,
    start: Measurement,
    slope: Float64Array,
  ) {
    const { lower, upper, linearRows } = loss.program;
    const count = lower.length;
    this.length = naturalLength(start, slope) / 2;
    this.lossUnit = Math.max(start.loss, 1e-4 * this.length * norm(slope));
    const identity = { starts: firstIndices(count + 1), indices: firstIndices(count), values: lower.map(() => 1) };
    this.model = createConvexModel(backend, identity);
    const inUnits = (bounds: Float64Array): Float64Array => bounds.map((bound) => bound / this.length);
    this.model.addColumns({ cost: new Float64Array(count), lower: inUnits(lower), upper: inUnits(upper) });
    this.model.addColumns({ cost: [1], lower: [-Infinity], upper: [Infinity] });
    for (const row of linearRows) this.addSlab(row.coefficients, row.lower, row.upper);
    this.addTangent(start, slope);
  }

  addTangent({ x, loss }: Measurement, slope: Float64Array): void {
    const row = sparsify([...slope.map((value) => (value * this.length) / this.lossUnit), -1]);
    this.model.addRow(row, -Infinity, (dot(slope, x) - loss) / this.lossUnit);
  }

  /** The next point, and the loss that the tangents promise there. It adds tangents of the constraints that it breaks. */
  minimise(centre: Float64Array, radius: number, timeLimit: number): { x: Float64Array; loss: number } | undefined {
    const { model, length } = this;
    const { program } = this.loss;
    const weight = radius ** -2;
    model.setQuadraticWeight(weight);
    model.setCosts(centre.map((value) => (-weight * value) / length));
    const solution = model.solve({ timeLimit });
    if (solution.status !== "optimal") return undefined;
    const x = program.lower.map((low, j) => Math.min(program.upper[j], Math.max(low, solution.x[j] * length)));
    for (const row of violatedTangents(program, this.budget, x).values())
      this.addSlab(row.coefficients, row.lower, row.upper);
    return { x, loss: solution.x[x.length] * this.lossUnit };
  }

  close(): void {
    this.model.dispose();
  }

  private addSlab(coefficients: Float64Array, lower: number, upper: number): void {
    const size = norm(coefficients) || 1;
    const row = sparsify(coefficients.map((value) => value / size));
    this.model.addRow(row, lower / size / this.length, upper / size / this.length);
  }
}
