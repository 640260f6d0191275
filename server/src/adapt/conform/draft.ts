import { project, type Sloped } from "../../geometry/projection";
import { rounded } from "../../numerics/rounding";
import { vertexPositions } from "../../mesh/builder";
import { Simplices } from "../../mesh/editable/simplices";
import { curvedFacet, pointOf } from "../../mesh/facets";
import { cellOf, elementVertices, facetVertices, type Mesh } from "../../mesh/mesh";
import type { Job, Piece } from "../job";
import { surfacesAt } from "../junctions";
import type { Sizing } from "../sizing";
import { WallPlanes } from "../walls";

/** What a facet of the skin lies on. Its normal points along the surface's gradient. */
export interface Label {
  readonly surface: Sloped;
  /** For a fitted facet. */
  readonly piece?: Piece;
  /** For a wall: its group in the start mesh. */
  readonly group?: number;
}

/** What the edits know of a vertex. */
export interface VertexState {
  /** The shortest and the longest edge that the start mesh had here. */
  readonly shortest: number;
  readonly longest: number;
  /** What the sizing wished for when it last moved. */
  size: number;
  /** Whether it is held by `pin`, or by a fixed boundary. */
  held: boolean;
  /** The last round of edits that changed something at it; −1 where the start mesh is as it was. */
  changed: number;
}

/** An edge is long at this many times the wished size, and short below that many. */
const [LONG, SHORT] = [1.4, 0.62];

/** The simplices of a start mesh on their way to conform to the surface. A body's tag is its region. */
export class Draft extends Simplices {
  readonly labels: Label[] = [];
  readonly states: VertexState[] = [];
  round = 0;

  /** `start` is linear. Its quads are halved, and it has no hexes. */
  constructor(
    readonly job: Job,
    readonly start: Mesh,
    public sizing: Sizing,
  ) {
    super(start.dimension);
    const d = start.dimension;
    const x = vertexPositions(start);
    for (let v = 0; v < start.vertexCount; v++) this.addVertex(pointOf(x, d, v));
    for (let e = 0; e < start.cells.length; e++) {
      const [a, b, c, last] = elementVertices(start, e);
      if (cellOf(start, e).simplex) this.body.add(elementVertices(start, e), start.regions[e]);
      else for (const half of this.halves(a, b, c, last)) this.body.add(half, start.regions[e]);
    }
    const walls = new WallPlanes();
    for (const face of start.faces) {
      const { number, plane, flipped } = walls.of(curvedFacet(start, face), face.group);
      this.labels[number] ??= { surface: plane, group: face.group };
      const vertices = facetVertices(start, face.element, face.facet);
      this.skin.add(flipped ? vertices.reverse() : vertices, number);
    }
    const [shortest, longest] = [
      new Float64Array(start.vertexCount).fill(Infinity),
      new Float64Array(start.vertexCount),
    ];
    this.eachEdge(
      () => true,
      (a, b) => {
        const length = this.length(a, b);
        for (const v of [a, b])
          [shortest[v], longest[v]] = [Math.min(shortest[v], length), Math.max(longest[v], length)];
      },
    );
    const { pin, boundary } = job.settings;
    for (let v = 0; v < start.vertexCount; v++) {
      const point = this.point(v);
      const held =
        (boundary === "fixed" && this.onSkin(v)) || (pin !== undefined && pin.value(point[0], point[1], point[2]) <= 0);
      this.states.push({ shortest: shortest[v], longest: longest[v], size: 0, held, changed: -1 });
      this.resize(v);
    }
  }

  private halves(a: number, b: number, c: number, d: number): number[][] {
    const alongAC = this.length(a, c) <= (1 + 1e-6) * this.length(b, d);
    return alongAC
      ? [
          [a, b, c],
          [a, c, d],
        ]
      : [
          [a, b, d],
          [b, c, d],
        ];
  }

  onSkin(v: number): boolean {
    return this.skin.around[v].length > 0;
  }

  /** The labels of some facets of the skin, each once, ascending. */
  labelsOf(facets: readonly number[]): number[] {
    const labels: number[] = [];
    for (const s of facets) if (!labels.includes(this.skin.tags[s])) labels.push(this.skin.tags[s]);
    return labels.length > 1 ? labels.sort((a, b) => a - b) : labels;
  }

  /** The surfaces that hold a point with these labels. */
  surfacesOf(labels: readonly number[], point: Float64Array, size: number): Sloped[] {
    if (labels.length === 1) return [this.labels[labels[0]].surface];
    const own = labels.map((label) => this.labels[label]);
    const pieces = own.flatMap(({ piece }) => piece ?? []);
    const walls = own.filter(({ piece }) => !piece).map(({ surface }) => surface);
    return pieces.length === 0 ? walls : [...walls, ...surfacesAt(this.job.shape, pieces, point, size)];
  }

  /** Where a point belongs that has these labels, if there is such a place within `reach`. */
  settled(point: Float64Array, labels: readonly number[], reach: number): Float64Array | undefined {
    if (labels.length === 0) return point;
    const foot = point.slice();
    if (project(foot, this.surfacesOf(labels, point, reach), { reach }) === 0) return undefined;
    return (foot[0] - point[0]) ** 2 + (foot[1] - point[1]) ** 2 + (foot[2] - point[2]) ** 2 <= reach * reach
      ? foot
      : undefined;
  }

  resize(v: number): void {
    this.states[v].size = this.sizing.at(this.point(v), this.states[v].longest);
  }

  /** An edge's length against the longest that is wanted there; above 1 it is split. */
  overLength(a: number, b: number): number {
    const [p, q] = [this.states[a], this.states[b]];
    const wished = (p.size + q.size) / 2;
    return rounded(this.length(a, b) / Math.min(1.15 * Math.max(p.longest, q.longest), LONG * wished));
  }

  /** An edge's length against the shortest that is wanted there; below 1 it is collapsed. */
  underLength(a: number, b: number): number {
    const [p, q] = [this.states[a], this.states[b]];
    return rounded(this.length(a, b) / (SHORT * Math.min(1.1 * p.shortest, 1.1 * q.shortest, (p.size + q.size) / 2)));
  }

  /** Notes a change at a vertex and those around it. */
  touch(v: number): void {
    const { body, states, round } = this;
    for (const s of body.around[v])
      for (let k = 0; k < body.corners; k++) states[body.vertices[body.corners * s + k]].changed = round;
  }

  /** Splits an edge at a point on it, and returns the new vertex. */
  split(a: number, b: number, t: number): number {
    const [p, q] = [this.states[a], this.states[b]];
    const v = this.addVertex(this.between(a, b, t));
    const mean = (from: number, to: number): number => from + t * (to - from);
    this.states.push({
      shortest: mean(p.shortest, q.shortest),
      longest: mean(p.longest, q.longest),
      size: 0,
      held: false,
      changed: -1,
    });
    this.resize(v);
    this.replaceEdge(a, b, v);
    this.touch(v);
    return v;
  }

  /** Moves a vertex, if the worst of its simplices keeps this share of its quality or stays above `enough`. */
  tryMove(v: number, to: ArrayLike<number>, share: number, enough: number): boolean {
    const from = this.point(v);
    const before = this.worstOf(this.body.around[v]);
    this.move(v, to);
    const after = this.worstOf(this.body.around[v]);
    if (after > 0 && after >= Math.min(share * before, enough)) return true;
    this.move(v, from);
    return false;
  }

  meanEdge(v: number): number {
    const neighbours = this.body.link(this.body.around[v], v);
    return neighbours.reduce((sum, u) => sum + this.length(u, v), 0) / neighbours.length;
  }
}
