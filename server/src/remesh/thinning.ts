/** For a solver that pays the highest order in every element: takes away the vertices that the sizes can spare. */
import { once } from "../numerics/once";
import { rounded } from "../numerics/rounding";
import { Flag } from "./layout";
import type { Scheduler } from "./scheduler";

/** A size is "about" the mean edge, and the mean may come to this many times it. */
const LEEWAY = 1.15;
/** A collapse may leave this quality, and edges this much longer than would be split. */
const [FAIR, LONGEST] = [{ 2: 0.6, 3: 0.45 }, 1.3];

/** Collapses the shortest edges first. The vertices of curved faces stay, since the tolerance has placed them. */
export function thinOut({ mesh, editor }: Scheduler): void {
  const sizeAt = once((v: number) => mesh.sizeField.at(mesh.point(v), mesh.model.start.spacing));
  const edges: { a: number; b: number; length: number }[] = [];
  mesh.eachEdge(
    () => true,
    (a, b) => edges.push({ a, b, length: rounded((2 * mesh.length(a, b)) / (sizeAt(a) + sizeAt(b))) }),
  );
  const mean = edges.reduce((sum, { length }) => sum + length, 0) / edges.length;
  const fewest = mesh.cells.count * (mean / LEEWAY) ** mesh.dimension;
  const collapse = (from: number, to: number): boolean => {
    // Where smaller sizes are asked for, they hold as they are.
    if (mesh.is(from, Flag.Curved) || sizeAt(from) < mesh.model.start.spacing / 2) return false;
    if (!editor.collapseEdge(from, to, FAIR[mesh.dimension], LONGEST)) return false;
    for (const v of [to, ...mesh.cells.link(mesh.cells.star(to), to)]) if (!mesh.is(v, Flag.Curved)) editor.smooth(v);
    mesh.history.commit();
    return true;
  };
  for (const { a, b } of edges.sort((e, f) => e.length - f.length)) {
    if (mesh.cells.count <= fewest) return;
    if (mesh.cells.joins(a, b) && !collapse(a, b)) collapse(b, a);
  }
}
