/** From a start mesh to an editable one, graded to a size field. */
import { QUAD } from "../fem/cells";
import type { LevelSet } from "../geometry/shape";
import { vertexPositions } from "../mesh/builder";
import { straightFacet } from "../mesh/facets";
import { facetVertices, type Mesh } from "../mesh/mesh";
import { type Model, zoningAround } from "../model/model";
import { FacetPlanes } from "../model/planes";
import { rounded } from "../numerics/rounding";
import { interpolated } from "../numerics/vectors";
import { EditableMesh } from "../remesh/editableMesh";
import { kernel } from "../remesh/kernelHost";
import { Flag } from "../remesh/layout";
import { type SizeField, TooManyElements } from "../sizing/sizeField";

/** Which vertices may not move. */
export interface Holds {
  readonly boundary: "slide" | "fixed";
  readonly pin?: LevelSet;
}

/** The cuts add cells, and room for them is made at once so that the others need not be copied. */
const ROOM = 2.5;

function addCells(mesh: EditableMesh, { cells: kinds, vertices, vertexStart, regions }: Mesh): void {
  const { cells } = mesh;
  for (let e = 0; e < kinds.length; e++) {
    const at = vertexStart[e];
    const a = vertices[at];
    const b = vertices[at + 1];
    const c = vertices[at + 2];
    const d = vertexStart[e + 1] > at + 3 ? vertices[at + 3] : -1;
    if (kinds[e] !== QUAD.id) cells.add(a, b, c, d, regions[e]);
    else {
      const alongAC = mesh.length(a, c) <= (1 + 1e-6) * mesh.length(b, d);
      cells.add(a, b, alongAC ? c : d, -1, regions[e]);
      cells.add(alongAC ? a : b, c, d, -1, regions[e]);
    }
  }
}

/** `start` is linear and has no hexes. Its quads are halved, and each cell's tag is its region there. */
export function loadSimplices(model: Model, start: Mesh, sizeField: SizeField, { boundary, pin }: Holds): EditableMesh {
  const mesh = new EditableMesh(model, sizeField);
  const { history, facets } = mesh;
  const x = vertexPositions(start);
  mesh.loadVertices(x);
  mesh.cells.reserve(Math.ceil(ROOM * start.cells.length));
  addCells(mesh, start);
  const planes = new FacetPlanes();
  for (const face of start.faces) {
    const { number, plane, flipped } = planes.of(straightFacet(start, face, x), face.group);
    mesh.supports[number] ??= { surface: plane, flat: true, group: face.group };
    const vertices = facetVertices(start, face.element, face.facet);
    history.add(facets, flipped ? vertices.reverse() : vertices, number);
    history.commit(false);
  }
  kernel.measureStart(mesh.address);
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
      mesh.history.replaceStar([a, b], mesh.addVertex(middleOf(a, b), a, b, 0.5));
      mesh.history.commit();
    }
  }
}
