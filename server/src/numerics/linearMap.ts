/** A fixed linear map between two short vectors. */
export interface LinearMap {
  readonly rows: number;
  /** Writes the image of `source` to `target`, from `at` on. */
  apply(source: Float64Array, target: Float64Array, at: number): void;
}

/**
 * The Kronecker product of one, two or three matrices, applied one axis at a time (sum factorisation).
 * Each has `columns` columns. The first acts on the index that runs fastest.
 */
export class KroneckerMap implements LinearMap {
  readonly rows: number;
  private readonly scratch: Float64Array[];

  constructor(
    private readonly factors: readonly Float64Array[],
    private readonly columns: number,
  ) {
    let size = columns ** factors.length;
    const sizes = factors.map((factor) => (size = (size / columns) * (factor.length / columns)));
    this.rows = size;
    this.scratch = sizes.slice(0, -1).map((length) => new Float64Array(length));
  }

  apply(source: Float64Array, target: Float64Array, at: number): void {
    const { factors, columns } = this;
    const last = factors.length - 1;
    let lines = last === 0 ? 1 : last === 1 ? columns : columns * columns;
    let from = source;
    // Each pass contracts the fastest index and makes its result the slowest.
    for (let axis = 0; axis <= last; axis++) {
      const to = axis === last ? target : this.scratch[axis];
      const rows = (factors[axis].length / columns) | 0;
      contract(factors[axis], rows, columns, lines, from, to, axis === last ? at : 0);
      lines = ((lines * rows) / columns) | 0;
      from = to;
    }
  }
}

function contract(
  matrix: Float64Array,
  rows: number,
  columns: number,
  lines: number,
  from: Float64Array,
  to: Float64Array,
  at: number,
): void {
  for (let row = 0, m = 0; row < rows; row++, m += columns) {
    const m0 = matrix[m];
    const m1 = matrix[m + 1];
    // The short cases are written out: at low order the loop would cost more than its body.
    if (columns === 2) {
      for (let line = 0, f = 0; line < lines; line++, f += 2) to[at++] = m0 * from[f] + m1 * from[f + 1];
    } else if (columns === 3) {
      const m2 = matrix[m + 2];
      for (let line = 0, f = 0; line < lines; line++, f += 3) {
        to[at++] = m0 * from[f] + m1 * from[f + 1] + m2 * from[f + 2];
      }
    } else if (columns === 4) {
      const m2 = matrix[m + 2];
      const m3 = matrix[m + 3];
      for (let line = 0, f = 0; line < lines; line++, f += 4) {
        to[at++] = m0 * from[f] + m1 * from[f + 1] + m2 * from[f + 2] + m3 * from[f + 3];
      }
    } else {
      for (let line = 0, f = 0; line < lines; line++, f += columns) {
        let sum = 0;
        for (let k = 0; k < columns; k++) sum += matrix[m + k] * from[f + k];
        to[at++] = sum;
      }
    }
  }
}

export function denseMap(matrix: Float64Array, columns: number): LinearMap {
  return new KroneckerMap([matrix], columns);
}
