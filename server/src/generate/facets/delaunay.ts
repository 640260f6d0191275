/**
 * A weighted Delaunay tetrahedralisation of a mesh's vertices, by Bowyer and Watson's insertion. Small unlike weights
 * settle the ties between points on one circle, which would otherwise make flat tets (Cheng et al., 2000).
 */
import { meanRatioOf, rawRatio } from "../../fem/meanRatio";
import { diagonal } from "../../numerics/box";
import { BoxTree, pointBoxes } from "../../numerics/boxTree";
import { withRoom } from "../../numerics/lists";
import { signedVolume } from "../../numerics/orientation";
import { interpolated, stepped } from "../../numerics/vectors";
import { Complex } from "../../remesh/complex";
import type { EditableMesh } from "../../remesh/editableMesh";
import { SLOTS } from "../../remesh/layout";

/** The range of the weights, against the square of the distance between neighbours. */
const HEAVIEST = 0.01;
/** The corners of the tet that holds everything, in diagonals from the middle of the box. */
const FRAME = [
  [3, 3, 3],
  [-3, 3, -3],
  [3, -3, -3],
  [-3, -3, 3],
];
/** Every so many of the points are inserted first, so that each later one changes few tets. */
const STRIDES = [64, 8, 1];

/** A point with less than this share of a corner of its simplex counts as on the side opposite. */
export const ON_SIMPLEX = 1e-3;

/** A number in [0, 1) that has no pattern in a vertex's number. */
function scatter(v: number): number {
  const mixed = Math.imul(v + 1, 0x9e3779b1);
  return (Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b) >>> 0) / 2 ** 32;
}

/** A cavity never spreads to a tet with another tag. */
export class Delaunay {
  readonly cells: Complex;
  /** The vertices of the tet that holds everything. */
  readonly frame: number[];
  private weights = new Float64Array(0);
  /** By slot, the tet across the facet opposite it, or −1. */
  private neighbours = new Int32Array(0);
  /** By tet, the last search that took it into a cavity. */
  private stamps = new Int32Array(0);
  private stamp = 0;
  private last = 0;
  private readonly rows = new Float64Array(16);

  constructor(private readonly mesh: EditableMesh) {
    this.cells = new Complex(mesh.arena, 4);
    const { box } = mesh.model.start;
    const middle = interpolated(box.min, box.max, 0.5);
    this.frame = FRAME.map((corner) => mesh.addVertex(stepped(middle, corner, diagonal(box))));
    mesh.history.commit(false);
  }

  /** Inserts the vertices of the facets. Returns false if two of them coincide. */
  build(tick: () => void): boolean {
    const { mesh, frame, cells } = this;
    const { facets } = mesh;
    for (let v = 0; v < mesh.vertexCount; v++) cells.addVertex(v);
    this.last = this.add(frame[0], frame[1], frame[2], frame[3], 0);
    const vertices = Array.from({ length: mesh.vertexCount }, (_, v) => v).filter((v) => facets.touches(v));
    const { items } = new BoxTree(pointBoxes(vertices.map((v) => mesh.point(v))));
    return STRIDES.every((stride) =>
      items.every((item, i) => {
        if (i % 1024 === 0) tick();
        return i % stride !== 0 || cells.touches(vertices[item]) || this.place(vertices[item]);
      }),
    );
  }

  /** The tet across the facet that is opposite corner k of a tet, or −1. */
  across(s: number, k: number): number {
    return this.neighbours[SLOTS * s + k];
  }

  /** The mean ratio of a tet. */
  quality([a, b, c, d]: readonly number[]): number {
    return meanRatioOf(rawRatio(this.mesh.points, 3 * a, 3 * b, 3 * c, 3 * d), 3);
  }

  private add(a: number, b: number, c: number, d: number, tag: number): number {
    const s = this.cells.add(a, b, c, d, tag);
    this.neighbours = withRoom(this.neighbours, SLOTS * (s + 1));
    this.stamps = withRoom(this.stamps, s + 1);
    for (let k = 0; k < 4; k++) this.neighbours[SLOTS * s + k] = -1;
    return s;
  }

