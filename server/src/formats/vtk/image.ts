/** Voxel images: .vti files and legacy structured points. */
import { determinant } from "../../numerics/dense";
import { vectorOf } from "../../numerics/box";
import type { ImageField } from "../../mesh/field";
import type { Contents } from "../contents";
import { FormatError } from "../error";
import { fieldsOf, type DataArray, type Piece } from "./dataset";
import { checkArrayLength } from "./numbers";

/** The first and last point along x, then y, then z. */
export type Extent = ArrayLike<number>;

export interface Image {
  readonly extent: Extent;
  readonly origin: ArrayLike<number>;
  readonly spacing: ArrayLike<number>;
  /** By rows; its columns are the image's axes. */
  readonly direction: ArrayLike<number>;
  readonly pieces: readonly (Piece & { readonly extent: Extent })[];
}

export const UPRIGHT = [1, 0, 0, 0, 1, 0, 0, 0, 1];

/** The number of points, or of cells, along each axis. */
export function sampleCounts(extent: Extent, cells: boolean): number[] {
  return [0, 1, 2].map((a) => {
    const points = Math.max(0, extent[2 * a + 1] - extent[2 * a] + 1);
    return cells && points > 1 ? points - 1 : points;
  });
}

export const product = (counts: readonly number[]): number => counts.reduce((a, b) => a * b);

function fieldOf(image: Image, arrays: DataArray[], centred: boolean): ImageField {
  const { extent, spacing, direction, pieces } = image;
  const counts = sampleCounts(extent, centred);
  const dimension = counts[2] === 1 ? 2 : 3;
  const steps = [0, 1, 2].map((axis) => vectorOf((a) => direction[3 * a + axis] * spacing[axis]));
  const used = steps.slice(0, dimension);
  const volume = determinant(
    used.flatMap((step) => step.slice(0, dimension)),
    dimension,
  );
  if (counts.slice(0, dimension).some((n) => n < 2) || !volume || (dimension === 2 && used.some((step) => step[2]))) {
    const reason = "the image is flat. It needs a spacing and two samples along x and y, and in 3D along z too.";
    throw new FormatError("unusable-field", reason);
  }
  checkArrayLength(product(counts));
  const blocks = arrays.map((array) => array.values());
  if (blocks.reduce((sum, block) => sum + block.length, 0) < product(counts)) {
    throw new FormatError("corrupt-file", "its pieces do not fill its whole extent.", arrays[0].place());
  }
  const values = new Float64Array(product(counts)).fill(NaN);
  blocks.forEach((block, p) => {
    const own = sampleCounts(pieces[p].extent, centred);
    const [i, j, k] = [0, 1, 2].map((a) => pieces[p].extent[2 * a] - extent[2 * a]);
    if ([i, j, k].some((first, a) => first < 0 || first + own[a] > counts[a])) {
      throw new FormatError("corrupt-file", "a piece reaches beyond the whole extent.", arrays[p].place());
    }
    for (let row = 0; row * own[0] < block.length; row++) {
      const at = i + counts[0] * (j + (row % own[1]) + counts[1] * (k + Math.floor(row / own[1])));
      values.set(block.subarray(row * own[0], (row + 1) * own[0]), at);
    }
  });
  const origin = vectorOf((a) =>
    a < dimension
      ? used.reduce((x, step, axis) => x + (extent[2 * axis] + (centred ? 0.5 : 0)) * step[a], image.origin[a])
      : 0,
  );
  return { kind: "image", dimension, counts: counts.slice(0, dimension), origin, steps: used, centred, values };
}

export function imageContents(image: Image): Contents {
  return { fields: fieldsOf(image.pieces, (arrays, centred) => fieldOf(image, arrays, centred)) };
}
