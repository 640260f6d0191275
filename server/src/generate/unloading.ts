/** From an editable mesh to a `Mesh`. */
import { QUAD } from "../fem/cells";
import { MeshBuilder } from "../mesh/builder";
import type { Group } from "../mesh/mesh";
import { type Classified, zoneOf } from "../model/entities";
import { OUTSIDE } from "../model/zones";
import { rounded } from "../numerics/rounding";
import type { EditableMesh } from "../remesh/editableMesh";
import { simplexOf } from "../remesh/repair";

/**
 * The facets in the order that gives their names their tags: the bodies as the text lists them, then the holes from
 * the lowest up. Neither depends on how the mesh was edited.
 */
function facetsInOrder(mesh: EditableMesh): number[] {
  const { facets, supports, model, points, dimension } = mesh;
  const { box, spacing } = model.start;
  const ranks = new Map<string | undefined, number[]>();
  const precedes = (p: number[], q: number[]): number => p.map((own, k) => own - q[k]).find((lead) => lead !== 0) ?? 0;
  for (const f of facets.all()) {
    const { face } = supports[facets.tags[f]];
    if (!face?.origin) continue;
    const isBody = face.outward > 0 && model.patches[face.patch!].origin.name === face.origin.name;
    for (const v of isBody ? [0] : facets.verticesOf(f)) {
      const place = [2, 1, 0]
        .slice(3 - dimension)
        .map((a) => Math.floor(rounded((points[3 * v + a] - box.min[a]) / spacing + 0.25)));
      const rank = isBody ? [0, face.origin.span.start] : [1, ...place, face.origin.span.start];
      if (precedes(rank, ranks.get(face.origin.name) ?? [2]) < 0) ranks.set(face.origin.name, rank);
    }
  }
  const names = [...ranks.keys()].sort((p, q) => precedes(ranks.get(p)!, ranks.get(q)!));
  const order = supports.map(({ face }) => names.indexOf(face?.origin?.name));
  return facets.all().sort((f, g) => order[facets.tags[f]] - order[facets.tags[g]]);
}

export interface Groups {
  readonly regions: readonly Group[];
  /** Those of the start mesh. */
  readonly faces: readonly Group[];
}

/** `quads` gives, under each of its two triangles, a quad to take their place. */
export function unload(mesh: EditableMesh, groups: Groups, quads = new Map<number, number[]>()): Classified {
  const { cells, facets, model } = mesh;
  const simplex = simplexOf(mesh);
  const builder = new MeshBuilder(mesh.dimension);
  const made = new Map<number[], number>();
  const elements = new Int32Array(cells.end);
  const lowest = new Int32Array(cells.end).map((_, s) => Math.min(...cells.verticesOf(s)));
  for (const s of cells.all().sort((p, q) => lowest[p] - lowest[q])) {
    const quad = quads.get(s);
    elements[s] =
      (quad && made.get(quad)) ??
      builder.addLinear(quad ? QUAD : simplex, quad ?? cells.verticesOf(s), mesh.points, cells.tags[s], 3);
    if (quad) made.set(quad, elements[s]);
  }
  const claim = (s: number): number => (zoneOf(model, cells.tags[s]) === OUTSIDE ? -1 : zoneOf(model, cells.tags[s]));
  for (const f of facetsInOrder(mesh)) {
    const ends = facets.verticesOf(f);
    const s = cells.star(ends[0], ends[1], ends[2]).reduce((p, q) => (claim(q) > claim(p) ? q : p));
    const vertices = quads.get(s) ?? cells.verticesOf(s);
    const facet = (quads.has(s) ? QUAD : simplex).facets.findIndex((own) =>
      own.every((v) => ends.includes(vertices[v])),
    );
    builder.faces.push({ element: elements[s], facet, group: facets.tags[f] });
  }
  const faceGroups = mesh.supports.map(({ group }) => (group === undefined ? { name: "" } : groups.faces[group]));
  return { mesh: builder.build(groups.regions, faceGroups), fittedTo: mesh.supports.map(({ face }) => face) };
}
