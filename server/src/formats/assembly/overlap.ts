/** Finds hanging nodes and unmatched seams by where they lie: there, facets that have no neighbour cover each other. */
import { nodalBasis, type Basis } from "../../fem/basis";
import { lattice } from "../../fem/lattice";
import { boxAround, diagonal } from "../../numerics/box";
import { BoxTree, pointBoxes } from "../../numerics/boxTree";
import { facetCoordinates } from "../../mesh/builder";
import { pointOf } from "../../mesh/facets";
import type { Mesh } from "../../mesh/mesh";
import { topologyOf } from "../../mesh/topology";
import { outOfScope, pointText } from "../error";
import { faceCell } from "../groups";
import { inOrder } from "../layout";
import { NEAR } from "./weld";

/** A curved facet, and the search for the point of it that is nearest to another. */
class Patch {
  private basis!: Basis;
  nodes: Float64Array = new Float64Array(0);
  private weights = new Float64Array(0);
  private readonly at = new Float64Array(2);
  /** The position, then the slopes along the facet's two axes; in 2D, z and the second slope are fixed. */
  readonly frame = Float64Array.of(0, 0, 0, 0, 0, 0, 0, 0, 1);

  constructor(private readonly mesh: Mesh) {}

  /** Takes a facet, and goes to its centre. */
  load(element: number, facet: number): void {
    this.basis = nodalBasis(faceCell(this.mesh, { element, facet }), this.mesh.orders[element]);
    this.nodes = facetCoordinates(this.mesh, element, facet);
    if (this.weights.length < this.basis.count) this.weights = new Float64Array(this.basis.count);
    this.toCentre();
  }

  /** The distance to a point that lies over the facet, by Gauss-Newton steps; otherwise infinity. */
  distanceTo(points: Float64Array, from: number): number {
    const { frame: f, at } = this;
    const d = this.mesh.dimension;
    this.toCentre();
    for (let step = 0; step < 12; step++) {
      let [uu, uv, vv, ur, vr, rr] = [0, 0, 0, 0, 0, 0];
      for (let a = 0; a < 3; a++) {
        const r = a < d ? points[from + a] - f[a] : 0;
        uu += f[3 + a] * f[3 + a];
        uv += f[3 + a] * f[6 + a];
        vv += f[6 + a] * f[6 + a];
        ur += f[3 + a] * r;
        vr += f[6 + a] * r;
        rr += r * r;
      }
      const du = (vv * ur - uv * vr) / (uu * vv - uv * uv);
      const dv = (uu * vr - uv * ur) / (uu * vv - uv * uv);
      if (step === 11 || Math.abs(du) + Math.abs(dv) < 1e-11) return this.beyond() < 1e-6 ? Math.sqrt(rr) : Infinity;
      at[0] += du;
      at[1] += dv;
      if (!(this.beyond() < (this.basis.order === 1 && this.basis.cell.simplex ? 1e-6 : 0.4))) break;
      this.evaluate();
    }
    return Infinity;
  }

  /** Whether a vertex of the other facet lies on this one, but not on a vertex of it. */
  carriesVertexOf(other: Patch, tolerance: number): boolean {
    const d = this.mesh.dimension;
    const isCorner = (at: number): boolean =>
      this.corners().some((own) =>
        other.nodes.subarray(at, at + d).every((x, a) => Math.abs(x - this.nodes[own + a]) <= tolerance),
      );
    return other.corners().some((at) => !isCorner(at) && this.distanceTo(other.nodes, at) <= tolerance);
  }

  /** Where its vertices start in `nodes`. */
  private corners(): number[] {
    return lattice(this.basis.cell, this.basis.order).corners.map((node) => this.mesh.dimension * node);
  }

  /** How far the current point is outside the reference facet. */
  private beyond(): number {
    const [u, v] = [this.at[0], this.at[1]];
    return Math.max(-u, -v, (this.basis.cell.simplex ? u + v : Math.max(u, v)) - 1);
  }

  private toCentre(): void {
    const { cell } = this.basis;
    this.at.fill(0).fill(cell.simplex ? 1 / cell.vertices.length : 0.5, 0, cell.dimension);
    this.evaluate();
  }

  private evaluate(): void {
    const { basis, weights, nodes, frame } = this;
    const d = this.mesh.dimension;
    for (let row = 0; row < d; row++) {
      basis.evaluate(this.at, weights, row - 1);
      for (let a = 0; a < d; a++) {
        let sum = 0;
        for (let i = 1; i < basis.count; i++) sum += weights[i] * (nodes[d * i + a] - nodes[a]);
        frame[3 * row + a] = row === 0 ? nodes[a] + sum : sum;
      }
    }
  }
}

/** Counts the pairs of open facets that coincide. Throws where one covers only part of another. */
export function countCracks(mesh: Mesh, rounding: number): number {
  const d = mesh.dimension;
  const { facets, sideElements, sideFacets } = topologyOf(mesh);
  const open = inOrder(facets.count).filter((f) => sideElements[2 * f + 1] < 0);
  const patch = new Patch(mesh);
  const [centres, sizes] = [new Float64Array(d * open.length), new Float64Array(open.length)];
  open.forEach((f, i) => {
    patch.load(sideElements[2 * f], sideFacets[2 * f]);
    centres.set(patch.frame.subarray(0, d), d * i);
    sizes[i] = diagonal(boxAround(patch.nodes, d));
  });
  const tree = new BoxTree(pointBoxes(Array.from(open, (_, i) => pointOf(centres, d, i))));
  const box = new Float64Array(6);
  let twins = 0;
  open.forEach((f, i) => {
    const element = sideElements[2 * f];
    patch.load(element, sideFacets[2 * f]);
    const { min, max } = boxAround(patch.nodes, d);
    // A curved facet bulges a little beyond its nodes.
    const margin = sizes[i] * (mesh.orders[element] > 1 ? 0.1 : NEAR);
    for (let a = 0; a < d; a++) [box[a], box[3 + a]] = [min[a] - margin, max[a] + margin];
    tree.overlapping(box, 0, (other) => {
      if (sideElements[2 * open[other]] === element) return;
      const tolerance = Math.min(rounding, NEAR * sizes[i], NEAR * sizes[other]);
      if (!(patch.distanceTo(centres, d * other) <= tolerance)) return;
      const centre = centres.subarray(d * other, d * other + d);
      if (centre.every((x, a) => Math.abs(x - centres[d * i + a]) <= tolerance)) return void twins++;
      const second = new Patch(mesh);
      second.load(sideElements[2 * open[other]], sideFacets[2 * open[other]]);
      const hanging = patch.carriesVertexOf(second, tolerance) || second.carriesVertexOf(patch, tolerance);
      throw outOfScope(hanging ? "hanging" : "seam", `near ${pointText(centre)}`);
    });
  });
  return Math.ceil(twins / 2);
}