  /** Positive if a tet stays upright with v for its corner k. The sign is exact. */
  volumeWith(s: number, k: number, v: number): number {
    const { vertices } = this.cells;
    return signedVolume(
      this.mesh.points,
      k === 0 ? v : vertices[SLOTS * s],
      k === 1 ? v : vertices[SLOTS * s + 1],
      k === 2 ? v : vertices[SLOTS * s + 2],
      k === 3 ? v : vertices[SLOTS * s + 3],
    );
  }

  /** Whether a vertex is within a tet's orthosphere. Rounding may get it wrong, so each cavity is checked. */
  private conflicts(s: number, v: number): boolean {
    const { rows: r, weights, cells } = this;
    const { points } = this.mesh;
    for (let k = 0; k < 4; k++) {
      const u = cells.vertices[SLOTS * s + k];
      const x = (r[4 * k] = points[3 * u] - points[3 * v]);
      const y = (r[4 * k + 1] = points[3 * u + 1] - points[3 * v + 1]);
      const z = (r[4 * k + 2] = points[3 * u + 2] - points[3 * v + 2]);
      r[4 * k + 3] = x * x + y * y + z * z - weights[u] + weights[v];
    }
    const determinant =
      (r[0] * r[5] - r[4] * r[1]) * (r[10] * r[15] - r[14] * r[11]) -
      (r[0] * r[9] - r[8] * r[1]) * (r[6] * r[15] - r[14] * r[7]) +
      (r[0] * r[13] - r[12] * r[1]) * (r[6] * r[11] - r[10] * r[7]) +
      (r[4] * r[9] - r[8] * r[5]) * (r[2] * r[15] - r[14] * r[3]) -
      (r[4] * r[13] - r[12] * r[5]) * (r[2] * r[11] - r[10] * r[3]) +
      (r[8] * r[13] - r[12] * r[9]) * (r[2] * r[7] - r[6] * r[3]);
    return determinant < 0;
  }

  /** The tet that holds a vertex, by a walk from the last one that was made; −1 if the walk does not end. */
  locate(v: number, from = this.last): number {
    let s = from;
    for (let step = 0; s >= 0 && step < this.cells.count; step++) {
      const first = Math.floor(4 * scatter(step));
      let k = 0;
      while (k < 4 && this.volumeWith(s, (first + k) % 4, v) >= 0) k++;
      if (k === 4) return s;
      s = this.across(s, (first + k) % 4);
    }
    return -1;
  }

  /** Inserts a vertex, or where that fails splits the tet, face or edge that holds it. Returns false if it is on another. */
  place(v: number, near = this.last): boolean {
    const holder = this.locate(v, near);
    if (holder < 0) return false;
    if (this.insert(v, holder)) return true;
    const own = this.cells.verticesOf(holder);
    const shares = own.map((_, k) => this.volumeWith(holder, k, v));
    const host = own.filter((_, k) => shares[k] > ON_SIMPLEX * Math.max(...shares));
    return (host.length > 1 && this.replaceStar(host, v, 0)) || this.replaceStar(own, v, 0);
  }

  /** Gives a vertex nearly the weight of the nearest, so that no two differ by much against their distance. */
  private weigh(v: number, from: number): void {
    const { mesh, cells } = this;
    let [nearest, least] = [from, mesh.length(from, v)];
    for (let reached = -1; reached !== nearest;) {
      reached = nearest;
      for (let slot = cells.first[reached]; slot >= 0; slot = cells.next[slot]) {
        for (let at = slot & ~3, end = at + 4; at < end; at++) {
          const length = mesh.length(cells.vertices[at], v);
          if (length < 0.999 * least) [nearest, least] = [cells.vertices[at], length];
        }
      }
    }
    const edge = mesh.facets
      .link(mesh.facets.star(v), v)
      .reduce((own, u) => Math.min(own, mesh.length(u, v)), mesh.sizes[v]);
    this.weights = withRoom(this.weights, mesh.vertexCount);
    const base = least < edge ? this.weights[nearest] : 0;
    this.weights[v] = base + HEAVIEST * (scatter(v) - 0.5) * Math.min(least, edge) ** 2;
  }

