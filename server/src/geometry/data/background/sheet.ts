/** The surface within a cut cell, fitted to the crossings around it. All is in lattice coordinates. */
import { solveDense } from "../../../numerics/dense";
import { dot, normalise } from "../solid/facets";
import type { Corners } from "./corners";

/** By dimension, how many cells around a cut one lend their crossings. */
const REACH = [0, 0, 2, 1];
/** A sheet that misses a crossing by more than this has met a corner, or a part too small for the cells. */
const MISFIT = 0.01;

/** The height w = h(u, v) of a surface over a plane. */
export class Sheet {
  /** The axes u, v and w, then the origin. */
  readonly frame = new Float64Array(12);
  /** Of 1, u, v, u², uv, v², u³, u²v, uv², v³. */
  readonly coefficients = new Float64Array(10);

  /** The signed distance of the i-th point of a list, to fourth order in the size of the cell. */
  distance(points: ArrayLike<number>, i = 0): number {
    const c = this.coefficients;
    const u = this.along(0, points, i);
    const v = this.along(1, points, i);
    const height =
      c[0] + u * (c[1] + u * (c[3] + u * c[6] + v * c[7]) + v * c[4]) + v * (c[2] + v * (c[5] + u * c[8] + v * c[9]));
    const alongU = c[1] + u * (2 * c[3] + 3 * u * c[6] + 2 * v * c[7]) + v * (c[4] + v * c[8]);
    const alongV = c[2] + v * (2 * c[5] + 3 * v * c[9] + 2 * u * c[8]) + u * (c[4] + u * c[7]);
    return (this.along(2, points, i) - height) / Math.sqrt(1 + alongU * alongU + alongV * alongV);
  }

  along(axis: number, points: ArrayLike<number>, i: number): number {
    const { frame } = this;
    let sum = 0;
    for (let a = 0; a < 3; a++) sum += frame[3 * axis + a] * (points[3 * i + a] - frame[9 + a]);
    return sum;
  }

  /** Completes the frame around its w axis, which need not have length 1. In 2D, v is along z. */
  align(): void {
    const f = this.frame;
    normalise(f, 2);
    const upright = Math.abs(f[8]) < 0.9;
    f[0] = upright ? -f[7] : 0;
    f[1] = upright ? f[6] : -f[8];
    f[2] = upright ? 0 : f[7];
    normalise(f, 0);
    for (let a = 0; a < 3; a++)
      f[3 + a] = f[6 + ((a + 1) % 3)] * f[(a + 2) % 3] - f[6 + ((a + 2) % 3)] * f[(a + 1) % 3];
  }
}

/** By dimension, the terms of a plane and of a cubic among those of a `Sheet`. */
const PLANE = [[], [], [0, 1], [0, 1, 2]];
const CUBIC = [[], [], [0, 1, 3, 6], [0, 1, 2, 3, 4, 5, 6, 7, 8, 9]];
const U_POWERS = [0, 1, 0, 2, 1, 0, 3, 2, 1, 0];
const V_POWERS = [0, 0, 1, 0, 1, 2, 0, 1, 2, 3];

export class SheetFitter {
  private count = 0;
  /** For each crossing: its place, the direction out of the shape along its edge, and whether the cell has that edge. */
  private readonly points = new Float64Array(3 * 256);
  private readonly outwards = new Float64Array(3 * 256);
  private readonly own = new Uint8Array(256);
  private readonly weights = new Float64Array(256);
  private readonly matrix = new Float64Array(100);
  private readonly right = new Float64Array(10);
  private readonly row = new Float64Array(10);
  private readonly powers = new Float64Array(8).fill(1);
  private readonly place = new Float64Array(3);

  constructor(private readonly corners: Corners) {}

  /** Writes the signed distances of a cut leaf's corners. Returns its sheet if a cubic holds the surface there. */
  fit(leaf: number, distances: Float64Array): Sheet | undefined {
    const { points, outwards, own, weights } = this;
    const d = this.corners.tree.dimension;
    this.gather(leaf);
    const sheet = this.plane();
    let flat = true;
    for (let i = 0; i < this.count; i++) flat &&= !own[i] || Math.abs(sheet.distance(points, i)) < 0.1;
    for (let c = 0; c < 1 << d; c++) {
      const nearest = this.nearestCrossing(this.moveTo(leaf, c));
      const rough = flat ? Math.min(nearest, Math.abs(sheet.distance(this.place))) : nearest;
      distances[c] = this.signAt(leaf, c) * rough;
    }

    // Crossings that face the other way belong to the far side of a thin wall.
    let used = 0;
    for (let i = 0; i < this.count; i++) {
      const facing = own[i] || dot(outwards, i, sheet.frame, 2) > 0;
      weights[i] = facing ? 1 / (1 + sheet.along(0, points, i) ** 2 + sheet.along(1, points, i) ** 2) ** 2 : 0;
      used += Number(facing);
    }
    if (used <= CUBIC[d].length) return undefined;
    this.solve(sheet, CUBIC[d]);
    for (let i = 0; i < this.count; i++)
      if (weights[i] > 0 && !(Math.abs(sheet.distance(points, i)) < MISFIT)) return undefined;
    for (let c = 0; c < 1 << d; c++)
      if (!(Math.abs(sheet.distance(this.moveTo(leaf, c)) - distances[c]) < 0.3)) return undefined;
    for (let c = 0; c < 1 << d; c++) distances[c] = sheet.distance(this.moveTo(leaf, c));
    return sheet;
  }

