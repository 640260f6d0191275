/** Parts the cells from their walls. Each wall's vertices get twins, which make a front that can move away from it. */
import { unitNormal } from "../../geometry/projection";
import type { LevelSet } from "../../geometry/shape";
import type { LayerRule } from "../../model/description";
import type { Vector } from "../../numerics/box";
import { DisjointSets } from "../../numerics/lists";
import { once } from "../../numerics/once";
import { dot, times, ZERO } from "../../numerics/vectors";
import type { Complex } from "../../remesh/complex";
import type { EditableMesh } from "../../remesh/editableMesh";
import { SLOTS } from "../../remesh/layout";
import { inwardNormal } from "../../remesh/walking";
import { normalOf } from "../borders";
import { heightsOf, totalOf } from "./spacing";
import { ridgesOfFacet, turnAbout, type Wall, type Walls } from "./walls";

/** The line along which a vertex of the front leaves the wall. */
export interface Ray {
  readonly footing: number;
  readonly vertex: number;
  readonly rule: LayerRule;
  /** The surfaces that it slides in, where the layers end or cross an interface. */
  sides: readonly LevelSet[];
  /** The step that takes it a unit of height away from its walls. */
  direction: Vector;
  /** Whether that is settled already, as in a fan. */
  readonly isFixed?: boolean;
  /** How many layers it has, the height that they ask for, and the height that there is room for. */
  count: number;
  wanted: number;
  height: number;
}

/** A facet of the front with the wall beneath it, or a sector of a fan, whose rays have one footing. */
export interface Column {
  /** In the order that makes an upright element of the footings and the front. */
  readonly rays: Ray[];
  readonly region: number;
  /** The normal of the wall's facet, and that of its surface at each footing. Both point to the front. A fan has none. */
  readonly normals?: { readonly facet: Vector; readonly surface: readonly Vector[] };
}

export interface Fronts {
  readonly rays: Ray[];
  readonly columns: Column[];
  /** The sides of columns that lie on faces, each by its rays, with the face's support. */
  readonly flanks: { readonly rays: Ray[]; readonly support: number }[];
}

/** No facet that follows its surface has a lower cosine with it. */
const ASKEW = 0.6;

/** The cells at a vertex that one of them reaches without crossing a wall. */
function wedgeOf(mesh: EditableMesh, isWall: ReadonlySet<number>, v: number, cell: number): number[] {
  const { cells, facets } = mesh;
  const wedge = [cell];
  for (const s of wedge) {
    const others = cells.link([s], v);
    for (const [b, c = b] of others.map((_, k) => others.toSpliced(k, 1))) {
      const next = isWall.has(facets.find(v, b, c)) ? -1 : cells.find(v, b, c, s);
      if (next >= 0 && !wedge.includes(next)) wedge.push(next);
    }
  }
  return wedge;
}

/** The facet's vertices, wound so that its normal points away from the cell in 2D, and into it in 3D. */
function upright(mesh: EditableMesh, { facet, cell }: Wall): number[] {
  const own = mesh.facets.verticesOf(facet);
  const along = dot(normalOf(mesh, own), inwardNormal(mesh, own, cell)) > 0;
  return along === (mesh.dimension === 3) ? own : own.reverse();
}

