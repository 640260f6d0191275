/** Small dense matrices, stored by rows. */

/**
 * Solves A·X = B by elimination with row pivoting. Overwrites `a`, and `b` (n × columns) with X.
 * Returns false where A is singular.
 */
export function solveDense(a: Float64Array, b: Float64Array, n: number, columns = 1): boolean {
  for (let k = 0; k < n; k++) {
    let pivot = k;
    for (let i = k + 1; i < n; i++) if (Math.abs(a[i * n + k]) > Math.abs(a[pivot * n + k])) pivot = i;
    if (!(Math.abs(a[pivot * n + k]) > 0)) return false;
    if (pivot !== k) {
      swapRows(a, n, k, pivot);
      swapRows(b, columns, k, pivot);
    }
    for (let i = k + 1; i < n; i++) {
      const factor = a[i * n + k] / a[k * n + k];
      if (factor === 0) continue;
      for (let j = k + 1; j < n; j++) a[i * n + j] -= factor * a[k * n + j];
      for (let j = 0; j < columns; j++) b[i * columns + j] -= factor * b[k * columns + j];
    }
  }
  for (let i = n - 1; i >= 0; i--) {
    for (let k = i + 1; k < n; k++) {
      const factor = a[i * n + k];
      for (let j = 0; j < columns; j++) b[i * columns + j] -= factor * b[k * columns + j];
    }
    for (let j = 0; j < columns; j++) b[i * columns + j] /= a[i * n + i];
  }
  return true;
}

function swapRows(matrix: Float64Array, width: number, i: number, k: number): void {
  for (let j = 0; j < width; j++) {
    const held = matrix[i * width + j];
    matrix[i * width + j] = matrix[k * width + j];
    matrix[k * width + j] = held;
  }
}

export function identity(n: number): Float64Array {
  const matrix = new Float64Array(n * n);
  for (let i = 0; i < n; i++) matrix[i * n + i] = 1;
  return matrix;
}

export function invert(matrix: ArrayLike<number>, n: number): Float64Array {
  const inverse = identity(n);
  if (!solveDense(Float64Array.from(matrix), inverse, n, n)) throw new Error("The matrix is singular.");
  return inverse;
}

/** The product of a rows × inner and an inner × columns matrix. */
export function multiply(a: ArrayLike<number>, b: ArrayLike<number>, inner: number): Float64Array {
  const [rows, columns] = [a.length / inner, b.length / inner];
  const product = new Float64Array(rows * columns);
  for (let i = 0; i < rows; i++) {
    for (let k = 0; k < inner; k++) {
      const factor = a[i * inner + k];
      if (factor !== 0) for (let j = 0; j < columns; j++) product[i * columns + j] += factor * b[k * columns + j];
    }
  }
  return product;
}

export function transpose(matrix: ArrayLike<number>, columns: number): Float64Array {
  const rows = matrix.length / columns;
  const result = new Float64Array(matrix.length);
  for (let i = 0; i < rows; i++) for (let j = 0; j < columns; j++) result[j * rows + i] = matrix[i * columns + j];
  return result;
}

/** The determinant of a 2×2 or 3×3 matrix whose entries lie `stride` apart from `at`. */
export function determinant(m: ArrayLike<number>, n: number, at = 0, stride = 1): number {
  const s = stride;
  if (n === 2) return m[at] * m[at + 3 * s] - m[at + s] * m[at + 2 * s];
  return (
    m[at] * (m[at + 4 * s] * m[at + 8 * s] - m[at + 5 * s] * m[at + 7 * s]) -
    m[at + s] * (m[at + 3 * s] * m[at + 8 * s] - m[at + 5 * s] * m[at + 6 * s]) +
    m[at + 2 * s] * (m[at + 3 * s] * m[at + 7 * s] - m[at + 4 * s] * m[at + 6 * s])
  );
}

/** Inverts a 2×2 or 3×3 matrix into `out` without allocating, and returns its determinant. */
export function invertSmall(m: ArrayLike<number>, n: number, out: Float64Array): number {
  const det = determinant(m, n);
  if (n === 2) {
    out[0] = m[3] / det;
    out[1] = -m[1] / det;
    out[2] = -m[2] / det;
    out[3] = m[0] / det;
    return det;
  }
  for (let i = 0; i < 3; i++) {
    const i1 = (i + 1) % 3;
    const i2 = (i + 2) % 3;
    for (let j = 0; j < 3; j++) {
      const j1 = (j + 1) % 3;
      const j2 = (j + 2) % 3;
      out[j * 3 + i] = (m[i1 * 3 + j1] * m[i2 * 3 + j2] - m[i1 * 3 + j2] * m[i2 * 3 + j1]) / det;
    }
  }
  return det;
}