  /** Returns false, and changes nothing, if the cavity is not star-shaped or would swallow a vertex. */
  insert(v: number, holder: number): boolean {
    const { cells } = this;
    cells.addVertex(v);
    this.weigh(v, cells.vertices[SLOTS * holder]);
    if (!this.conflicts(holder, v)) return false;
    const [cavity, walls, tag, stamp] = [[holder], [] as number[], cells.tags[holder], ++this.stamp];
    this.stamps[holder] = stamp;
    for (const s of cavity) {
      for (let k = 0; k < 4; k++) {
        const next = this.across(s, k);
        if (next >= 0 && this.stamps[next] === stamp) continue;
        if (next >= 0 && cells.tags[next] === tag && this.conflicts(next, v)) {
          this.stamps[next] = stamp;
          cavity.push(next);
        } else if (this.volumeWith(s, k, v) > 0) walls.push(SLOTS * s + k);
        else return false;
      }
    }
    // A sphere of n triangles has n/2 + 2 vertices, so any more lie within it.
    if (cells.link(cavity, -1).length !== walls.length / 2 + 2) return false;
    this.fill(walls, v, tag);
    for (const s of cavity) this.cells.drop(s);
    return true;
  }

  /**
   * Takes out the tets around an edge, a face or a tet, and fills the hole from `apex`, unless that leaves a quality of
   * `least` or less. With a new vertex that is a split, and with one of the hole's own a flip. Neither is Delaunay.
   */
  replaceStar(simplex: readonly number[], apex: number, least: number): boolean {
    const { cells, mesh } = this;
    const star = cells.star(simplex[0], simplex[1], simplex[2]).filter((s) => cells.has(s, simplex.at(-1)!));
    const made = star
      .filter((s) => !cells.has(s, apex))
      .flatMap((s) => simplex.map((u) => cells.verticesOf(s).map((v) => (v === u ? apex : v))));
    const isSound = (own: number[]): boolean =>
      signedVolume(mesh.points, own[0], own[1], own[2], own[3]) > 0 && (least === 0 || this.quality(own) > least);
    if (made.length === 0 || !made.every(isSound)) return false;
    const tag = cells.tags[star[0]];
    if (!star.some((s) => cells.has(s, apex))) {
      cells.addVertex(apex);
      this.weigh(apex, simplex[0]);
    }
    for (const s of star) this.cells.drop(s);
    for (const [a, b, c, d] of made) this.last = this.add(a, b, c, d, tag);
    for (const s of cells.star(apex)) {
      cells.verticesOf(s).forEach((_, k, own) => {
        const [a, b, c] = own.toSpliced(k, 1);
        const next = (this.neighbours[SLOTS * s + k] = cells.find(a, b, c, s));
        if (next >= 0) this.neighbours[SLOTS * next + cells.verticesOf(next).findIndex((v) => !own.includes(v))] = s;
      });
    }
    return true;
  }

  /** Joins a vertex to the facets opposite some slots. */
  private fill(walls: readonly number[], v: number, tag: number): void {
    const { cells } = this;
    const { vertexCount } = this.mesh;
    const waiting = new Map<number, number>();
    for (const wall of walls) {
      const [own, k, outer] = [cells.verticesOf(wall >> 2), wall & 3, this.neighbours[wall]];
      own[k] = v;
      const s = (this.last = this.add(own[0], own[1], own[2], own[3], tag));
      const { neighbours } = this;
      neighbours[SLOTS * s + k] = outer;
      if (outer >= 0) neighbours[neighbours.indexOf(wall >> 2, SLOTS * outer)] = s;
      for (let j = 1; j < 4; j++) {
        const a = own[(k + 1 + (j % 3)) % 4];
        const b = own[(k + 1 + ((j + 1) % 3)) % 4];
        const key = Math.min(a, b) * vertexCount + Math.max(a, b);
        const slot = SLOTS * s + ((k + j) % 4);
        const twin = waiting.get(key);
        if (twin === undefined) waiting.set(key, slot);
        else {
          neighbours[slot] = twin >> 2;
          neighbours[twin] = s;
        }
      }
    }
  }
}
