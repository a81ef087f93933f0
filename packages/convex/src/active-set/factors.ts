/**
 * The factors of Goldfarb and Idnani (1983). For a positive definite H and the q active normals N, a square J with
 * JJᵀ = H⁻¹ and JᵀN = [R; 0], R upper triangular. The last columns of J span the moves that keep the active constraints.
 * Each update is orthogonal and takes O(n²).
 */
import { addMultiple, euclideanNorm, innerProduct } from "../algebra/vectors.js";

/** One sparse normal, in arrays of its own. */
export interface Normal {
  readonly indices: Int32Array;
  readonly values: Float64Array;
}

export class Factors {
  /** The columns of J. They may be longer than there are variables. */
  private basis: Float64Array[] = [];
  /** The columns of R. */
  private readonly triangle: Float64Array[] = [];

  /** Starts with no active constraint. The lower triangle of `hessian` is overwritten by its Cholesky factor. */
  constructor(hessian: readonly Float64Array[]) {
    const size = hessian.length;
    for (let i = 0; i < size; i++) {
      const line = hessian[i];
      for (let j = 0; j < i; j++) line[j] = (line[j] - innerProduct(line, hessian[j], 0, j)) / hessian[j][j];
      line[i] = Math.sqrt(line[i] - innerProduct(line, line, 0, i));
      const column = new Float64Array(size);
      column[i] = 1 / line[i];
      for (let j = 0; j < i; j++) if (line[j] !== 0) addMultiple(column, -line[j] / line[i], this.basis[j], j + 1);
      this.basis.push(column);
    }
  }

  get size(): number {
    return this.basis.length;
  }

  /** Jᵀa. */
  project({ indices, values }: Normal, out: Float64Array): void {
    const { basis } = this;
    for (let i = 0; i < basis.length; i++) {
      const column = basis[i];
      let total = 0;
      for (let k = 0; k < indices.length; k++) total += values[k] * column[indices[k]];
      out[i] = total;
    }
  }

  projectDense(vector: Float64Array, out: Float64Array): void {
    for (let i = 0; i < this.size; i++) out[i] = innerProduct(vector, this.basis[i], 0, this.size);
  }

  /** The columns of J from `first` on, summed with these weights. */
  combine(weights: Float64Array, first: number, out: Float64Array): void {
    out.fill(0);
    for (let i = first; i < this.size; i++)
      if (weights[i] !== 0) addMultiple(out, weights[i], this.basis[i], this.size);
  }

  /** Overwrites the first q entries by R⁻¹ times them. */
  solveTriangle(vector: Float64Array): void {
    for (let k = this.triangle.length - 1; k >= 0; k--) {
      vector[k] /= this.triangle[k][k];
      if (vector[k] !== 0) addMultiple(vector, -vector[k], this.triangle[k], k);
    }
  }

  /** Overwrites the first q entries by R⁻ᵀ times them. */
  solveTransposed(vector: Float64Array): void {
    this.triangle.forEach((column, k) => {
      vector[k] = (vector[k] - innerProduct(column, vector, 0, k)) / column[k];
    });
  }

  /** Adds a normal by a reflection, given `project` of it and `combine` of that from q on. The last is overwritten. */
  append(projected: Float64Array, move: Float64Array): void {
    const { basis, size } = this;
    const count = this.triangle.length;
    const length = (projected[count] > 0 ? -1 : 1) * euclideanNorm(projected, count, size);
    const lead = projected[count] - length;
    addMultiple(move, -length, basis[count], size);
    for (let i = count; i < size; i++) {
      const weight = i === count ? lead : projected[i];
      if (weight !== 0) addMultiple(basis[i], weight / (length * lead), move, size);
    }
    const column = projected.slice(0, count + 1);
    column[count] = length;
    this.triangle.push(column);
  }

  /** Takes out the normal at this place among the active ones. */
  remove(place: number): void {
    const { triangle } = this;
    triangle.splice(place, 1);
    for (let k = place; k < triangle.length; k++) {
      const length = Math.sqrt(triangle[k][k] ** 2 + triangle[k][k + 1] ** 2);
      const cosine = triangle[k][k] / length;
      const sine = triangle[k][k + 1] / length;
      for (let later = k; later < triangle.length; later++) {
        const column = triangle[later];
        const first = column[k];
        column[k] = cosine * first + sine * column[k + 1];
        column[k + 1] = cosine * column[k + 1] - sine * first;
      }
      this.rotate(k, k + 1, cosine, sine);
    }
  }

  /** Adds a variable that H couples to no other, and that no active normal names. */
  addVariable(curvature: number): void {
    const { size } = this;
    if (size > 0 && this.basis[0].length === size) {
      this.basis = this.basis.map((column) => {
        const longer = new Float64Array(size + (size >> 1) + 4);
        longer.set(column);
        return longer;
      });
    }
    const column = new Float64Array(size > 0 ? this.basis[0].length : 4);
    column[size] = 1 / Math.sqrt(curvature);
    this.basis.push(column);
  }

  private rotate(first: number, second: number, cosine: number, sine: number): void {
    const left = this.basis[first];
    const right = this.basis[second];
    for (let j = 0, { size } = this; j < size; j++) {
      const entry = left[j];
      left[j] = cosine * entry + sine * right[j];
      right[j] = cosine * right[j] - sine * entry;
    }
  }
}