  private moveTo(leaf: number, corner: number): Float64Array {
    for (let axis = 0; axis < 3; axis++) this.place[axis] = this.corners.tree.corner(leaf, corner, axis);
    return this.place;
  }

  private signAt(leaf: number, corner: number): number {
    const { inside, ofLeaf, tree } = this.corners;
    return inside[ofLeaf[(leaf << tree.dimension) + corner]] ? -1 : 1;
  }

  private nearestCrossing(place: Float64Array): number {
    let least = Infinity;
    for (let i = 0; i < this.count; i++) {
      let squared = 0;
      for (let a = 0; a < 3; a++) squared += (this.points[3 * i + a] - place[a]) ** 2;
      least = Math.min(least, squared);
    }
    return Math.sqrt(least);
  }

  private gather(leaf: number): void {
    const { table, crossings, inside, tree } = this.corners;
    const d = tree.dimension;
    const reach = REACH[d];
    const [x, y, z] = this.moveTo(leaf, 0);
    this.count = 0;
    for (let k = d === 3 ? -reach : 0; k <= (d === 3 ? reach + 1 : 0); k++) {
      for (let j = -reach; j <= reach + 1; j++) {
        for (let i = -reach; i <= reach + 1; i++) {
          const corner = table.find(x + i, y + j, z + k);
          for (let axis = 0; axis < d && corner >= 0; axis++) {
            const along = axis === 0 ? i : axis === 1 ? j : k;
            if (crossings[3 * corner + axis] === 0 || along > reach) continue;
            for (let a = 0, at = 3 * this.count; a < 3; a++, at++) {
              this.points[at] = table.keys[3 * corner + a] + (a === axis ? crossings[3 * corner + axis] : 0);
              this.outwards[at] = a === axis ? 2 * inside[corner] - 1 : 0;
            }
            this.own[this.count++] = Number(along === 0 && ((i | j | k) & ~1) === 0);
          }
        }
      }
    }
  }

  /** The plane through the cell's own crossings. The others settle its tilt where those nearly coincide. */
  private plane(): Sheet {
    const { points, outwards, own, weights } = this;
    const sheet = new Sheet();
    const { frame, coefficients } = sheet;
    let count = 0;
    for (let i = 0; i < this.count; i++) {
      weights[i] = own[i] ? 1 : 1e-9;
      if (!own[i]) continue;
      count++;
      for (let a = 0; a < 3; a++) {
        // Unequal weights, so that the directions of a saddle do not cancel.
        frame[6 + a] += outwards[3 * i + a] * (1 + 1e-3 * count * count);
        frame[9 + a] += (points[3 * i + a] - frame[9 + a]) / count;
      }
    }
    sheet.align();
    this.solve(sheet, PLANE[this.corners.tree.dimension]);
    for (let a = 0; a < 3; a++) frame[6 + a] -= coefficients[1] * frame[a] + coefficients[2] * frame[3 + a];
    coefficients.fill(0);
    sheet.align();
    return sheet;
  }

  /** Weighted least squares. A slight ridge settles terms that the crossings leave open. */
  private solve(sheet: Sheet, terms: readonly number[]): void {
    const { matrix, right, row, points, weights, powers } = this;
    const n = terms.length;
    matrix.fill(0);
    right.fill(0);
    for (let i = 0; i < this.count; i++) {
      if (weights[i] === 0) continue;
      const u = sheet.along(0, points, i);
      const v = sheet.along(1, points, i);
      const w = sheet.along(2, points, i);
      for (let p = 1; p < 4; p++) {
        powers[p] = u * powers[p - 1];
        powers[4 + p] = v * powers[3 + p];
      }
      for (let a = 0; a < n; a++) {
        row[a] = powers[U_POWERS[terms[a]]] * powers[4 + V_POWERS[terms[a]]];
        right[a] += weights[i] * row[a] * w;
        for (let b = 0; b <= a; b++) matrix[a * n + b] += weights[i] * row[a] * row[b];
      }
    }
    for (let a = 1; a < n; a++) {
      matrix[a * n + a] += terms[a] > 2 ? 1e-7 : 1e-14;
      for (let b = 0; b < a; b++) matrix[b * n + a] = matrix[a * n + b];
    }
    solveDense(matrix, right, n);
    for (let a = 0; a < n; a++) sheet.coefficients[terms[a]] = right[a];
  }
}
