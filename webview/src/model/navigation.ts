/** Taking the camera to a shape, a subset, an element or a point, and uncovering it. */
import type { Point } from "../../../server/src/protocol";
import { lattice } from "../drawing/patch";
import { axesOf, fitted, type Attitude } from "./camera";
import { cutExposing } from "./cut";
import type { Mesh } from "./mesh";
import { filteredElements, showsGroupsOnly } from "./selection";
import type { Frame, Mark, Session } from "./session";
import { slotsOfShapes } from "./shapes";
import { elementsOf, slotsOfGroup, withHidden, type Subset } from "./subsets";
import { boundsOf, clamp, contains, cross, diagonal, distance, dot, middle, plus } from "./vector";
import { UNFILTERED, type ColourMode } from "./view";

/** A framed part fills this share of the view, so that its surroundings show. */
const FILL = 0.6;
/** The view of one element spans this many of its diagonals. */
const ELEMENT_SPAN = 4.5;

/** The numbers of a facet's nodes. In 2D the facet is a side of its element's one patch. */
function facetNodes(mesh: Mesh, slot: number): number[] {
  const e = mesh.slotElements[slot];
  const { patches, order } = mesh.kind(e);
  const facet = slot - mesh.slotStart[e];
  const own =
    mesh.dimension === 3
      ? patches[facet].nodes
      : lattice(patches[0].sides, order).sides[facet].map((k) => patches[0].nodes[k]);
  return own.map((node) => mesh.nodeStart[e] + node);
}

function look(session: Session, frame: Frame, points: readonly number[], attitude: Attitude): void {
  const { mesh, viewport } = frame;
  const [camera, whole] = [points, mesh.nodes].map((each) =>
    fitted(each, mesh.dimension, mesh.centre, attitude, viewport),
  );
  session.unmark();
  session.aim(frame, { ...camera, span: Math.max(camera.span, Math.min(camera.span / FILL, whole.span)) });
}

/** The attitude as it is, or its opposite if the facets form a sheet that faces away from the eye. */
function facing(mesh: Mesh, slots: readonly number[], attitude: Attitude): Attitude {
  let [sum, area]: [Point, number] = [[0, 0, 0], 0];
  for (const slot of slots) {
    const nodes = facetNodes(mesh, slot);
    const { order } = mesh.kind(mesh.slotElements[slot]);
    const [a, b, c] = [0, order, nodes.length - 1 - (mesh.patch(slot).sides === 4 ? order : 0)].map((k) =>
      mesh.node(nodes[k]),
    );
    const normal = cross(plus(b, a, -1), plus(c, a, -1));
    sum = plus(sum, normal);
    area += Math.hypot(...normal);
  }
  const away = Math.hypot(...sum) > area / 2 && dot(sum, axesOf(attitude)[2]) < 0;
  return away ? { yaw: attitude.yaw + Math.PI, pitch: -attitude.pitch } : attitude;
}

function frameFacets(session: Session, slots: readonly number[]): void {
  const frame = session.frame()!;
  const { mesh, view, cut, bounds } = frame;
  const d = mesh.dimension;
  const points = slots.flatMap((slot) =>
    facetNodes(mesh, slot).flatMap((i) => [...mesh.nodes.subarray(d * i, d * i + d)]),
  );
  if (d === 2) return look(session, frame, points, frame.camera);

  const attitude = facing(mesh, slots, frame.camera);
  const box = boundsOf(points, 3, mesh.centre);
  const drawn = new Set(frame.slots);
  const isDrawn = slots.some((slot) => drawn.has(slot));
  const cavity = mesh.cavities.find((each) => contains(each, middle(box)) && diagonal(box) < 1.5 * diagonal(each));
  const enclosed = cavity !== undefined || slots.every((slot) => mesh.neighbours[slot] >= 0);
  if (enclosed && !showsGroupsOnly(mesh, view.hiddenGroups)) {
    session.choose({ cut: cutExposing(middle(cavity ?? box), axesOf(attitude)[2], bounds, true) });
  } else if (!isDrawn) session.choose({ cut: { ...cut, on: false } });
  look(session, frame, points, attitude);
}

