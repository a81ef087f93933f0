import type { ChanceBlock } from "./chance-block.js";
import { UnsupportedError } from "./errors.js";
import type { LinearProblem } from "./problem.js";
import { blockRowName, type Program } from "./program.js";
import { matrixRow, SparseMatrixBuilder, type SparseVector } from "./sparse.js";

/**
 * Writes a model without uncertainty. It starts as a program's variables, objective and fixed rows, so the way back to
 * the user's variables is by name. A new name that is taken gets a suffix.
 */
export class Reformulation {
  private readonly variables: { name: string; lower: number; upper: number; integer: boolean }[] = [];
  private readonly rows: { name: string; lower: number; upper: number }[] = [];
  private readonly matrix = new SparseMatrixBuilder();
  private readonly variableNames = new Set<string>();
  private readonly rowNames = new Set<string>();

  constructor(private readonly program: Program) {
    const { problem, names, lower, upper, integer, fixedRows, cones } = program;
    if (cones.length > 0) {
      throw new UnsupportedError("a model with cones cannot be written out as rows", "Use the 1-norm or the ∞-norm");
    }
    names.forEach((name, column) => {
      this.addVariable(name, lower[column], upper[column], integer[column] === 1);
    });
    fixedRows.names.forEach((name, row) => {
      this.addRow(name, matrixRow(fixedRows.matrix, row), fixedRows.lower[row], fixedRows.upper[row]);
    });
    this.rowNames.add(problem.objective.name);
  }

  /** Returns the column of the new variable, which costs nothing. */
  addVariable(name: string, lower: number, upper: number, integer = false): number {
    return this.variables.push({ name: claimName(this.variableNames, name), lower, upper, integer }) - 1;
  }

  addRow(name: string, terms: SparseVector, lower: number, upper: number): void {
    this.rows.push({ name: claimName(this.rowNames, name), lower, upper });
    this.matrix.endRow(terms);
  }

  /** Adds the rows of every scenario of positive mass. */
  enforce(block: ChanceBlock): void {
    for (let scenario = 0; scenario < block.scenarioCount; scenario++) {
      for (let row = 0; row < block.rowCount && block.mass[scenario] > 0; row++) {
        const inequality = block.inequality(scenario, row);
        this.addRow(`${blockRowName(this.program, block, row)}_${scenario + 1}`, inequality, -Infinity, inequality.rhs);
      }
    }
  }

  build(): LinearProblem {
    const { variables, rows } = this;
    const { name, sense, objective } = this.program.problem;
    const { quadratic } = objective;
    const paddedStarts = (starts: Int32Array): Int32Array =>
      Int32Array.from({ length: variables.length + 1 }, (_, line) => starts[Math.min(line, starts.length - 1)]);
    return {
      kind: "linear",
      ...(name !== undefined && { name }),
      sense,
      variables: {
        names: variables.map((variable) => variable.name),
        lower: Float64Array.from(variables, ({ lower }) => lower),
        upper: Float64Array.from(variables, ({ upper }) => upper),
        integer: Uint8Array.from(variables, ({ integer }) => (integer ? 1 : 0)),
      },
      objective: {
        ...objective,
        linear: Float64Array.from(variables, (_, column) => objective.linear[column] ?? 0),
        ...(quadratic && { quadratic: { ...quadratic, starts: paddedStarts(quadratic.starts) } }),
      },
      rows: {
        names: rows.map((row) => row.name),
        matrix: this.matrix.build(),
        lower: Float64Array.from(rows, ({ lower }) => lower),
        upper: Float64Array.from(rows, ({ upper }) => upper),
        rhs: Float64Array.from(rows, ({ lower, upper }) => [upper, lower].find(Number.isFinite) ?? 0),
      },
      chance: [],
    };
  }
}

/** `wanted`, with a suffix if it is among `taken`, to which it is added. */
export function claimName(taken: Set<string>, wanted: string): string {
  let name = wanted;
  for (let copy = 2; taken.has(name); copy++) name = `${wanted}_${copy}`;
  taken.add(name);
  return name;
}
