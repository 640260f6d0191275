/** A quadtree or octree around the zero set, finer wherever the normals turn: at corners and at small parts. */
import type { Box } from "../../numerics/box";
import { leastAgreement, type Probe, type Sample } from "./probe";

export interface TreeCell {
  /** Its lowest corner and its side, in cells of the deepest level. */
  readonly place: readonly number[];
  readonly size: number;
  children?: TreeCell[];
  /** x runs fastest. Absent where the surface is proved not to pass. */
  corners?: Sample[];
}

export interface TreePlan {
  /** Every cell that the surface may meet gets at least this deep. */
  readonly baseDepth: number;
  /** A deeper cell is split if the cosine of the widest angle between its corners' normals is below this. */
  splitBelow(depth: number, crossed: boolean): number;
  /** Splitting stops for good after this many cells beyond the base. */
  readonly budget: number;
}

/** A piece of the surface that is known to be small, such as a facet of the mesh. */
export interface Detail {
  readonly point: ArrayLike<number>;
  readonly size: number;
}

/** Near a detail, cells are split while normals turn by more than 10° across them, down to a share of its size. */
const DETAIL_AGREEMENT = 0.985;
const CELLS_PER_DETAIL = 3;

export interface Tree {
  readonly root: TreeCell;
  /** Those that the surface may meet. */
  readonly leaves: readonly TreeCell[];
  /** The sample at a place, if some cell has a corner there. */
  sampled(i: number, j: number, k: number): Sample | undefined;
}

/** The side of the root, in cells of the deepest level. The number of a corner then fits a double. */
const SIDE = 2 ** 16;

function newCell(i: number, j: number, k: number, size: number): TreeCell {
  return { place: [i, j, k], size, children: undefined, corners: undefined };
}

function keyOf(i: number, j: number, k: number): number {
  return (k * (SIDE + 1) + j) * (SIDE + 1) + i;
}

export function growTree(
  probe: Probe,
  box: Box,
  dimension: number,
  plan: TreePlan,
  details: readonly Detail[] = [],
): Tree {
  const { min, max } = box;
  const unit = Math.max(max[0] - min[0], max[1] - min[1], max[2] - min[2]) / SIDE;
  // Cells are as near to cubes as lets whole cells of the base level fill the box.
  const base = SIDE >> plan.baseDepth;
  const ends = min.map((low, a) => Math.max(1, Math.round((max[a] - low) / unit / base)) * base);
  const [ux, uy, uz] = min.map((low, a) => (max[a] - low) / ends[a]);
  const halfDiagonal = Math.hypot(ux, uy, uz) / 2;
  const known = new Map<number, Sample>();
  const sample = (i: number, j: number, k: number): Sample => {
    const key = keyOf(i, j, k);
    let found = known.get(key);
    if (!found) known.set(key, (found = probe.at(min[0] + i * ux, min[1] + j * uy, min[2] + k * uz)));
    return found;
  };

  const root = newCell(0, 0, 0, SIDE);
  const leaves: TreeCell[] = [];
  const count = 2 ** dimension;
  let spare = plan.budget;
  // The details that may be near each cell of one level: those that are near its parent.
  let nearby = new Map([[root, details.filter(({ size }) => size < base * unit)]]);
  for (let level = [root], depth = 0; level.length > 0; depth++) {
    const wanting: { cell: TreeCell; agreement: number; own: Detail[] }[] = [];
    for (const cell of level) {
      const { size } = cell;
      const [i, j, k] = cell.place;
      if (i >= ends[0] || j >= ends[1] || k >= ends[2]) continue;
      const [x, y, z] = [min[0] + (i + size / 2) * ux, min[1] + (j + size / 2) * uy, min[2] + (k + size / 2) * uz];
      if (!probe.mayVanishWithin(x, y, z, size * halfDiagonal)) continue;
      const own = (nearby.get(cell) ?? []).filter(
        ({ point, size: reach }) =>
          reach < CELLS_PER_DETAIL * size * unit &&
          (point[0] - x) ** 2 + (point[1] - y) ** 2 + (point[2] - z) ** 2 < (size * halfDiagonal + reach) ** 2,
      );
      if (depth < plan.baseDepth) {
        wanting.push({ cell, agreement: 0, own });
        continue;
      }
      const corners: Sample[] = (cell.corners = []);
      for (let c = 0; c < count; c++)
        corners.push(sample(i + (c & 1) * size, j + ((c >> 1) & 1) * size, k + (c >> 2) * size));
      const crossed = corners.some(({ value }) => value < 0 !== corners[0].value < 0);
      // Bounds can be loose, so the first-order distance must also put the surface within reach.
      const near = crossed || corners.some(({ distance }) => Math.abs(distance) < 2 * size * halfDiagonal);
      const agreement = leastAgreement(corners);
      // The surface may bulge into a cell between its corners, and a large cell there would give it a dent.
      const grazed = crossed || corners.some(({ distance }) => Math.abs(distance) < (size * halfDiagonal) / 2);
      const limit = grazed && own.length > 0 ? DETAIL_AGREEMENT : plan.splitBelow(depth, crossed);
      if (near && size > 1 && agreement < limit) wanting.push({ cell, agreement, own });
      else leaves.push(cell);
    }
    if (depth >= plan.baseDepth) {
      // Small parts, where normals point opposite ways, go first. Half is kept back for the levels below.
      wanting.sort((a, b) => a.agreement - b.agreement);
      for (const { cell } of wanting.splice(Math.floor(spare / count / 2))) leaves.push(cell);
      spare -= wanting.length * count;
    }
    nearby = new Map();
    level = wanting.flatMap(({ cell, own }) => {
      const size = cell.size / 2;
      const [i, j, k] = cell.place;
      cell.children = [];
      for (let c = 0; c < count; c++)
        cell.children.push(newCell(i + (c & 1) * size, j + ((c >> 1) & 1) * size, k + (c >> 2) * size, size));
      if (own.length > 0) for (const child of cell.children) nearby.set(child, own);
      return cell.children;
    });
  }
  return { root, leaves, sampled: (i, j, k) => known.get(keyOf(i, j, k)) };
}

/** The leaf of an octree that holds a cell of the deepest level, if that is within the root. */
export function leafAt(root: TreeCell, i: number, j: number, k: number): TreeCell | undefined {
  if (Math.min(i, j, k) < 0 || Math.max(i, j, k) >= SIDE) return undefined;
  let cell = root;
  while (cell.children) {
    const half = cell.size / 2;
    cell = cell.children[(i & half ? 1 : 0) + (j & half ? 2 : 0) + (k & half ? 4 : 0)];
  }
  return cell;
}
