/** After the cuts: trims the zones that are not kept, and classifies what is left on the model. */
import { carriersAt, isFlat, regionIn } from "../model/entities";
import { coincidence } from "../model/model";
import { distanceBetween } from "../numerics/vectors";
import { Classifier } from "../remesh/classify";
import { type EditableMesh, Flag, footOn } from "../remesh/editableMesh";
import { worstStraight } from "../remesh/shape";
import { bordersOf } from "./borders";
import { zonesOfCells } from "./cellZones";
import type { Cuts } from "./cutting";
import { divideSides, supportsOf } from "./modelFaces";

/**
 * The cuts count a vertex as on a surface within that surface's precision. This puts it there exactly, and
 * takes one on a file's facets to their smooth face.
 */
function closeGaps(mesh: EditableMesh, v: number): void {
  const { facets, supports, model } = mesh;
  const target = mesh.target(v);
  const own = facets.star(v).map((f) => supports[facets.tags[f]]);
  const room = Math.max(...own.map(({ face }) => face?.promise?.tolerance ?? 0));
  const carriers =
    mesh.entityDimensions[v] > 0
      ? mesh.carriers(v)
      : carriersAt(
          model,
          [...new Set(own)].map((support) => support.face ?? support),
          target,
          0,
        ).filter((surface) => room > 0 || isFlat(surface));
  const slack = Math.max(
    ...own.map(
      ({ face }) => 10 * coincidence(model, face?.patch === undefined ? {} : model.patches[face.patch], mesh.sizes[v]),
    ),
  );
  const foot = footOn(carriers, target, mesh.sizes[v]);
  const moved = foot ? distanceBetween(foot, target) : 0;
  if (!foot || moved > (mesh.entityDimensions[v] > 0 && carriers.length === 1 ? Infinity : slack + 2 * room)) return;
  // A step of the size of rounding is taken at once, so that rounding does not decide which vertices are astray.
  const { mark } = mesh.history;
  if (moved <= slack && !mesh.is(v, Flag.Astray)) mesh.history.move(v, foot);
  if (mesh.history.mark > mark && worstStraight(mesh, mesh.cells.star(v)) > 0) return mesh.history.commit(false);
  mesh.history.rollBack(mark);
  mesh.setTarget(v, foot);
}

/** Leaves only the facets between zones and those of the start mesh, and makes each cell's tag its region. */
export function trimAndClassify(mesh: EditableMesh, cuts: Cuts): Classifier {
  const { cells, facets, history, model } = mesh;
  const zones = zonesOfCells(mesh, cuts);
  const borders = bordersOf(mesh, cuts, zones);
  const supports = supportsOf(mesh, borders);
  divideSides(mesh, cuts, (s) => model.zones[zones[s]].kept);
  for (let s = 0; s < cells.end; s++) {
    if (cells.tags[s] < 0) continue;
    cells.tags[s] = regionIn(model, cuts.states[cells.tags[s]].region, zones[s]);
    if (model.zones[zones[s]].kept) continue;
    // This is never taken back, so it needs no record.
    cells.detach(s);
    cells.release(s);
  }
  for (const { vertices } of borders)
    for (const f of facets.star(vertices[0], vertices[1], vertices[2])) history.remove(facets, f);
  for (const f of facets.all()) {
    const [a, b, c] = facets.verticesOf(f);
    if (cuts.patchOf.has(facets.tags[f]) || cells.find(a, b, c) < 0) history.remove(facets, f);
  }
  history.commit(false);
  borders.forEach(({ vertices }, f) => history.add(facets, vertices, supports[f]));
  const classifier = new Classifier(mesh);
  classifier.classifyAll();
  history.commit(false);
  for (let v = 0; v < mesh.vertexCount; v++) {
    if (!facets.touches(v)) mesh.flags[v] &= ~Flag.Astray;
    else if (!mesh.is(v, Flag.Held)) closeGaps(mesh, v);
    // All that the grading and the cuts changed is recent.
    if (mesh.touched[v] >= 0) mesh.touched[v] = mesh.round;
  }
  for (const v of new Set(borders.flatMap(({ vertices }) => vertices))) mesh.touch(v);
  return classifier;
}
