/** The directions in which rows of quads should run, and their spacing each way, carried in from the boundary. */
import type { Vector } from "../../numerics/box";
import { Multigrid } from "../../numerics/multigrid";
import { minus, unit } from "../../numerics/vectors";
import type { EditableMesh } from "../../remesh/editableMesh";
import type { Spacing2D } from "./chains";

/**
 * For an edge of the boundary with the tangent t at the angle θ, which is e^r times as long as the size there:
 * cos 4θ and sin 4θ, the three entries of t·tᵀ, and those times r.
 */
const WIDTH = 8;

/** An edge that is much shorter or longer than the size says little about the rows further in. */
const MOST_LOG_RATIO = 0.5;

const EVENING = 0.1;

function onBoundary(mesh: EditableMesh, v: number, sizeAt: Spacing2D): number[] {
  const ends = mesh.facets.link(mesh.facets.star(v), v);
  const sum = Array<number>(WIDTH).fill(0);
  for (const u of ends) {
    const [tx, ty] = unit(minus(mesh.point(u), mesh.point(v)));
    const angle = Math.atan2(ty, tx);
    const ratio = Math.max(
      -MOST_LOG_RATIO,
      Math.min(MOST_LOG_RATIO, Math.log(mesh.length(u, v) / sizeAt(mesh.centre([u, v])))),
    );
    const tensor = [tx * tx, tx * ty, ty * ty];
    [Math.cos(4 * angle), Math.sin(4 * angle), ...tensor, ...tensor.map((own) => ratio * own)].forEach(
      (own, k) => (sum[k] += own / ends.length),
    );
  }
  return sum;
}

/** Each component is harmonic within the zones. */
export class CrossField {
  private readonly values = new Map<number, number[]>();

  constructor(mesh: EditableMesh, sizeAt: Spacing2D) {
    const { cells, facets } = mesh;
    const inner = new Map<number, number>();
    for (let v = 0; v < mesh.vertexCount; v++) {
      if (!cells.touches(v)) continue;
      if (!facets.touches(v)) inner.set(v, inner.size);
      this.values.set(v, facets.touches(v) ? onBoundary(mesh, v, sizeAt) : Array(WIDTH).fill(0));
    }
    if (inner.size === 0) return;
    const [start, columns, entries]: number[][] = [[0], [], []];
    const loads = Array.from({ length: WIDTH }, () => new Float64Array(inner.size));
    for (const [v, row] of inner) {
      const neighbours = cells.link(cells.star(v), v);
      columns.push(row);
      entries.push(neighbours.length);
      for (const u of neighbours) {
        if (inner.has(u)) {
          columns.push(inner.get(u)!);
          entries.push(-1);
        } else this.values.get(u)!.forEach((own, k) => (loads[k][row] += own));
      }
      start.push(columns.length);
    }
    const laplacian = new Multigrid({
      width: inner.size,
      start: new Int32Array(start),
      columns: new Int32Array(columns),
      values: new Float64Array(entries),
    });
    loads.forEach((load, k) => {
      const x = new Float64Array(inner.size);
      laplacian.solve(load, x, 1e-4, () => {});
      for (const [v, row] of inner) this.values.get(v)![k] = x[row];
    });
  }

  /** The values at a point of a triangle, to `set` at a vertex that goes there. */
  within(triangle: readonly number[], weights: readonly number[]): number[] {
    return Array.from({ length: WIDTH }, (_, k) =>
      triangle.reduce((sum, v, i) => sum + weights[i] * (this.values.get(v)?.[k] ?? 0), 0),
    );
  }

  set(v: number, values: number[]): void {
    this.values.set(v, values);
  }

  /** Of one of the four directions at a vertex, or of their mean between some. */
  angleAt(...vertices: number[]): number {
    const [cos, sin] = [0, 1].map((k) => vertices.reduce((sum, v) => sum + (this.values.get(v)?.[k] ?? 0), 0));
    return Math.atan2(sin, cos) / 4;
  }

  /** The factor on the size, for an edge from a vertex along a unit vector. */
  stretchAt(v: number, [x, y]: Vector): number {
    const own = this.values.get(v)!;
    const along = (at: number): number => own[at] * x * x + 2 * own[at + 1] * x * y + own[at + 2] * y * y;
    // Where few edges of the boundary run that way, they only lend the small stretch that makes rows come out even.
    const most = EVENING + MOST_LOG_RATIO * along(2) ** 2;
    return Math.exp(Math.max(-most, Math.min(most, along(5) / (along(2) + 1e-3))));
  }
}
