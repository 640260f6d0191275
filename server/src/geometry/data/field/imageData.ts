import { type Cell, HEX, QUAD } from "../../../fem/cells";
import type { ImageField } from "../../../mesh/field";
import { evenLines, makeGrid } from "../../../mesh/grid";
import type { Mesh } from "../../../mesh/mesh";
import { type Box, boxAround } from "../../../numerics/box";
import { emptyBoxes, stretchBox } from "../../../numerics/boxTree";
import { invert } from "../../../numerics/dense";
import { type DataContext, DISPLAY_LIMIT } from "../context";
import { UPPER, widenLimits } from "../limits";
import { type Derivatives, flatten } from "../piecewise";
import { polynomials } from "../polynomial";
import { type Solid, solidOfMesh } from "../solid/solid";
import { EDGE_ANGLE, type FieldData, type Survey } from "./fieldData";
import { Voxels } from "./voxels";

/** A field on a regular grid, multilinear between its samples. */
export class ImageData implements FieldData {
  readonly box: Box;
  readonly region: Solid | undefined;
  outside = false;
  private readonly cell: Cell;
  private readonly voxels: Voxels;
  /** From a place, less the origin, to its index; 3×3. */
  private readonly toIndex: Float64Array;
  /** How far past the outer samples the image reaches, in steps. */
  private readonly margin: number;
  private readonly index = new Float64Array(3);
  private readonly local = new Float64Array(3);
  private readonly part = new Float64Array(6);
  private readonly jet = new Float64Array(12);

  constructor(
    private readonly field: ImageField,
    private readonly context: DataContext,
  ) {
    const { dimension, steps } = field;
    this.cell = dimension === 2 ? QUAD : HEX;
    this.voxels = new Voxels(this.cell, field.counts, field.values);
    this.margin = field.centred ? 0.5 : 0;
    const columns = [steps[0], steps[1], dimension === 3 ? steps[2] : [0, 0, 1]];
    this.toIndex = invert(
      [0, 1, 2].flatMap((axis) => columns.map((column) => column[axis])),
      3,
    );
    const outline = this.grid([1, 1, 1]);
    const aligned = columns.every(
      (step) => step.filter((part) => Math.abs(part) > 1e-12 * Math.hypot(...step)).length === 1,
    );
    this.box = boxAround(outline.nodes, dimension);
    this.region = aligned ? undefined : solidOfMesh(outline, EDGE_ANGLE, context);
  }

  private coordinate(index: ArrayLike<number>, axis: number, at = 0): number {
    const { origin, steps, dimension } = this.field;
    let sum = origin[axis];
    for (let b = 0; b < dimension; b++) sum += index[at + b] * steps[b][axis];
    return sum;
  }

  /** A mesh of the image with the given numbers of cells. */
  private grid(cells: readonly number[]): Mesh {
    const { dimension, counts } = this.field;
    const { margin } = this;
    const [i, j, k] = counts.map((count) => count - 1 + margin);
    const box: Box = { min: [-margin, -margin, dimension === 3 ? -margin : 0], max: [i, j, k ?? 0] };
    const mesh = makeGrid(dimension === 2 ? "quad" : "hex", evenLines(box, cells.slice(0, dimension)));
    const nodes = mesh.nodes.map((_, n) => this.coordinate(mesh.nodes, n % dimension, n - (n % dimension)));
    return { ...mesh, nodes };
  }

  private findIndex(point: Float64Array): void {
    const { index, toIndex } = this;
    const { origin, dimension } = this.field;
    for (let b = 0; b < dimension; b++) {
      index[b] = 0;
      for (let a = 0; a < dimension; a++) index[b] += toIndex[3 * b + a] * (point[a] - origin[a]);
    }
  }

