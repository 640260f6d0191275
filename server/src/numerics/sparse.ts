/** A sparse matrix by rows: row i has the entries from `start[i]` up to `start[i + 1]`, in any order. */
export interface Sparse {
  readonly width: number;
  readonly start: Int32Array;
  readonly columns: Int32Array;
  readonly values: Float64Array;
}

export function applySparse({ start, columns, values }: Sparse, x: Float64Array, out: Float64Array): void {
  for (let i = 0; i < out.length; i++) {
    let sum = 0;
    for (let k = start[i], end = start[i + 1]; k < end; k++) sum += values[k] * x[columns[k]];
    out[i] = sum;
  }
}

export function transposeSparse(matrix: Sparse): Sparse {
  const rows = matrix.start.length - 1;
  const start = new Int32Array(matrix.width + 1);
  for (let k = 0; k < matrix.columns.length; k++) start[matrix.columns[k] + 1]++;
  for (let j = 0; j < matrix.width; j++) start[j + 1] += start[j];
  const cursor = start.slice();
  const [columns, values] = [new Int32Array(matrix.columns.length), new Float64Array(matrix.columns.length)];
  for (let i = 0; i < rows; i++) {
    for (let k = matrix.start[i]; k < matrix.start[i + 1]; k++) {
      const at = cursor[matrix.columns[k]]++;
      columns[at] = i;
      values[at] = matrix.values[k];
    }
  }
  return { width: rows, start, columns, values };
}

/** A matrix of zeros with room for the product of two others. */
export function productPattern(left: Sparse, right: Sparse): Sparse {
  const start = new Int32Array(left.start.length);
  const lastRow = new Int32Array(right.width).fill(-1);
  let columns = new Int32Array(left.start.length);
  for (let i = 0, size = 0; i + 1 < start.length; i++) {
    for (let k = left.start[i]; k < left.start[i + 1]; k++) {
      for (let m = right.start[left.columns[k]], end = right.start[left.columns[k] + 1]; m < end; m++) {
        if (lastRow[right.columns[m]] === i) continue;
        if (size === columns.length) {
          const full = columns;
          (columns = new Int32Array(2 * size)).set(full);
        }
        columns[size++] = right.columns[m];
        lastRow[right.columns[m]] = i;
      }
    }
    start[i + 1] = size;
  }
  columns = columns.slice(0, start.at(-1));
  return { width: right.width, start, columns, values: new Float64Array(columns.length) };
}

/** Writes left · diag(weights) · right to a matrix from `productPattern`. */
export function multiplySparse(left: Sparse, right: Sparse, product: Sparse, weights?: Float64Array): void {
  const row = new Float64Array(right.width);
  const { start, columns, values } = right;
  for (let i = 0; i + 1 < left.start.length; i++) {
    for (let k = left.start[i]; k < left.start[i + 1]; k++) {
      const middle = left.columns[k];
      const factor = weights ? weights[middle] * left.values[k] : left.values[k];
      for (let m = start[middle], end = start[middle + 1]; m < end; m++) row[columns[m]] += factor * values[m];
    }
    for (let k = product.start[i]; k < product.start[i + 1]; k++) {
      product.values[k] = row[product.columns[k]];
      row[product.columns[k]] = 0;
    }
  }
}
