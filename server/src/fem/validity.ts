/** Proves det J > 0 over a whole element, from the Bernstein coefficients of J and of det J. */
import { invertSmall } from "../numerics/dense";
import { KroneckerMap } from "../numerics/linearMap";
import { type Cell, perCell, QUAD } from "./cells";
import { halve } from "./halving";
import { columnTables, productTables, type Terms } from "./jacobianTerms";
import { lattice } from "./lattice";

/** A generous bound on the relative error of a few dozen operations in a row. */
const ROUNDING = 64 * Number.EPSILON;
const MAX_HALVINGS = 4000;
/** By how much the diagonal must dominate in the quick proof, which keeps det J clear of any floor. */
const DOMINANCE = 0.25;

class Prover {
  private readonly d: number;
  private readonly columnMaps: KroneckerMap[];
  private readonly columnTerms: readonly Terms[];
  /** J's column b, component a, is at [b][a·terms + i]. */
  private readonly columns: Float64Array[];
  private readonly component: Float64Array;
  private readonly mean: Float64Array;
  private readonly inverse: Float64Array;
  /** A bound on the rounding error of J's coefficients, over the size of the element. */
  private readonly roundOff: number;
  private boxes?: Float64Array[];

  constructor(
    private readonly cell: Cell,
    private readonly order: number,
  ) {
    const d = (this.d = cell.dimension);
    const { terms, factors, width } = columnTables(cell, order);
    this.columnTerms = terms;
    // A sum of n products is off by at most n half-ulps of the sum of their sizes (Higham, 2002).
    this.roundOff =
      ((factors[0].length * width) / 2 + 2) *
      Number.EPSILON *
      Math.max(...factors.map((own) => own.reduce((gain, matrix) => gain * largestRowSum(matrix, width), 1)));
    this.columnMaps = factors.map((own) => new KroneckerMap(own, width));
    this.columns = terms.map(({ places }) => new Float64Array(d * places.length));
    this.component = new Float64Array(lattice(cell, order).count);
    [this.mean, this.inverse] = [new Float64Array(d * d), new Float64Array(d * d)];
  }

  prove(nodes: Float64Array, at: number, floor: number, perturbation: number): boolean {
    const { d, component, columns, columnMaps } = this;
    let thinnest = Infinity;
    for (let a = 0; a < d; a++) {
      let extent = 0;
      for (let i = 0; i < component.length; i++)
        extent = Math.max(extent, Math.abs(nodes[at + i * d + a] - nodes[at + a]));
      // Scaling a row of J keeps the sign of det J, and gives all rows the same rounding error.
      for (let i = 0; i < component.length; i++) component[i] = (nodes[at + i * d + a] - nodes[at + a]) / extent;
      for (let b = 0; b < d; b++) columnMaps[b].apply(component, columns[b], a * columnMaps[b].rows);
      thinnest = Math.min(thinnest, extent);
    }
    // The columns here are J's over the order. Each entry of them is within this of the true one.
    const error = this.roundOff + perturbation / (this.order * thinnest);
    if (this.nearlyAffine(error)) return true;
    const noise = this.noiseOfDeterminant(error);
    return this.positive(this.determinant(), floor, noise);
  }

  /**
   * Hadamard's inequality bounds what the columns' errors, and the rounding of the products, can do to det J. The
   * bound comes from the columns' lengths, since det J of a flat element is all noise and says nothing of its size.
   */
  private noiseOfDeterminant(error: number): number {
    const { d, columns, columnMaps } = this;
    let [exact, disturbed] = [1, 1];
    for (let b = 0; b < d; b++) {
      const n = columnMaps[b].rows;
      let longest = 0;
      for (let i = 0; i < n; i++) {
        let length = 0;
        for (let a = 0; a < d; a++) length += Math.abs(columns[b][a * n + i]);
        longest = Math.max(longest, length);
      }
      exact *= longest;
      disturbed *= longest + d * error;
    }
    return disturbed - exact + ROUNDING * this.component.length * disturbed;
  }

  /** The quick proof: with M the inverse of J's mean, M·J is diagonally dominant by columns throughout. */
  private nearlyAffine(error: number): boolean {
    const { d, columns, mean, inverse } = this;
    let size = 1;
    for (let b = 0; b < d; b++) {
      const n = this.columnMaps[b].rows;
      let length = 0;
      for (let a = 0; a < d; a++) {
        let sum = 0;
        for (let i = 0; i < n; i++) sum += columns[b][a * n + i];
        mean[a * d + b] = sum / n;
        length += Math.abs(sum / n);
      }
      size *= length;
    }
    if (!(invertSmall(mean, d, inverse) > 1000 * ROUNDING * size)) return false;
    let needed = DOMINANCE;
    for (let k = 0; k < d * d; k++) needed += error * Math.abs(inverse[k]);
    for (let b = 0; b < d; b++) {
      const column = columns[b];
      const n = this.columnMaps[b].rows;
      for (let i = 0; i < n; i++) {
        let margin = 0;
        for (let r = 0; r < d; r++) {
          let entry = 0;
          for (let a = 0; a < d; a++) entry += inverse[r * d + a] * column[a * n + i];
          margin += r === b ? entry : -Math.abs(entry);
        }
        if (!(margin > needed)) return false;
      }
    }
    return true;
  }

