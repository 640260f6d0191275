/** From the facets' faces to the model entities of edges and vertices. Edits then read these, and carry them over. */
import { unitNormal } from "../geometry/projection";
import type { LevelSet } from "../geometry/shape";
import { carriersAt, creaseTolerance, isFlat, isJoint } from "../model/entities";
import { determinant } from "../numerics/dense";
import { crossProduct, interpolated, norm } from "../numerics/vectors";
import { Complex } from "./complex";
import type { EditableMesh, Support } from "./editableMesh";
import { kernel } from "./kernelHost";
import { Flag, SLOTS } from "./layout";

/** Normals within this sine of each other belong to surfaces that touch. */
const TANGENT = 1e-5;

function crossAt(surfaces: readonly LevelSet[], point: Float64Array): boolean {
  const [one, other] = surfaces.map((surface) => unitNormal(surface, point));
  return other !== undefined && norm(crossProduct(one, other)) > TANGENT;
}

/** Whether the triangles at a vertex are all joined by their edges there. It reorders them, the joined ones first. */
function isOneFan(facets: Complex, v: number, star: number[]): boolean {
  let joined = 1;
  for (let k = 0; k < joined && joined < star.length; k++) {
    for (let slot = SLOTS * star[k]; slot < SLOTS * star[k] + 3; slot++) {
      const u = facets.vertices[slot];
      for (let i = joined; u !== v && i < star.length; i++) {
        const f = star[i];
        if (!facets.has(f, u)) continue;
        star[i] = star[joined];
        star[joined++] = f;
      }
    }
  }
  return joined === star.length;
}

export class Classifier {
  /** Whether the detail that the tolerance cannot see has been dealt with, so that the topology must stay. */
  readonly isSettled: boolean = false;
  private readonly curves = new Map<string, number[]>();

  constructor(protected readonly mesh: EditableMesh) {}

  classifyAll(): void {
    const { mesh } = this;
    for (const ridge of mesh.ridges.all()) mesh.history.remove(mesh.ridges, ridge);
    kernel.classifyPlainVertices(mesh.address);
    const others = mesh.chosen.slice(0, mesh.vertexCount);
    if (mesh.dimension === 3)
      mesh.eachEdge(
        (v) => others[v] === 1,
        (a, b) => this.classifyEdge(a, b),
        mesh.facets,
      );
    for (let v = others.indexOf(1); v >= 0; v = others.indexOf(1, v + 1)) this.classifyVertex(v);
  }

  /** After an edit that changed the model's topology at a vertex. */
  classifyAround(v: number): void {
    const { facets, ridges, history, dimension } = this.mesh;
    const neighbours = new Set([...facets.link(facets.star(v), v), ...ridges.link(ridges.star(v), v)]);
    for (const ridge of ridges.star(v)) history.remove(ridges, ridge);
    if (dimension === 3) for (const u of neighbours) this.classifyEdge(v, u);
    for (const u of [v, ...neighbours]) this.classifyVertex(u);
  }

  private classifyEdge(a: number, b: number): void {
    const { mesh } = this;
    const { facets } = mesh;
    const star = facets.star(a, b);
    if (star.length === 0 || (star.length === 2 && facets.tags[star[0]] === facets.tags[star[1]])) return;
    this.addRidge(
      a,
      b,
      star.map((f) => facets.tags[f]).sort((p, q) => p - q),
    );
  }

  /** `tags` are those of the facets on the edge, ascending. */
  private addRidge(a: number, b: number, tags: readonly number[]): void {
    const { mesh } = this;
    const supports = tags.map((tag) => mesh.supports[tag]);
    const middle = interpolated(mesh.target(a), mesh.target(b), 0.5);
    const carriers = this.carriersOf(supports, a, b);
    const joint = isJoint(
      supports.map(({ face }) => face),
      middle,
    );
    const known = this.curves.get(tags.join()) ?? [];
    let curve = known.find(
      (c) =>
        mesh.curves[c].joint === joint &&
        mesh.curves[c].carriers.length === carriers.length &&
        mesh.curves[c].carriers.every((own, k) => own === carriers[k]),
    );
    if (curve === undefined) {
      const tolerance = creaseTolerance(
        mesh.model,
        supports.flatMap(({ face }) => face ?? []),
      );
      curve =
        mesh.curves.push({
          carriers,
          straight: carriers.every(isFlat),
          joint,
          faceted: supports.every(({ face }) => face?.faceted),
          definite: crossAt(carriers, middle),
          tolerance,
        }) - 1;
      this.curves.set(tags.join(), [...known, curve]);
    }
    mesh.history.add(mesh.ridges, [a, b], curve);
  }

  /** The surfaces that fix a ridge. */
  protected carriersOf(supports: readonly Support[], a: number, b: number): LevelSet[] {
    const { mesh } = this;
    const meeting = supports.map((own) => own.face ?? own);
    const middle = interpolated(mesh.target(a), mesh.target(b), 0.5);
    return carriersAt(mesh.model, meeting, middle, 0.3 * mesh.length(a, b)).slice(0, 2);
  }

  private classifyVertex(v: number): void {
    const { mesh } = this;
    const { facets, dimension } = mesh;
    const star = facets.star(v);
    const supports = mesh.supportsAt(v);
    const curved =
      supports.some(({ flat }) => !flat) || mesh.ridges.star(v).some((r) => !mesh.curves[mesh.ridges.tags[r]].straight);
    const flags =
      (mesh.flags[v] & (Flag.Held | Flag.Astray)) |
      (curved ? Flag.Curved : 0) |
      (curved && supports.length > 1 && this.isContact(v, supports) ? Flag.Contact : 0);
    if (star.length === 0) mesh.history.reclassify(v, dimension, flags & Flag.Held);
    else if (dimension === 2) mesh.history.reclassify(v, Number(star.length === 2 && supports.length === 1), flags);
    else mesh.history.reclassify(v, this.entityDimensionIn3D(v, star), flags);
  }

  protected entityDimensionIn3D(v: number, star: number[]): number {
    const { facets, ridges, curves } = this.mesh;
    // Where the facets form two fans, two surfaces touch in a point.
    if (!isOneFan(facets, v, star)) return 0;
    if (!ridges.touches(v)) return 2;
    const tags = ridges.star(v).map((ridge) => ridges.tags[ridge]);
    if (tags.length !== 2 || tags[0] !== tags[1]) return 0;
    // A crease has a kink where its own surfaces touch, as at the side of a tee of equal pipes.
    return Number(crossAt(curves[tags[0]].carriers, this.mesh.target(v)));
  }

  /** Whether two of the surfaces are tangent there, or the crease of two is tangent to a third. */
  private isContact(v: number, supports: EditableMesh["supports"]): boolean {
    const normals = [...new Set(supports.map(({ surface }) => surface))].map((own) =>
      unitNormal(own, this.mesh.target(v)),
    );
    return normals.some((n, i) =>
      normals.slice(0, i).some((m, j) => {
        if (norm(crossProduct(n, m)) < TANGENT) return true;
        return (
          this.mesh.dimension === 3 &&
          normals.slice(0, j).some((l) => Math.abs(determinant([...n, ...m, ...l], 3)) < TANGENT)
        );
      }),
    );
  }
}