/** The walls stay among the facets, frozen, though most have no cell left. The mesh must be classified again. */
export function partFromWalls(mesh: EditableMesh, walls: Walls): Fronts {
  const { cells, facets, supports, history } = mesh;
  const all = [...walls.all()];
  const isWall = new Set(all.map(({ facet }) => facet));
  const rays: Ray[] = [];
  /** By a cell and one of its vertices. */
  const twins = new Map<number, Ray>();
  const twinOf = (s: number, v: number): Ray | undefined => twins.get(SLOTS * s + cells.verticesOf(s).indexOf(v));
  // Where rules meet, the finest first height holds.
  for (const { facet, cell, rule } of all.toSorted((p, q) => p.rule.first - q.rule.first)) {
    for (const v of facets.verticesOf(facet).filter((v) => !twinOf(cell, v))) {
      const ray = newRay(mesh, v, rule);
      rays.push(ray);
      for (const s of wedgeOf(mesh, isWall, v, cell)) twins.set(SLOTS * s + cells.verticesOf(s).indexOf(v), ray);
    }
  }
  const moved = (s: number, own: readonly number[]): number[] => own.map((v) => twinOf(s, v)?.vertex ?? v);

  const frontOf = once((tag: number) => supports.push({ ...supports[tag], front: true }) - 1);
  const [flanks, added]: [Fronts["flanks"], [number[], number][]] = [[], []];
  const columns = all.map((wall): Column => {
    const { facet, cell } = wall;
    const own = upright(mesh, wall);
    const inwards = inwardNormal(mesh, own, cell);
    const normals = own.map((v) => unitNormal(supports[facets.tags[facet]].surface, mesh.point(v)));
    added.push([moved(cell, facets.verticesOf(facet)), frontOf(facets.tags[facet])]);
    for (const ridge of ridgesOfFacet(mesh, facet)) {
      const end = turnAbout(mesh, ridge, facet, cell).facet;
      if (!isWall.has(end)) flanks.push({ rays: ridge.map((v) => twinOf(cell, v)!), support: facets.tags[end] });
    }
    return {
      rays: own.map((v) => twinOf(cell, v)!),
      region: cells.tags[cell],
      normals: {
        facet: inwards, // At the tip of a cone a surface has no normal of its own.
        surface: normals.map((normal) =>
          Math.abs(dot(normal, inwards)) > ASKEW ? times(normal, Math.sign(dot(normal, inwards))) : inwards,
        ),
      },
    };
  });

  const around = (complex: Complex): number[] => [...new Set(rays.flatMap(({ footing }) => complex.star(footing)))];
  const ends = around(facets).filter((f) => !isWall.has(f));
  for (const f of ends) added.push([moved(mesh.cellsOn(f)[0], facets.verticesOf(f)), facets.tags[f]]);
  const parted = around(cells).map((s) => ({ s, vertices: moved(s, cells.verticesOf(s)), tag: cells.tags[s] }));
  for (const f of ends) history.remove(facets, f);
  for (const [vertices, tag] of added) history.add(facets, vertices, tag);
  for (const { s, vertices, tag } of parted) {
    history.remove(cells, s);
    history.add(cells, vertices, tag);
  }
  history.commit();
  for (const f of isWall) mesh.freeze(facets.verticesOf(f));
  return { rays, columns, flanks };
}

/** A twin of a vertex of a wall, where that is. */
export function newRay(mesh: EditableMesh, footing: number, rule: LayerRule): Ray {
  const vertex = mesh.addVertex(mesh.point(footing), footing);
  mesh.setFooting(vertex, footing);
  return { footing, vertex, rule, sides: [], direction: ZERO, count: rule.count, wanted: 0, height: 0 };
}

/** The surfaces of the face or the crease that a ray runs along, other than its walls. The mesh is classified. */
export function sidesOf(mesh: EditableMesh, { vertex }: Ray): readonly LevelSet[] {
  const { facets, ridges, supports } = mesh;
  const isFront = (f: number): boolean => supports[facets.tags[f]].front === true;
  const creases = ridges.link(ridges.star(vertex), vertex).filter((u) => !facets.star(vertex, u).some(isFront));
  if (creases.length > 0) return mesh.carriers(vertex, creases[0]);
  return [
    ...new Set(
      facets
        .star(vertex)
        .filter((f) => !isFront(f))
        .map((f) => supports[facets.tags[f]].surface),
    ),
  ];
}

/** Rays that columns join must have as many layers as each other, so all take the largest count among them. */
export function shareCounts({ rays, columns }: Fronts, copies: readonly (readonly Ray[])[]): void {
  const numbers = new Map(rays.map((ray, k) => [ray, k]));
  const sheets = new DisjointSets(rays.length);
  for (const own of [...columns.map((column) => column.rays), ...copies])
    for (const ray of own) sheets.join(numbers.get(ray)!, numbers.get(own[0])!);
  const counts = new Int32Array(rays.length);
  rays.forEach(({ count }, k) => (counts[sheets.root(k)] = Math.max(counts[sheets.root(k)], count)));
  rays.forEach((ray, k) => {
    ray.count = counts[sheets.root(k)];
    ray.height = ray.wanted = totalOf(heightsOf(ray.rule, ray.count));
  });
}
