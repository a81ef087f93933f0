/**
 * The form that the interior-point method works on: minimise q·x + ½ xᵀPx with Ax + s = b, where s is 0 in the first
 * lines, nonnegative in the next, and in second-order cones in the last. Fixed variables are taken out.
 */
import type { SparseMatrix } from "@chancery/core";
import { addTransposed, entryCount, euclideanNorm, lineCount, MatrixWriter, multiply } from "../algebra/vectors.js";
import type { ConicProgram } from "../conic-program.js";
import { type Candidate, violationScale } from "../optimality.js";

/** A row of fixed variables holds if it does so within this. */
const CONSTANT_ROW = 1e-9;

export interface StandardForm {
  readonly program: ConicProgram;
  readonly quadratic: SparseMatrix;
  readonly cost: Float64Array;
  readonly matrix: SparseMatrix;
  readonly rhs: Float64Array;
  readonly equalityCount: number;
  /** The lines from here up to the first cone are bounds of variables. */
  readonly firstBound: number;
  /** The first line of each cone, and then the number of lines. */
  readonly coneStarts: Int32Array;
  /** The program's variable for each column. */
  readonly variables: Int32Array;
  /** For each line before the cones: the program's row or variable, and +1 for its upper side or −1 for its lower. */
  readonly sources: Int32Array;
  readonly sides: Int8Array;
  /** The program's x and multipliers are this form's times these. */
  readonly columnScales: Float64Array;
  readonly dualScales: Float64Array;
}

export function toStandardForm(program: ConicProgram): StandardForm {
  const { lower, upper, rows, rowLower, rowUpper, cones } = program;
  const variables = Int32Array.from(lower.keys()).filter((j) => lower[j] < upper[j]);
  const columns = new Int32Array(lower.length).fill(-1);
  for (let column = 0; column < variables.length; column++) columns[variables[column]] = column;
  const fixed = lower.map((bound, j) => (columns[j] < 0 ? bound : 0));
  const copyLine = (to: MatrixWriter, { starts, indices, values }: SparseMatrix, line: number, sign: number): void => {
    for (let k = starts[line], end = starts[line + 1]; k < end; k++) {
      if (columns[indices[k]] >= 0 && values[k] !== 0) to.add(columns[indices[k]], sign * values[k]);
    }
    to.endLine();
  };

  const quadratic = new MatrixWriter(entryCount(program.quadratic));
  for (const j of variables) {
    if (j < lineCount(program.quadratic)) copyLine(quadratic, program.quadratic, j, 1);
    else quadratic.endLine();
  }
  const gradient = program.cost.slice();
  addTransposed(gradient, 1, program.quadratic, fixed);

  const sources: number[] = [];
  const sides: number[] = [];
  const rhs: number[] = [];
  const addLine = (source: number, side: number, value: number): void => {
    if (!Number.isFinite(value)) return;
    sources.push(source);
    sides.push(side);
    rhs.push(side * value);
  };
  const constants = multiply(rows, fixed);
  const needed = Array.from(rowLower.keys()).filter((row) => {
    for (let k = rows.starts[row]; k < rows.starts[row + 1]; k++) {
      if (columns[rows.indices[k]] >= 0 && rows.values[k] !== 0) return true;
    }
    const value = constants.products[row];
    const slack = CONSTANT_ROW * violationScale(value, program.rowNorms[row], constants.sizes[row]);
    return value < rowLower[row] - slack || value > rowUpper[row] + slack;
  });
  for (const row of needed)
    if (rowLower[row] === rowUpper[row]) addLine(row, 1, rowUpper[row] - constants.products[row]);
  const equalityCount = rhs.length;
  for (const row of needed) {
    if (rowLower[row] === rowUpper[row]) continue;
    addLine(row, -1, rowLower[row] - constants.products[row]);
    addLine(row, 1, rowUpper[row] - constants.products[row]);
  }
  const firstBound = rhs.length;
  for (const j of variables) {
    addLine(j, -1, lower[j]);
    addLine(j, 1, upper[j]);
  }

  let capacity = rhs.length + entryCount(cones);
  for (let line = 0; line < firstBound; line++) capacity += rows.starts[sources[line] + 1] - rows.starts[sources[line]];
  const matrix = new MatrixWriter(capacity);
  for (let line = 0; line < firstBound; line++) copyLine(matrix, rows, sources[line], sides[line]);
  for (let line = firstBound; line < sources.length; line++) {
    matrix.add(columns[sources[line]], sides[line]);
    matrix.endLine();
  }
  multiply(cones, fixed).products.forEach((constant, line) => {
    copyLine(matrix, cones, line, -1);
    rhs.push(program.coneOffsets[line] + constant);
  });
  const form: StandardForm = {
    program,
    quadratic: quadratic.build(),
    cost: Float64Array.from(variables, (j) => gradient[j]),
    matrix: matrix.build(),
    rhs: Float64Array.from(rhs),
    equalityCount,
    firstBound,
    coneStarts: program.coneStarts.map((start) => start + sources.length),
    variables,
    sources: Int32Array.from(sources),
    sides: Int8Array.from(sides),
    columnScales: new Float64Array(variables.length).fill(1),
    dualScales: new Float64Array(rhs.length).fill(1),
  };
  loosenConstantCones(form);
  return form;
}

/** A cone of fixed variables that holds on its surface has no interior, so it is replaced by one that is slack. */
function loosenConstantCones({ matrix, rhs, coneStarts }: StandardForm): void {
  for (let cone = 0; cone + 1 < coneStarts.length; cone++) {
    const head = coneStarts[cone];
    const end = coneStarts[cone + 1];
    if (matrix.starts[head] < matrix.starts[end]) continue;
    if (euclideanNorm(rhs, head + 1, end) > rhs[head] * (1 + CONSTANT_ROW)) continue;
    rhs.fill(0, head, end);
    rhs[head] = 1;
  }
}

/** x/τ and z/τ in the program's terms. The bounds that `active` marks are met exactly. */
export function toCandidate(
  form: StandardForm,
  x: Float64Array,
  z: Float64Array,
  tau: number,
  active?: Uint8Array,
): Candidate {
  const { program, variables, sources, sides, firstBound, columnScales, dualScales } = form;
  const point = program.lower.slice();
  for (let column = 0; column < x.length; column++) point[variables[column]] = (x[column] * columnScales[column]) / tau;
  const rowDuals = new Float64Array(program.rowLower.length);
  for (let line = 0; line < firstBound; line++)
    rowDuals[sources[line]] -= (sides[line] * z[line] * dualScales[line]) / tau;
  for (let line = firstBound; active && line < sources.length; line++) {
    if (active[line]) point[sources[line]] = (sides[line] > 0 ? program.upper : program.lower)[sources[line]];
  }
  const coneDuals = z.slice(sources.length).map((dual, line) => (dual * dualScales[sources.length + line]) / tau);
  return { x: point, rowDuals, coneDuals };
}