  /** det J's coefficients. */
  private determinant(): Float64Array {
    const { d, columns, columnTerms } = this;
    const { minor: cross, det, boxSize } = productTables(this.cell, this.order);
    const boxes = (this.boxes ??= [0, 1, 2].map(() => new Float64Array(boxSize)));
    for (let b = 0; b < d; b++) {
      const { binomials } = columnTerms[b];
      for (let i = 0; i < columns[b].length; i++) columns[b][i] *= binomials[i % binomials.length];
    }
    const [total, minor, packed] = boxes;
    const addProduct = (box: Float64Array, first: number, second: number, sign: number): void => {
      const [u, v] = [columnTerms[d - 2].places, columnTerms[d - 1].places];
      convolve(box, sign, columns[d - 2], first * u.length, u, columns[d - 1], second * v.length, v);
    };
    total.fill(0);
    for (let a = 0; a < (d === 2 ? 1 : 3); a++) {
      const [first, second, box] = d === 2 ? [0, 1, total] : [(a + 1) % 3, (a + 2) % 3, minor.fill(0)];
      addProduct(box, first, second, 1);
      addProduct(box, second, first, -1);
      if (d === 2) break;
      for (let i = 0; i < cross.places.length; i++) packed[i] = minor[cross.places[i]];
      convolve(total, 1, columns[0], a * columnTerms[0].places.length, columnTerms[0].places, packed, 0, cross.places);
    }
    const coefficients = new Float64Array(det.places.length);
    for (let i = 0; i < coefficients.length; i++) coefficients[i] = total[det.places[i]] / det.binomials[i];
    return coefficients;
  }

  /** Halves the cell until every piece has coefficients above the floor, or a corner falls below it. */
  private positive(coefficients: Float64Array, floor: number, noise: number): boolean {
    const { lines, corners } = productTables(this.cell, this.order);
    let largest = 0;
    for (const value of coefficients) largest = Math.max(largest, Math.abs(value));
    const bar = Math.max(floor * largest, noise);
    const pieces = [coefficients];
    for (let halvings = 0; pieces.length > 0;) {
      const piece = pieces.pop()!;
      if (allAbove(piece, bar)) continue;
      if (corners.some((corner) => !(piece[corner] > bar)) || ++halvings > MAX_HALVINGS) return false;
      const bends = lines.map((way) => largestBend(piece, way));
      const near = new Float64Array(piece.length);
      halve(piece, lines[bends.indexOf(Math.max(...bends))] ?? lines[0], near);
      pieces.push(piece, near);
    }
    return true;
  }
}

export function largestRowSum(matrix: Float64Array, width: number): number {
  let largest = 0;
  for (let row = 0; row < matrix.length; row += width) {
    largest = Math.max(
      largest,
      matrix.subarray(row, row + width).reduce((sum, entry) => sum + Math.abs(entry), 0),
    );
  }
  return largest;
}

function allAbove(values: Float64Array, bar: number): boolean {
  for (let i = 0; i < values.length; i++) if (!(values[i] > bar)) return false;
  return true;
}

function convolve(
  box: Float64Array,
  sign: number,
  u: Float64Array,
  uAt: number,
  uPlaces: Int32Array,
  v: Float64Array,
  vAt: number,
  vPlaces: Int32Array,
): void {
  for (let i = 0; i < uPlaces.length; i++) {
    const factor = sign * u[uAt + i];
    const place = uPlaces[i];
    for (let j = 0; j < vPlaces.length; j++) box[place + vPlaces[j]] += factor * v[vAt + j];
  }
}

function largestBend(piece: Float64Array, lines: Int32Array[]): number {
  let bend = 0;
  for (const line of lines) {
    for (let i = 2; i < line.length; i++) {
      bend = Math.max(bend, Math.abs(piece[line[i - 2]] - 2 * piece[line[i - 1]] + piece[line[i]]));
    }
  }
  return bend;
}

/** A linear quad's det J is affine, so its corners bound it. */
function validQuad(x: Float64Array, at: number, floor: number): boolean {
  let least = Infinity;
  let largest = 0;
  for (let corner = 0; corner < 4; corner++) {
    const along = at + 2 * (corner & 2);
    const across = at + 2 * (corner & 1);
    const first = (x[along + 2] - x[along]) * (x[across + 5] - x[across + 1]);
    const second = (x[along + 3] - x[along + 1]) * (x[across + 4] - x[across]);
    least = Math.min(least, first - second - ROUNDING * (Math.abs(first) + Math.abs(second)));
    largest = Math.max(largest, first - second);
  }
  return least > floor * largest;
}

const provers = perCell((cell, order) => new Prover(cell, order));

/**
 * Whether det J is proved positive throughout the element whose nodes start at `nodes[at]`. A `floor` of up
 * to 1e-3 also refuses an element whose det J comes that close to zero, relative to its largest value.
 * The proof holds too for every J whose entries are within `perturbation` of this one's.
 */
export function provedValid(
  cell: Cell,
  order: number,
  nodes: Float64Array,
  at: number,
  floor = 0,
  perturbation = 0,
): boolean {
  if (order === 1 && cell === QUAD && perturbation === 0) return validQuad(nodes, at, floor);
  return provers(cell, order).prove(nodes, at, floor, perturbation);
}
