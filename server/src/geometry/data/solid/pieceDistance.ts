import { distanceBetween, dot, nextSlot, normalise } from "./facets";
import type { NearestFacet } from "./nearest";
import type { Surface } from "./surface";
import { CORNER_OF_SHARES, isVertex, SurfaceDistance } from "./surfaceDistance";

/** The signed distance to a piece of a surface, carried on past its rim by the planes of the facets there. */
export class PieceDistance extends SurfaceDistance {
  private readonly bounds = new Float64Array(2);
  private radius = 0;
  private readonly blend = new Float64Array(3);

  constructor(
    surface: Surface,
    nearest: NearestFacet,
    /** The piece that each facet of the surface belongs to. */
    private readonly pieceOf: Int32Array,
  ) {
    super(surface, nearest);
  }

  protected override isRim(slot: number): boolean {
    return this.pieceOf[this.surface.hinges.across(slot)] !== this.pieceOf[this.surface.facetOf(slot)];
  }

  protected override signedDistance(): number {
    const { dimension, normals } = this.surface;
    const { facet, shares } = this.nearest;
    if (shares === (1 << dimension) - 1) return super.signedDistance();
    const slot = dimension * facet + CORNER_OF_SHARES[shares];
    const atFan = dimension === 3 && isVertex(shares);
    if (!(atFan ? this.blendRim(slot) : this.isRim(dimension === 2 ? slot ^ 1 : slot))) return super.signedDistance();
    this.planar = true;
    return atFan ? this.heightOver(this.blend, 0) : this.heightOver(normals, facet);
  }

  /**
   * Blends the normals along the rim's edges at a vertex, so that each takes over where the point comes
   * abreast of its edge. Returns false if the vertex is not on the rim.
   */
  private blendRim(own: number): boolean {
    const { surface, blend, pieceOf } = this;
    const { points, corners, normals, fans } = surface;
    const { offset, best, facet } = this.nearest;
    const vertex = corners[own];
    const least = 1e-12 * Math.sqrt(best) || 1;
    let found = false;
    blend.fill(0);
    for (let i = fans.start[vertex]; i < fans.start[vertex + 1]; i++) {
      const slot = fans.members[i];
      const other = surface.facetOf(slot);
      if (pieceOf[other] !== pieceOf[facet]) continue;
      for (let turn = 0, opposite = nextSlot(slot, 3); turn < 2; turn++, opposite = nextSlot(opposite, 3)) {
        if (!this.isRim(opposite)) continue;
        const end = surface.hinges.from(opposite) + surface.hinges.to(opposite) - vertex;
        let behind = 0;
        for (let a = 0; a < 3; a++) behind += offset[a] * (points[3 * vertex + a] - points[3 * end + a]);
        const weight = least / Math.max(least, behind / distanceBetween(points, vertex, end));
        for (let a = 0; a < 3; a++) blend[a] += weight * normals[3 * other + a];
        found = true;
      }
    }
    return found && normalise(blend, 0) > 0;
  }

  /** Past the rim the value may jump from one facet's plane to another's, so each that is near counts. */
  override range(x: number, y: number, z: number, radius: number, out: Float64Array): void {
    const { bounds } = this;
    super.range(x, y, z, radius, bounds);
    const distance = Math.sqrt(this.nearest.best);
    this.radius = radius;
    if (distance > radius) this.nearest.tree.some(this.ballOfNearest(radius), this.takeIn);
    out[0] = distance > radius ? bounds[0] : -distance - radius;
    out[1] = distance > radius ? bounds[1] : distance + radius;
  }

  private readonly takeIn = (item: number): boolean => {
    const { surface, nearest, bounds, radius } = this;
    const facet = nearest.facetOf[item];
    const distance = Math.sqrt(nearest.best);
    if (nearest.measure(facet) > this.ball[3] ** 2) return false;
    const first = surface.dimension * facet;
    const height =
      dot(surface.normals, facet, this.ball, 0) - dot(surface.normals, facet, surface.points, surface.corners[first]);
    let rim = false;
    for (let slot = first; slot < first + surface.dimension; slot++) rim ||= this.isRim(slot);
    // Short of the rim the value is the whole distance, with the sign of the height over some facet.
    if (height > -radius) bounds[1] = distance + radius;
    if (height < radius) bounds[0] = -distance - radius;
    bounds[0] = Math.min(bounds[0], rim ? height - radius : distance - radius);
    bounds[1] = Math.max(bounds[1], rim ? height + radius : radius - distance);
    return bounds[0] <= -distance - radius && bounds[1] >= distance + radius;
  };
}