function nearestElement(mesh: Mesh, elements: readonly number[], point: Point): number {
  const gaps = elements.map((e) => distance(mesh.centroid(e), point));
  return elements[gaps.reduce((best, gap, i) => (gap < gaps[best] ? i : best), 0)];
}

export function frameSubset(session: Session, subset: Subset): void {
  session.choose(withHidden(session.view, subset, false));
  const frame = session.frame()!;
  const { mesh, camera, bounds } = frame;
  if (subset.kind === "group") return frameFacets(session, slotsOfGroup(mesh, subset.name));
  const elements = elementsOf(mesh, subset);
  const points = mesh.nodesOf(elements);
  const own = new Set(elements);
  if (mesh.dimension === 3 && !frame.slots.some((slot) => own.has(mesh.slotElements[slot]))) {
    const central = nearestElement(mesh, elements, middle(boundsOf(points, 3, mesh.centre)));
    session.choose({ cut: cutExposing(mesh.centroid(central), axesOf(camera)[2], bounds, subset.kind === "region") });
  }
  look(session, frame, points, camera);
}

/** Frames the shape at the text's cursor, if any facet is fitted to it. */
export function frameShape(session: Session, { mesh, highlight }: Frame): void {
  const slots = slotsOfShapes(mesh, highlight);
  if (slots.length > 0) frameFacets(session, slots);
  else session.hint = "Put the cursor on a shape in the text that the mesh has facets on.";
}

/** Marks an element, uncovers it and moves close. */
export function goToElement(session: Session, frame: Frame, mark: Mark): void {
  const { mesh, view, camera, bounds } = frame;
  const { element } = mark;
  const passes = filteredElements(mesh, view.hiddenRegions, view.hiddenOrders, view.qualityBins)[element];
  if (!passes || showsGroupsOnly(mesh, view.hiddenGroups)) session.choose(UNFILTERED);
  if (mesh.dimension === 3)
    session.choose({ cut: cutExposing(mesh.centroid(element), axesOf(camera)[2], bounds, false) });
  const own = mesh.elementBounds(element);
  const span = Math.min(ELEMENT_SPAN * diagonal(own), 1.2 * diagonal(bounds));
  session.aim(frame, { ...camera, target: mark.place ?? middle(own), span });
  session.mark(frame, mark);
}

/** Goes to where the mesh misses the geometry. */
export function goToMiss(session: Session, { scene }: Frame): void {
  const place = scene.summary?.missed?.place;
  if (!place) return;
  session.goToStage(scene, scene.last);
  const frame = session.frame()!;
  const all = [...frame.mesh.regions.keys()];
  const fittedOnes = all.filter((e) => frame.mesh.errors[e] >= 0);
  goToElement(session, frame, {
    element: nearestElement(frame.mesh, fittedOnes.length > 0 ? fittedOnes : all, place),
    place,
  });
}

/** The elements, worst first: by fit error or distance where that is the colour, and otherwise by quality. */
export function worstFirst(mesh: Mesh, colour: ColourMode): number[] {
  const all = [...mesh.regions.keys()];
  const values = colour === "error" ? mesh.errors : colour === "distance" ? mesh.distances : [];
  const judged = all.filter((e) => values[e] >= 0);
  if (judged.length > 0) return judged.sort((a, b) => values[b] - values[a]);
  return all.sort((a, b) => mesh.quality[a] - mesh.quality[b]);
}

/** Goes to the worst element, or from one of the worst to the next (1) or the previous (−1). */
export function stepThroughWorst(session: Session, frame: Frame, step: number): void {
  const { mesh, view, marked } = frame;
  const order = worstFirst(mesh, view.colour);
  const continues = marked?.rank !== undefined && order[marked.rank] === marked.element;
  const rank = continues ? clamp(marked.rank + step, 0, order.length - 1) : 0;
  goToElement(session, frame, { element: order[rank], rank });
}
