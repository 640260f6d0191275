import { roughDistance } from "../geometry/projection";
import type { Patch } from "../geometry/shape";
import { isFlat } from "../model/entities";
import { coincidence, COINCIDENT } from "../model/model";
import { withRoom } from "../numerics/lists";
import { norm } from "../numerics/vectors";
import type { EditableMesh } from "../remesh/editableMesh";
import { Flag, SLOTS } from "../remesh/layout";

/** Stands for the distance where σ has no gradient. */
const FAR = 1e100;

/** The signed distances of a mesh's vertices from one surface, each measured when it is first asked for. */
export class VertexDistances {
  /** By vertex; NaN until it is asked for. */
  private values = new Float64Array(0);
  /** The surface's gradient at those vertices, and room for one. */
  private slopes = new Float64Array(0);
  private readonly slope = new Float64Array(12);
  private readonly flat: boolean;
  /** The part of `coincidence` that no size changes. */
  private readonly noise: number;

  constructor(
    private readonly mesh: EditableMesh,
    private readonly patch: Pick<Patch, "surface" | "data">,
  ) {
    this.flat = isFlat(patch.surface);
    this.noise = coincidence(mesh.model, patch, 0);
  }

  /** From where the vertex belongs. It is exactly 0 for one on the surface, and finite where σ has no gradient. */
  of(v: number): number {
    if (!(v < this.values.length) || Number.isNaN(this.values[v])) this.measure(v, false);
    return this.values[v];
  }

  /** `isOn` says that the vertex has been put on the surface. */
  measure(v: number, isOn: boolean): void {
    const { mesh, slope } = this;
    this.makeRoom();
    const p = mesh.is(v, Flag.Astray) ? mesh.targets : mesh.points;
    const value = this.patch.surface.gradient(p[3 * v], p[3 * v + 1], p[3 * v + 2], slope);
    for (let a = 0; a < 3 && !this.flat; a++) this.slopes[3 * v + a] = slope[a];
    this.values[v] = isOn || value === 0 ? 0 : this.settled(value / norm(slope), mesh.sizes[v]);
  }

  private makeRoom(): void {
    const known = this.values.length;
    if (known >= this.mesh.vertexCount) return;
    this.values = withRoom(this.values, Math.ceil(1.25 * this.mesh.vertexCount)).fill(NaN, known);
    if (!this.flat) this.slopes = withRoom(this.slopes, 3 * this.values.length);
  }

  at(point: Float64Array, size: number): number {
    return this.settled(roughDistance(this.patch.surface, point[0], point[1], point[2]), size);
  }

  private settled(distance: number, size: number): number {
    if (Math.abs(distance) <= COINCIDENT * size + this.noise) return 0;
    return Number.isFinite(distance) ? distance : distance < 0 ? -FAR : FAR;
  }

  /** By vertex. Those of these cells' vertices are all known. */
  within(cells: Int32Array): Float64Array {
    const { vertices, corners } = this.mesh.cells;
    this.makeRoom();
    const { values } = this;
    for (let i = 0; i < cells.length; i++) {
      for (let slot = SLOTS * cells[i], end = slot + corners; slot < end; slot++)
        if (Number.isNaN(values[vertices[slot]])) this.measure(vertices[slot], false);
    }
    return values;
  }

  /** Negative where the surface's gradients at two vertices are opposed. */
  slopeProduct(a: number, b: number): number {
    const { slopes } = this;
    return (
      slopes[3 * a] * slopes[3 * b] + slopes[3 * a + 1] * slopes[3 * b + 1] + slopes[3 * a + 2] * slopes[3 * b + 2]
    );
  }
}
