/** The tables that take an element's nodes to the Bernstein coefficients of J and of det J. */
import { lobattoToBernstein, multinomial } from "./bernstein";
import { type Cell, perCell } from "./cells";
import { halvingLines } from "./halving";
import { lattice } from "./lattice";

/**
 * The Bernstein terms of one degree. Scaled by their binomials, coefficients multiply as those of a power series
 * do: each term has a place in the box that holds det J, and the places of two factors add.
 */
export interface Terms {
  readonly places: Int32Array;
  readonly binomials: Float64Array;
}

export interface ColumnTables {
  /** For each column of J: its terms, and the matrices from nodes to their coefficients, up to a positive factor. */
  readonly terms: readonly Terms[];
  /** One for each axis of a quad or a hex; else just one. Each has `width` columns. */
  readonly factors: readonly (readonly Float64Array[])[];
  readonly width: number;
}

export interface ProductTables {
  /** The terms of the product of J's last two columns, and of det J. */
  readonly minor: Terms;
  readonly det: Terms;
  readonly boxSize: number;
  readonly lines: readonly Int32Array[][];
  /** The terms of det J that are its values at the vertices. */
  readonly corners: readonly number[];
}

/** For each axis, the degree that a product of some columns of J has in that axis's factor. */
function degreesOf(cell: Cell, order: number, columns: readonly number[]): number[] {
  return cell.factors.flatMap((axes) =>
    axes.map(() => columns.length * order - columns.filter((b) => axes.includes(b)).length),
  );
}

const allColumns = (cell: Cell): number[] => [...cell.axes.keys()];

const sideOfBox = (cell: Cell, order: number): number => degreesOf(cell, order, allColumns(cell)).at(-1)! + 1;

/** The terms of a product of some columns of J. */
function termsOf(cell: Cell, order: number, columns: number[]): Terms {
  const [degrees, side] = [degreesOf(cell, order, columns), sideOfBox(cell, order)];
  const spanned = cell.factors[0].length;
  const [places, binomials]: number[][] = [[], []];
  for (let k = 0; k <= (degrees[2] ?? 0); k++) {
    for (let j = 0; j <= degrees[1]; j++) {
      const across =
        spanned === 3
          ? multinomial(degrees[0], [j, k])
          : multinomial(degrees[1], [j]) * multinomial(degrees[2] ?? 0, [k]);
      const last = degrees[0] - (spanned > 1 ? j : 0) - (spanned > 2 ? k : 0);
      for (let i = 0, along = 1; i <= last; along = (along * (last - i)) / ++i) {
        places.push((k * side + j) * side + i);
        binomials.push(across * along);
      }
    }
  }
  return { places: new Int32Array(places), binomials: new Float64Array(binomials) };
}

export const columnTables = perCell((cell, order): ColumnTables => {
  const convert = lobattoToBernstein(cell, order);
  const width = Math.round(Math.sqrt(convert.length));
  // A derivative's coefficients are the differences of neighbouring ones.
  const differences = (pairs: number[][]): Float64Array =>
    Float64Array.from({ length: pairs.length * width }, (_, k) => {
      const [low, high] = pairs[Math.floor(k / width)];
      return convert[high * width + (k % width)] - convert[low * width + (k % width)];
    });
  const { nodeAt, indices } = lattice(cell, order);
  const factors = cell.axes.map((_, b) => {
    if (cell.tensor)
      return cell.axes.map((_, a) =>
        a === b ? differences(Array.from({ length: order }, (_, i) => [i, i + 1])) : convert,
      );
    const pairs = indices.map((index, i) => [i, nodeAt(index.map((c, a) => c + Number(a === b)))]);
    return [differences(pairs.filter(([, high]) => high >= 0))];
  });
  return { terms: cell.axes.map((_, b) => termsOf(cell, order, [b])), factors, width };
});

export const productTables = perCell((cell, order): ProductTables => {
  const [d, degrees] = [cell.dimension, degreesOf(cell, order, allColumns(cell))];
  const [degree, extra] = [degrees[0], degrees[d - 1] - degrees[0]];
  return {
    minor: termsOf(cell, order, [d - 2, d - 1]),
    det: termsOf(cell, order, allColumns(cell)),
    boxSize: sideOfBox(cell, order) ** d,
    lines: halvingLines(cell, degree, extra),
    corners: lattice(cell, degree, extra).corners,
  };
});
