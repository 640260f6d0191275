/** From a start mesh to an editable one, graded to a size field. */
import { QUAD } from "../fem/cells";
import type { LevelSet } from "../geometry/shape";
import { vertexPositions } from "../mesh/builder";
import { curvedFacet, pointOf } from "../mesh/facets";
import { facetVertices, type Mesh } from "../mesh/mesh";
import { type Model, zoningAround } from "../model/model";
import { FacetPlanes } from "../model/planes";
import { rounded } from "../numerics/rounding";
import { interpolated } from "../numerics/vectors";
import { EditableMesh, Flag } from "../remesh/editableMesh";
import { replaceStar } from "../remesh/topologyEdits";
import { type SizeField, TooManyElements } from "../sizing/sizeField";

/** Which vertices may not move. */
export interface Holds {
  readonly boundary: "slide" | "fixed";
  readonly pin?: LevelSet;
}

/** `start` is linear and has no hexes. Its quads are halved, and each cell's tag is its region there. */
export function loadSimplices(model: Model, start: Mesh, sizeField: SizeField, { boundary, pin }: Holds): EditableMesh {
  const mesh = new EditableMesh(model, sizeField);
  const { history, cells, facets } = mesh;
  const x = vertexPositions(start);
  for (let v = 0; v < start.vertexCount; v++) mesh.addVertex(pointOf(x, start.dimension, v));
  for (let e = 0; e < start.cells.length; e++) {
    const at = start.vertexStart[e];
    const a = start.vertices[at];
    const b = start.vertices[at + 1];
    const c = start.vertices[at + 2];
    const d = start.vertexStart[e + 1] > at + 3 ? start.vertices[at + 3] : -1;
    if (start.cells[e] !== QUAD.id) cells.add(a, b, c, d, start.regions[e]);
    else {
      const alongAC = mesh.length(a, c) <= (1 + 1e-6) * mesh.length(b, d);
      cells.add(a, b, alongAC ? c : d, -1, start.regions[e]);
      cells.add(alongAC ? a : b, c, d, -1, start.regions[e]);
    }
  }
  const planes = new FacetPlanes();
  for (const face of start.faces) {
    const { number, plane, flipped } = planes.of(curvedFacet(start, face), face.group);
    mesh.supports[number] ??= { surface: plane, flat: true, group: face.group };
    const vertices = facetVertices(start, face.element, face.facet);
    history.add(facets, flipped ? vertices.reverse() : vertices, number);
  }
  history.commit(false);
  mesh.shortest.fill(Infinity);
  mesh.eachEdge(
    () => true,
    (a, b) => {
      const length = mesh.length(a, b);
      mesh.shortest[a] = Math.min(mesh.shortest[a], length);
      mesh.shortest[b] = Math.min(mesh.shortest[b], length);
      mesh.longest[a] = Math.max(mesh.longest[a], length);
      mesh.longest[b] = Math.max(mesh.longest[b], length);
    },
  );
  for (let v = 0; v < start.vertexCount; v++) {
    const pinned =
      pin !== undefined && pin.value(mesh.points[3 * v], mesh.points[3 * v + 1], mesh.points[3 * v + 2]) <= 0;
    if (pinned || (boundary === "fixed" && facets.touches(v))) mesh.flags[v] = Flag.Held;
    mesh.resize(v);
  }
  return mesh;
}

/** Bisects edges, the longest first, until none is too long. What will be trimmed anyway is left coarse. */
export function gradeToSizes(mesh: EditableMesh, limit: number, tick: () => void): void {
  const { model } = mesh;
  const middleOf = (a: number, b: number): Float64Array => interpolated(mesh.point(a), mesh.point(b), 0.5);
  const isTrimmed = (a: number, b: number): boolean => {
    const { claims, rest } = zoningAround(model, middleOf(a, b), mesh.length(a, b));
    return claims.length === 0 && !model.zones[rest].kept;
  };
  for (let since = -1; ; since = mesh.round) {
    const long: { a: number; b: number; length: number }[] = [];
    mesh.eachEdge(
      (v) => mesh.touched[v] >= since && mesh.sizes[v] < mesh.longest[v],
      (a, b) => {
        if (mesh.overLength(a, b) > 1 && !isTrimmed(a, b))
          long.push({ a, b, length: rounded(mesh.length(a, b) / model.start.spacing) });
      },
    );
    if (long.length === 0) return;
    tick();
    mesh.round++;
    for (const { a, b } of long.sort((e, f) => f.length - e.length)) {
      if (mesh.cells.count > limit) throw new TooManyElements();
      replaceStar(mesh, [a, b], mesh.addVertex(middleOf(a, b), a, b, 0.5));
      mesh.history.commit();
    }
  }
}
