import { facetNodes } from "../../../fem/lattice";
import { resample, selectElements } from "../../../mesh/builder";
import type { MeshField } from "../../../mesh/field";
import { cellOf, type Mesh } from "../../../mesh/mesh";
import { elementVolume } from "../../../mesh/volumes";
import { type Box, boxAround, diagonal } from "../../../numerics/box";
import { emptyBoxes, setBall } from "../../../numerics/boxTree";
import { invertSmall } from "../../../numerics/dense";
import { type DataContext, DISPLAY_LIMIT, PROGRESS_MASK } from "../context";
import { clearLimits, type ItemLimits, LIMITS, mergeLimits, TreeLimits, UPPER, widenLimits } from "../limits";
import { type Derivatives, flatten } from "../piecewise";
import { polynomials } from "../polynomial";
import type { MeshFacet } from "../solid/boundary";
import { type Solid, solidOfMesh } from "../solid/solid";
import { surveyEdge, tieHangingNodes } from "./edge";
import { EDGE_ANGLE, type FieldData, type Survey } from "./fieldData";
import { Locator } from "./locator";
import { NetPieces } from "./netPieces";
import { type Nets, netsOf } from "./nets";

/** Fewer than for a solid: most fields have no use for their edge but to find the way back to it. */
const MOST_EDGE_FACETS = 30_000;
const EVERYWHERE = Float64Array.of(0, 0, 0, Infinity);

/** A field on an unstructured mesh. */
export class MeshData implements FieldData {
  readonly box: Box;
  readonly region: Solid | undefined;
  outside = false;
  private readonly nets: Nets;
  private readonly locator: Locator;
  private readonly pieces: NetPieces;
  private readonly edge: MeshFacet[];
  private readonly gap: number;
  /** The nearest point of the region, and the direction from there. */
  private readonly foot = new Float64Array(4);
  private readonly away = new Float64Array(3);
  private readonly found = new Float64Array(LIMITS);
  private readonly jets = [0, 1, 2, 3].map(() => new Float64Array(12));
  private readonly jacobian = new Float64Array(9);
  private readonly inverse = new Float64Array(9);
  private readonly elementLimits: ItemLimits = {
    whole: (element, out, at) => (this.pieces.open(element), this.pieces.enclose(EVERYWHERE, out, at)),
    part: (element, out) => (this.pieces.open(element), this.pieces.enclose(this.foot, out, 0)),
  };

  private readonly treeLimits: TreeLimits;

  constructor(
    private readonly field: MeshField,
    private readonly context: DataContext,
  ) {
    const { mesh } = field;
    this.nets = netsOf(field, context);
    this.locator = new Locator(this.nets);
    this.treeLimits = new TreeLimits(this.locator.tree, this.elementLimits);
    this.pieces = new NetPieces(this.nets);
    const box = boxAround(mesh.nodes, mesh.dimension);
    const { edge, boxLike, contacts } = surveyEdge(mesh, box, this.locator, context);
    if (field.orders[0] === 0) tieHangingNodes(this.nets, this.locator, contacts);
    this.edge = edge;
    this.region = boxLike ? undefined : solidOfMesh(mesh, EDGE_ANGLE, context, edge, MOST_EDGE_FACETS);
    this.box = this.region?.bounds ?? box;
    this.gap = 2 * (this.region?.gap ?? 0) + 1e-9 * diagonal(box);
  }

  /** Sets `foot` and `away` for a point, and returns its distance from the region, negative inside one that is no box. */
  private project(point: Float64Array): number {
    const { foot, away, box } = this;
    if (this.region) {
      const distance = this.region.levelSet.gradient(point[0], point[1], point[2], away);
      for (let axis = 0; axis < 3; axis++) foot[axis] = point[axis] - distance * away[axis];
      return distance;
    }
    for (let axis = 0; axis < 3; axis++) foot[axis] = Math.min(box.max[axis], Math.max(box.min[axis], point[axis]));
    return 0;
  }

  evaluate(point: Float64Array, derivatives: Derivatives, out: Float64Array): number {
    const { locator, foot, away } = this;
    this.outside = !locator.locate(point[0], point[1], point[2]);
    if (!this.outside) return this.evaluateFound(derivatives, out);
    this.project(point);
    locator.locateNear(foot[0], foot[1], foot[2], this.gap);
    const value = this.evaluateFound(derivatives, out);
    const across = out[0] * away[0] + out[1] * away[1] + out[2] * away[2];
    for (let axis = 0; axis < 3 && derivatives > 0; axis++) {
      if (this.region) out[axis] -= across * away[axis];
      else if (foot[axis] !== point[axis]) flatten(out, derivatives, axis);
    }
    return value;
  }

