/** After the cuts: trims the zones that are not kept, and classifies what is left on the model. */
import { footOn } from "../geometry/projection";
import { carriersAt, isFlat, regionIn } from "../model/entities";
import { coincidence } from "../model/model";
import { distanceBetween } from "../numerics/vectors";
import { Classifier } from "../remesh/classify";
import type { EditableMesh } from "../remesh/editableMesh";
import { Flag, SLOTS } from "../remesh/layout";
import { worstStraight } from "../remesh/shape";
import { type Border, bordersOf } from "./borders";
import { zonesOfCells } from "./cellZones";
import type { Cuts } from "./cutting";
import { divideSides, supportsOf } from "./modelFaces";

/**
 * The cuts count a vertex as on a surface within that surface's precision. This puts it there exactly, and
 * takes one on a file's facets to their smooth face.
 */
function closeGaps(mesh: EditableMesh, v: number): void {
  const { model } = mesh;
  const target = mesh.target(v);
  const own = mesh.supportsAt(v);
  let room = 0;
  let slack = 0;
  for (const { face } of own) {
    room = Math.max(room, face?.promise?.tolerance ?? 0);
    slack = Math.max(
      slack,
      10 * coincidence(model, face?.patch === undefined ? {} : model.patches[face.patch], mesh.sizes[v]),
    );
  }
  const carriers =
    mesh.entityDimensions[v] > 0
      ? mesh.carriers(v)
      : carriersAt(
          model,
          own.map((support) => support.face ?? support),
          target,
          0,
        ).filter((surface) => room > 0 || isFlat(surface));
  const foot = footOn(carriers, target, mesh.sizes[v]);
  const moved = foot ? distanceBetween(foot, target) : 0;
  if (!foot || moved > (mesh.entityDimensions[v] > 0 && carriers.length === 1 ? Infinity : slack + 2 * room)) return;
  // A step of the size of rounding is taken at once, so that rounding does not decide which vertices are astray.
  const { mark } = mesh.history;
  if (moved <= slack && !mesh.is(v, Flag.Astray)) mesh.history.move(v, foot);
  if (mesh.history.mark > mark && worstStraight(mesh, v) > 0) return mesh.history.commit(false);
  mesh.history.rollBack(mark);
  mesh.setTarget(v, foot);
}

/** Makes each cell's tag its region, and drops those that are not kept. That is never taken back, so it needs no record. */
function trimCells({ cells, model, vertexCount }: EditableMesh, { states }: Cuts, zones: Int32Array): void {
  for (let s = 0; s < cells.end; s++) {
    if (cells.tags[s] < 0) continue;
    cells.tags[s] = model.zones[zones[s]].kept ? regionIn(model, states[cells.tags[s]].region, zones[s]) : -1;
  }
  cells.pack(vertexCount);
}

/** Drops the facets that the cuts made, those that borders replace, and those that have no cell left. */
function trimFacets({ cells, facets, supports }: EditableMesh, cuts: Cuts, borders: readonly Border[]): void {
  const isCut = Uint8Array.from(supports, (_, tag) => Number(cuts.patchOf.has(tag)));
  for (const { vertices } of borders)
    for (const f of facets.star(vertices[0], vertices[1], vertices[2])) facets.drop(f);
  for (let f = 0; f < facets.end; f++) {
    if (facets.tags[f] < 0) continue;
    const { vertices, corners } = facets;
    if (
      isCut[facets.tags[f]] ||
      cells.find(vertices[SLOTS * f], vertices[SLOTS * f + 1], vertices[SLOTS * f + corners - 1]) < 0
    )
      facets.drop(f);
  }
}

function settleVertices(mesh: EditableMesh, borders: readonly Border[]): void {
  for (let v = 0; v < mesh.vertexCount; v++) {
    if (!mesh.facets.touches(v)) mesh.flags[v] &= ~Flag.Astray;
    else if (!mesh.is(v, Flag.Held)) closeGaps(mesh, v);
    // All that the grading and the cuts changed is recent.
    if (mesh.touched[v] >= 0) mesh.touched[v] = mesh.round;
  }
  const met = new Uint8Array(mesh.vertexCount);
  for (const { vertices } of borders) {
    for (const v of vertices) {
      if (!met[v]) mesh.touch(v);
      met[v] = 1;
    }
  }
}

/** Leaves only the facets between zones and those of the start mesh, and makes each cell's tag its region. */
export function trimAndClassify(mesh: EditableMesh, cuts: Cuts): Classifier {
  const { facets, history, model } = mesh;
  const zones = zonesOfCells(mesh, cuts);
  const borders = bordersOf(mesh, cuts, zones);
  const supports = supportsOf(mesh, borders);
  divideSides(mesh, cuts, (s) => model.zones[zones[s]].kept);
  trimCells(mesh, cuts, zones);
  trimFacets(mesh, cuts, borders);
  borders.forEach(({ vertices: own }, f) => facets.add(own[0], own[1], own[2] ?? -1, -1, supports[f]));
  const classifier = new Classifier(mesh);
  classifier.classifyAll();
  history.commit(false);
  settleVertices(mesh, borders);
  return classifier;
}
