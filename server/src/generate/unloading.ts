/** From an editable mesh to a `Mesh`. */
import { type Cell, QUAD, TRIANGLE } from "../fem/cells";
import { MeshBuilder } from "../mesh/builder";
import type { Group } from "../mesh/mesh";
import { extruded, extrusionOf } from "../mesh/stacks";
import { type Classified, type Stack, zoneOf } from "../model/entities";
import { OUTSIDE } from "../model/zones";
import { append, orderOfKeys } from "../numerics/lists";
import { once } from "../numerics/once";
import type { EditableMesh } from "../remesh/editableMesh";
import { SLOTS } from "../remesh/layout";
import { simplexOf } from "../remesh/shape";
import type { Fronts, Ray } from "./layers/fronts";
import { levelsOf } from "./layers/spacing";
import type { Polygon, Polygons } from "./paving/polygons";

export interface Groups {
  readonly regions: readonly Group[];
  /** Those of the start mesh. */
  readonly faces: readonly Group[];
}

export interface Additions {
  /** Quads and triangles to take the place of the cells. */
  readonly polygons?: Polygons;
  readonly layers?: Fronts;
}

/** An element with its vertices as the editable mesh numbers them. */
interface Made {
  readonly element: number;
  readonly cell: Cell;
  readonly vertices: readonly number[];
  readonly region: number;
}

/** The cells in the order of their lowest vertices, so that neighbours are near in memory. */
function orderOfCells({ cells: { vertices, tags, corners, end, count }, vertexCount }: EditableMesh): Int32Array {
  const lowest = new Int32Array(end);
  for (let s = 0; s < end; s++) {
    let least = vertexCount;
    for (let k = 0; k < corners && tags[s] >= 0; k++) least = Math.min(least, vertices[SLOTS * s + k]);
    lowest[s] = least;
  }
  return orderOfKeys(lowest, vertexCount + 1).subarray(0, count);
}

/** Returns their elements. */
function addCells(mesh: EditableMesh, builder: MeshBuilder): Int32Array {
  const { cells, points } = mesh;
  const order = orderOfCells(mesh);
  builder.addSimplices(simplexOf(mesh), order, cells.vertices, cells.tags, points);
  const elements = new Int32Array(cells.end);
  for (let e = 0; e < order.length; e++) elements[order[e]] = e;
  return elements;
}

/** The faces are the facets in order, without the fronts, and then the flanks of layers. */
export function unload(mesh: EditableMesh, groups: Groups, { polygons, layers }: Additions = {}): Classified {
  const { cells, facets, supports, model } = mesh;
  const builder = new MeshBuilder(mesh.dimension);
  const make = (cell: Cell, vertices: readonly number[], region: number): Made => ({
    element: builder.addLinear(cell, vertices, mesh.points, region, 3),
    cell,
    vertices,
    region,
  });
  const ofPolygons = new Map<Polygon, Made>();
  const ofCells = polygons ? undefined : addCells(mesh, builder);
  for (const polygon of [...(polygons?.all ?? [])].sort((p, q) => Math.min(...p.vertices) - Math.min(...q.vertices)))
    ofPolygons.set(polygon, make(polygon.vertices.length === 4 ? QUAD : TRIANGLE, polygon.vertices, polygon.region));
  const madeOn = (f: number): Made[] => {
    if (!polygons) {
      const cell = simplexOf(mesh);
      return mesh
        .cellsOn(f)
        .map((s) => ({ element: ofCells![s], cell, vertices: cells.verticesOf(s), region: cells.tags[s] }));
    }
    const [a, b] = facets.verticesOf(f);
    return [...polygons.along(a, b), ...polygons.along(b, a)].map((polygon) => ofPolygons.get(polygon)!);
  };

  const atFooting = new Map<number, Made[]>();
  const levelsAlong = once(({ rule, count, height }: Ray) => levelsOf(rule, count, height));
  const stacks = layers?.columns.map(({ rays, region, normals }): Stack => {
    const [bottom, top] = [rays.map(({ footing }) => footing), rays.map(({ vertex }) => vertex)];
    const made = normals
      ? make(extrusionOf(rays.length), extruded(bottom, top), region)
      : make(TRIANGLE, [bottom[0], top[1], top[0]], region);
    for (const v of new Set(bottom)) append(atFooting, v, made);
    return { element: made.element, levels: (normals ? rays : rays.toReversed()).map(levelsAlong) };
  });

  const claim = ({ region }: Made): number => (zoneOf(model, region) === OUTSIDE ? -1 : zoneOf(model, region));
  const addFace = (ends: readonly number[], around: readonly Made[], group: number): void => {
    const thick = atFooting.get(ends[0])?.filter(({ vertices }) => ends.every((v) => vertices.includes(v))) ?? [];
    const { element, cell, vertices } = [...around, ...thick].reduce((p, q) => (claim(q) > claim(p) ? q : p));
    builder.faces.push({
      element,
      facet: cell.facets.findIndex((own) => own.every((v) => ends.includes(vertices[v]))),
      group,
    });
  };
  /** The common case: a facet with one simplex on it. */
  const addOpenFace = (f: number, s: number): void => {
    let opposite = 0;
    while (facets.has(f, cells.vertices[SLOTS * s + opposite])) opposite++;
    builder.faces.push({ element: ofCells![s], facet: facetOpposite[opposite], group: facets.tags[f] });
  };
  const { vertices: corners, facets: sides } = simplexOf(mesh);
  const facetOpposite = corners.map((_, v) => sides.findIndex((own) => !own.includes(v)));
  for (const f of facets.all()) {
    if (supports[facets.tags[f]].front) continue;
    const around = polygons || layers ? [] : mesh.cellsOn(f);
    if (around.length === 1) addOpenFace(f, around[0]);
    else addFace(facets.verticesOf(f), madeOn(f), facets.tags[f]);
  }
  // The columns on both sides of an interface list the flank between them.
  const flanks = new Map(
    layers?.flanks.map((flank) => [
      flank.rays
        .map(({ vertex }) => vertex)
        .sort()
        .join(),
      flank,
    ]),
  );
  for (const { rays, support } of flanks.values())
    addFace(
      rays.flatMap(({ footing, vertex }) => [footing, vertex]),
      [],
      support,
    );

  const faceGroups = supports.map(({ group }) => (group === undefined ? { name: "" } : groups.faces[group]));
  return { mesh: builder.build(groups.regions, faceGroups), fittedTo: supports.map(({ face }) => face), stacks };
}
