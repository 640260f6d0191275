/** Replaces the inner vertices of a mesh of triangles by rows of points along a cross field (Baudouin et al., 2014). */
import type { Vector } from "../../numerics/box";
import { dot, minus, stepped, times, type Triple } from "../../numerics/vectors";
import type { EditableMesh } from "../../remesh/editableMesh";
import type { Editor } from "../../remesh/editor";
import { Flag } from "../../remesh/layout";
import { insertInTriangle, removeVertex } from "../../remesh/placing";
import { barycentric, walk } from "../../remesh/walking";
import { TooManyElements } from "../../sizing/sizeField";
import type { Spacing2D } from "./chains";
import type { CrossField } from "./crossField";

/** No point comes nearer to another than this share of the spacing, measured along the field's two axes. */
const CLEARANCE = 0.7;
/** A new point has at least this share of a step between it and the boundary ahead. */
const AHEAD = 0.5;

/** Whether a placed vertex that can be reached from a cell, within its zone, is in the box with these half axes. */
function isCrowded(
  mesh: EditableMesh,
  placed: ReadonlySet<number>,
  cell: number,
  point: Triple,
  axes: readonly Vector[],
): boolean {
  const { cells, facets } = mesh;
  const reachOf = (v: number): number =>
    Math.max(...axes.map((axis) => Math.abs(dot(minus(mesh.point(v), point), axis)) / dot(axis, axis)));
  const found = new Set(cells.verticesOf(cell));
  const corners = found.size;
  let visited = 0;
  for (const v of found) {
    const reach = reachOf(v);
    if (placed.has(v) && reach < CLEARANCE) return true;
    if (!facets.touches(v) && (visited++ < corners || reach < 2 * CLEARANCE))
      for (const u of cells.link(cells.star(v), v)) found.add(u);
    else if (reach < 2 * CLEARANCE) for (const u of facets.link(facets.star(v), v)) found.add(u);
  }
  return false;
}

/** Flips edges while that betters the worse of their two triangles. */
function flipAround(editor: Editor, vertices: readonly number[]): void {
  const { cells, history } = editor.mesh;
  const waiting = [...vertices];
  for (let v = waiting.pop(); v !== undefined; v = waiting.pop()) {
    for (const s of cells.star(v)) {
      if (cells.tags[s] < 0 || !cells.has(s, v)) continue;
      const own = cells.verticesOf(s);
      const flipped = own.some((a, k) =>
        editor.flipEdge(a, own.at(k - 1)!, 1.001 * cells.least(cells.star(a, own.at(k - 1)))),
      );
      history.commit();
      if (flipped) waiting.push(...own);
    }
  }
}

export function packPoints(editor: Editor, field: CrossField, sizeAt: Spacing2D, limit: number): void {
  const { mesh } = editor;
  const { cells, facets } = mesh;
  const old = [...Array(mesh.vertexCount).keys()].filter((v) => cells.touches(v));
  // Each placed vertex offers its four neighbours in turn, so that the rows advance from all sides in step.
  const placed = new Set(old.filter((v) => facets.touches(v) || mesh.is(v, Flag.Held)));
  for (const v of placed) {
    if (placed.size > limit) throw new TooManyElements();
    const [from, angle] = [mesh.point(v), field.angleAt(v)];
    const axes = [angle, angle + Math.PI / 2].map((own) => {
      const direction: Vector = [Math.cos(own), Math.sin(own), 0];
      return times(direction, sizeAt(from) * field.stretchAt(v, direction));
    });
    for (const axis of [...axes, ...axes.map((own) => times(own, -1))]) {
      // A step towards smaller sizes is cut short, so that it does not pass over them.
      const [halfway, beyond] = [0.5, 1].map((share) => sizeAt(stepped(from, axis, share)));
      const growth = Math.min(halfway, beyond) / sizeAt(from);
      const point = stepped(from, axis, growth);
      const { cell, share } = walk(mesh, v, point);
      if (
        share < 1 ||
        isCrowded(
          mesh,
          placed,
          cell,
          point,
          axes.map((own) => times(own, growth)),
        )
      )
        continue;
      if (walk(mesh, v, stepped(from, axis, growth * (1 + AHEAD))).facet >= 0) continue;
      const triangle = cells.verticesOf(cell);
      const values = field.within(triangle, barycentric(mesh, triangle, point));
      const made = insertInTriangle(editor, triangle, point, (u) => !placed.has(u));
      if (made < 0) continue;
      field.set(made, values);
      placed.add(made);
      flipAround(editor, [made]);
    }
  }
  for (const v of [...old, ...old]) if (!placed.has(v) && cells.touches(v)) removeVertex(editor, v);
  flipAround(editor, [...placed]);
}
