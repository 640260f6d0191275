/** Point location in a curved mesh: a tree of boxes that hold the elements, then Newton's method. */
import { lobattoPoints } from "../../../fem/points";
import { cellOf } from "../../../mesh/mesh";
import { BoxTree, emptyBoxes, setBall, stretchBox } from "../../../numerics/boxTree";
import { invertSmall } from "../../../numerics/dense";
import { polynomials } from "../polynomial";
import type { Nets } from "./nets";

/** In reference coordinates: a point this near an element is in it, and one this near is if no other takes it. */
const INSIDE = 1e-12;
const NEARLY_INSIDE = 1e-7;
const MAX_STEPS = 25;
/** Far outside its cell an element's map folds over, so Newton's method stays this near. */
const LEEWAY = 0.2;

export class Locator {
  readonly tree: BoxTree;
  /** What was found last: an element, and three reference coordinates in it. */
  element = 0;
  readonly reference = new Float64Array(3);
  /** How far outside that element the point is, in reference coordinates. */
  private miss = 0;
  private readonly ball = new Float64Array(4);
  private readonly trial = new Float64Array(3);
  private readonly residual = new Float64Array(3);
  private readonly slope = new Float64Array(3);
  private readonly jacobian = new Float64Array(9);
  private readonly inverse = new Float64Array(9);

  constructor(private readonly nets: Nets) {
    const { mesh, coefficients } = nets;
    const d = mesh.dimension;
    const boxes = emptyBoxes(mesh.cells.length);
    for (let e = 0; e < mesh.cells.length; e++) {
      const first = mesh.nodeStart[e];
      const count = mesh.nodeStart[e + 1] - first;
      if (d === 2) stretchBox(boxes, e, 2, 0);
      for (let axis = 0, at = (d + 1) * first + count; axis < d; axis++) {
        for (let i = 0; i < count; i++) stretchBox(boxes, e, axis, mesh.nodes[d * first + axis] + coefficients[at++]);
        const margin = NEARLY_INSIDE * (boxes[6 * e + 3 + axis] - boxes[6 * e + axis]);
        boxes[6 * e + axis] -= margin;
        boxes[6 * e + 3 + axis] += margin;
      }
    }
    this.tree = new BoxTree(boxes);
  }

  /** Returns whether an element holds the point. If none does, finds the best of those within `reach` of it. */
  locate(x: number, y: number, z: number, reach = 0): boolean {
    setBall(this.ball, x, y, z, reach);
    this.miss = Infinity;
    const last = this.element;
    if (this.tree.holds(last, this.ball)) {
      for (let axis = 0; axis < 3; axis++) this.trial[axis] = this.reference[axis];
      this.invert(last);
    }
    if (this.miss > INSIDE) this.tree.some(this.ball, this.tryFromCentre);
    if (this.miss > NEARLY_INSIDE) this.tree.some(this.ball, this.tryFromNode);
    return this.miss <= NEARLY_INSIDE;
  }

  /** Finds the place in the mesh for a point that is on its boundary, or about `gap` from it. */
  locateNear(x: number, y: number, z: number, gap: number): void {
    this.locate(x, y, z, gap);
    if (this.miss === Infinity && gap < Infinity) return this.locateNear(x, y, z, 16 * gap);
    this.clamp(this.reference, this.element, 0);
  }

  /** Finds a point in one element. */
  locateIn(element: number, x: number, y: number, z: number): boolean {
    setBall(this.ball, x, y, z, 0);
    this.miss = Infinity;
    this.tryFromCentre(element);
    return this.miss <= NEARLY_INSIDE;
  }

  private readonly tryFromCentre = (element: number): boolean => {
    const cell = cellOf(this.nets.mesh, element);
    for (let axis = 0; axis < cell.dimension; axis++) this.trial[axis] = cell.simplex ? 1 / (cell.dimension + 1) : 0.5;
    return this.invert(element);
  };

  /** In a strongly curved element Newton's method needs a nearer start. */
  private readonly tryFromNode = (element: number): boolean => {
    const { mesh } = this.nets;
    if (mesh.orders[element] === 1) return false;
    const d = mesh.dimension;
    const { points, count } = lobattoPoints(cellOf(mesh, element), mesh.orders[element]);
    for (let node = 0, nearest = Infinity; node < count; node++) {
      let squared = 0;
      for (let a = 0; a < d; a++) squared += (mesh.nodes[d * (mesh.nodeStart[element] + node) + a] - this.ball[a]) ** 2;
      if (squared >= nearest) continue;
      nearest = squared;
      for (let a = 0; a < d; a++) this.trial[a] = points[d * node + a];
    }
    return this.invert(element);
  };

  /** Runs Newton's method from `trial`, keeps the result if it is the best so far, and tells if it is inside. */
  private invert(element: number): boolean {
    const { trial, residual, slope, jacobian, inverse, ball } = this;
    const { mesh, coefficients } = this.nets;
    const d = mesh.dimension;
    const cell = cellOf(mesh, element);
    const order = mesh.orders[element];
    const basis = polynomials(cell, order);
    const first = mesh.nodeStart[element];
    const count = mesh.nodeStart[element + 1] - first;
    let miss = 0;
    for (let step = 0, strays = 0; step < MAX_STEPS && strays < 3; step++) {
      basis.moveTo(trial, 1);
      for (let a = 0; a < d; a++) {
        const reached = basis.evaluate(coefficients, (d + 1) * first + (1 + a) * count, slope);
        residual[a] = ball[a] - mesh.nodes[d * first + a] - reached;
        for (let b = 0; b < d; b++) jacobian[a * d + b] = slope[b];
      }
      if (invertSmall(jacobian, d, inverse) === 0) {
        miss = 1;
        break;
      }
      let moved = 0;
      for (let b = 0; b < d; b++) {
        let change = 0;
        for (let a = 0; a < d; a++) change += inverse[b * d + a] * residual[a];
        trial[b] += change;
        moved += Math.abs(change);
      }
      // The next step would be the square of this one.
      const done = moved < 1e-8 || (cell.simplex && order === 1);
      miss = this.excess(trial, element) + (done ? 0 : moved);
      if (this.clamp(trial, element, LEEWAY)) strays++;
      if (done) break;
    }
    if (!(miss < this.miss)) return false;
    this.miss = miss;
    this.element = element;
    for (let axis = 0; axis < 3; axis++) this.reference[axis] = trial[axis];
    return miss <= INSIDE;
  }

  private excess(point: Float64Array, element: number): number {
    const { simplex, dimension } = cellOf(this.nets.mesh, element);
    let excess = 0;
    let sum = 0;
    for (let axis = 0; axis < dimension; axis++) {
      sum = simplex ? sum + point[axis] : point[axis];
      excess = Math.max(excess, -point[axis], sum - 1);
    }
    return excess;
  }

  /** Moves a point to within `leeway` of the cell, and tells whether it had to. */
  private clamp(point: Float64Array, element: number, leeway: number): boolean {
    if (this.excess(point, element) <= leeway) return false;
    const { simplex, dimension } = cellOf(this.nets.mesh, element);
    let sum = 0;
    for (let axis = 0; axis < dimension; axis++)
      sum += point[axis] = Math.min(1 + leeway, Math.max(-leeway, point[axis]));
    for (let axis = 0; axis < dimension && simplex && sum > 1 + leeway; axis++) point[axis] *= (1 + leeway) / sum;
    return true;
  }
}