  evaluate(point: Float64Array, derivatives: Derivatives, out: Float64Array): number {
    const { index, local, jet, toIndex, voxels } = this;
    const d = this.field.dimension;
    this.findIndex(point);
    const basis = polynomials(this.cell, 1);
    const corners = voxels.cornersAround(index, local);
    basis.moveTo(local, derivatives);
    const value = basis.evaluate(corners, 0, jet);
    this.outside = false;
    for (let b = 0; b < d; b++) {
      if (index[b] > -1e-9 && index[b] < this.field.counts[b] - 1 + 1e-9) continue;
      this.outside = true;
      flatten(jet, derivatives, b);
    }
    for (let a = 0; a < 3 && derivatives > 0; a++) {
      out[a] = jet[0] * toIndex[a] + jet[1] * toIndex[3 + a] + jet[2] * toIndex[6 + a];
      for (let c = 0; c < 3 && derivatives > 1; c++) {
        let sum = 0;
        for (let i = 0; i < d; i++) {
          for (let j = 0; j < d; j++) sum += toIndex[3 * i + a] * jet[3 + 3 * i + j] * toIndex[3 * j + c];
        }
        out[3 + 3 * a + c] = sum;
      }
    }
    return value;
  }

  enclose(ball: Float64Array, limits: Float64Array): void {
    const { index, part, toIndex } = this;
    const d = this.field.dimension;
    this.findIndex(ball);
    for (let b = 0; b < d; b++) {
      const reach = ball[3] * Math.sqrt(toIndex[3 * b] ** 2 + toIndex[3 * b + 1] ** 2 + toIndex[3 * b + 2] ** 2);
      part[b] = index[b] - reach;
      part[3 + b] = index[b] + reach;
    }
    const own = this.voxels.enclose(part);
    widenLimits(limits, 0, own[0], own[UPPER]);
    for (let a = 0; a < 3; a++) {
      let low = 0;
      let high = 0;
      for (let b = 0; b < d; b++) {
        const factor = toIndex[3 * b + a];
        low += factor * own[factor > 0 ? 1 + b : UPPER + 1 + b];
        high += factor * own[factor > 0 ? UPPER + 1 + b : 1 + b];
      }
      widenLimits(limits, 1 + a, low, high);
    }
  }

  /** A multilinear function's inside reaches furthest on the lines between samples. */
  survey(): Survey {
    const { dimension: d, counts, values, steps } = this.field;
    const { index, margin } = this;
    const inside = emptyBoxes(1);
    const strides = [1, counts[0], counts[0] * counts[1]];
    const lengths = steps.map((step) => Math.hypot(...step));
    const place = new Float64Array(3);
    const stretch = (): void => {
      for (let axis = 0; axis < d; axis++) stretchBox(inside, 0, axis, this.coordinate(place, axis));
    };
    let [slopes, cuts, reachesEdge] = [0, 0, false];
    for (let n = 0; n < values.length; n++) {
      if ((n & 0xffff) === 0) this.context.progress("Finding the inside of the field", n / values.length);
      if (values[n] >= 0) continue;
      for (let b = 0; b < d; b++) index[b] = Math.floor(n / strides[b]) % counts[b];
      for (let way = 0; way < 2 * d; way++) {
        const b = way >> 1;
        const step = way & 1 ? 1 : -1;
        const atEdge = index[b] + step < 0 || index[b] + step >= counts[b];
        const next = atEdge ? 0 : values[n + step * strides[b]];
        if (next < 0) continue;
        place.set(index);
        place[b] += step * (atEdge ? margin : values[n] / (values[n] - next));
        stretch();
        reachesEdge ||= atEdge;
        if (atEdge) continue;
        slopes += (next - values[n]) / lengths[b];
        cuts++;
      }
    }
    // In a turned image the rim of half a voxel may stick out past these points.
    for (let i = 0; i < 6 && this.region && reachesEdge; i++) {
      inside[i] += (i < 3 ? -margin : margin) * steps.reduce((sum, step) => sum + Math.abs(step[i % 3]), 0);
    }
    return { inside, slope: slopes / cuts, reachesEdge };
  }

  display(): Mesh {
    const cells = this.field.counts.map((count) => Math.max(1, count - 1 + 2 * this.margin));
    const excess = cells.reduce((a, b) => a * b) / DISPLAY_LIMIT;
    const stride = Math.ceil(Math.max(1, excess) ** (1 / cells.length));
    return this.grid(cells.map((count) => Math.ceil(count / stride)));
  }
}