  /** ∇f = J⁻ᵀ ∂f/∂ξ, and H = J⁻ᵀ (∂²f/∂ξ² − Σ ∂f/∂x_a · ∂²x_a/∂ξ²) J⁻¹. */
  private evaluateFound(derivatives: Derivatives, out: Float64Array): number {
    const { jets, jacobian, inverse } = this;
    const { mesh, coefficients } = this.nets;
    const { element, reference } = this.locator;
    const d = mesh.dimension;
    const basis = polynomials(cellOf(mesh, element), mesh.orders[element]);
    const at = (d + 1) * mesh.nodeStart[element];
    const count = mesh.nodeStart[element + 1] - mesh.nodeStart[element];
    const own = jets[0];
    basis.moveTo(reference, derivatives);
    const value = basis.evaluate(coefficients, at, own);
    if (derivatives === 0) return value;

    for (let a = 0; a < d; a++) {
      basis.evaluate(coefficients, at + (1 + a) * count, jets[1 + a]);
      for (let b = 0; b < d; b++) jacobian[a * d + b] = jets[1 + a][b];
    }
    for (let i = 0; i < (derivatives === 2 ? 12 : 3); i++) out[i] = 0;
    if (invertSmall(jacobian, d, inverse) === 0) return value;
    for (let a = 0; a < d; a++) for (let b = 0; b < d; b++) out[a] += own[b] * inverse[b * d + a];
    for (let b = 0; b < d && derivatives === 2; b++) {
      for (let c = 0; c < d; c++) {
        let bend = own[3 + 3 * b + c];
        for (let a = 0; a < d; a++) bend -= out[a] * jets[1 + a][3 + 3 * b + c];
        for (let i = 0; i < d; i++) {
          for (let j = 0; j < d; j++) out[3 + 3 * i + j] += inverse[b * d + i] * bend * inverse[c * d + j];
        }
      }
    }
    return value;
  }

  enclose(ball: Float64Array, limits: Float64Array): void {
    const { foot, box, region, gap } = this;
    const radius = ball[3];
    const distance = this.project(ball);
    if (region && distance + radius > -gap) return this.encloseAcross(region, ball, distance, limits);
    // Moving points into a box brings them no further apart.
    const centre = region ? ball : foot;
    this.treeLimits.enclose(setBall(foot, centre[0], centre[1], centre[2], radius), radius, limits);
    for (let axis = 0; axis < 3 && !region; axis++) {
      if (ball[axis] - radius < box.min[axis] || ball[axis] + radius > box.max[axis])
        widenLimits(limits, 1 + axis, 0, 0);
    }
  }

  /** For a ball that leaves a region that is no box. Outside, the slope loses its part along the region's normal. */
  private encloseAcross(region: Solid, ball: Float64Array, distance: number, limits: Float64Array): void {
    const { foot, away, found, gap } = this;
    const radius = ball[3];
    const turn = region.levelSet.slopeSpread(ball[0], ball[1], ball[2], radius);
    const far = Math.max(0, distance);
    // The nearest points lie around the centre's own, the more widely the more the boundary turns.
    if (turn < 1) foot[3] = 2 * radius + (far + radius) * turn + gap;
    else setBall(foot, ball[0], ball[1], ball[2], far + 2 * radius + gap);
    clearLimits(found);
    this.treeLimits.enclose(foot, 2 * radius, found);
    if (distance <= radius + gap) mergeLimits(limits, 0, found, 0);
    widenLimits(limits, 0, found[0], found[UPPER]);
    let steepest = 0;
    for (let k = 1; k < UPPER; k++) steepest += Math.max(-found[k], found[UPPER + k]);
    for (let a = 0; a < 3; a++) {
      let middle = 0;
      let spread = 2 * Math.min(1, turn) * steepest;
      for (let b = 0; b < 3; b++) {
        const factor = Number(a === b) - away[a] * away[b];
        middle += (factor * (found[1 + b] + found[UPPER + 1 + b])) / 2;
        spread += (Math.abs(factor) * (found[UPPER + 1 + b] - found[1 + b])) / 2;
      }
      if (spread < steepest) widenLimits(limits, 1 + a, middle - spread, middle + spread);
      else widenLimits(limits, 1 + a, -steepest, steepest);
    }
  }

  survey(): Survey {
    const { pieces } = this;
    const { mesh, coefficients } = this.nets;
    const d = mesh.dimension;
    const inside = emptyBoxes(1);
    const stretch = (depth: number, halvings: number): void => {
      pieces.measure(depth);
      if (pieces.low >= 0 || pieces.box.every((end, i) => i % 3 >= d || (i < 3 ? end >= inside[i] : end <= inside[i])))
        return;
      if (halvings === 0) return pieces.stretchToInside(depth, inside);
      pieces.split(depth);
      stretch(depth + 1, halvings - 1);
      stretch(depth, halvings - 1);
    };
    let [rise, run] = [0, 0];
    for (let e = 0; e < mesh.cells.length; e++) {
      if ((e & PROGRESS_MASK) === 0)
        this.context.progress("Finding the inside of the field", 0.7 + (0.3 * e) / mesh.cells.length);
      pieces.open(e);
      pieces.measure(0);
      if (pieces.low < 0 && pieces.high >= 0) {
        rise += pieces.high - pieces.low;
        run += (Math.abs(elementVolume(mesh, e)) / cellOf(mesh, e).measure) ** (1 / d);
      }
      stretch(0, mesh.orders[e] === 1 ? 0 : 2 * d);
    }
    const reachesEdge = this.edge.some(({ element, facet }) =>
      facetNodes(cellOf(mesh, element), mesh.orders[element], facet).some(
        (node) => coefficients[(d + 1) * mesh.nodeStart[element] + node] < 0,
      ),
    );
    return { inside, slope: rise / run, reachesEdge };
  }

  /** A large mesh shows only elements that the surface cuts. */
  display(): Mesh {
    const { pieces } = this;
    const { mesh } = this.field;
    let room = DISPLAY_LIMIT;
    const shown = selectElements(mesh, (e) => {
      pieces.open(e);
      pieces.measure(0);
      return mesh.cells.length <= DISPLAY_LIMIT || (pieces.low < 0 && pieces.high >= 0 && room-- > 0);
    });
    return resample(shown, new Uint8Array(shown.cells.length).fill(1));
  }
}
