/** Meshes a solid from its own triangles: remeshes them, fills them with Delaunay tets, and adds a grid's vertices. */
import { TET } from "../../fem/cells";
import type { Triangulation } from "../../geometry/data/solid/triangulation";
import { footOn } from "../../geometry/projection";
import { isFlat, regionIn } from "../../model/entities";
import { coincidence, roundOff } from "../../model/model";
import { INSIDE, OUTSIDE } from "../../model/zones";
import { BoxTree, pointBoxes } from "../../numerics/boxTree";
import { distanceBetween } from "../../numerics/vectors";
import type { Classifier } from "../../remesh/classify";
import type { EditableMesh } from "../../remesh/editableMesh";
import { NEAR_ENOUGH } from "../../remesh/envelope";
import { worstStraight } from "../../remesh/shape";
import { gradeToSizes } from "../loading";
import { Delaunay } from "./delaunay";
import { loadFacets } from "./loadFacets";
import { recoverFacets } from "./recovery";
import { SurfaceEditor } from "./surfaceEditor";
import { SurfaceRemesher } from "./surfaceRemesher";

/** The tag of the tets that are not to be meshed. The others have their zone. */
const BEYOND = 2;
/** A vertex of the grid is taken if it is this share of the size away from the surface. */
const CLEARANCE = 0.45;
/** A tet below this quality, with two facets on one face, only lies on that face. */
const SLIVER = 0.25;

/** Where a vertex belongs, if it is not there: on its smooth face, on its crease, or on the planes of its corner. */
function placeOf(mesh: EditableMesh, v: number): Float64Array | undefined {
  const { facets, supports, model } = mesh;
  if (!facets.touches(v)) return undefined;
  const own = [...new Set(facets.star(v).map((f) => supports[facets.tags[f]].surface))];
  const isCorner = mesh.entityDimensions[v] === 0;
  const foot = footOn(isCorner ? own.filter(isFlat) : mesh.carriers(v), mesh.point(v), mesh.sizes[v]);
  const gap = foot ? distanceBetween(foot, mesh.point(v)) : 0;
  const slack = 10 * coincidence(model, model.patches[0], mesh.sizes[v]);
  return gap <= roundOff(model) || (isCorner && gap > slack) ? undefined : foot;
}

/** Takes a vertex to its place if its cells allow. If not, and it is far from there, that is left to the remesher. */
function settle(editor: SurfaceEditor, v: number): void {
  const { mesh } = editor;
  const place = placeOf(mesh, v);
  if (!place) return;
  const gap = distanceBetween(place, mesh.point(v));
  const before = worstStraight(mesh, v);
  mesh.history.move(v, place);
  const fits = worstStraight(mesh, v) > before / 2;
  mesh.history.rollBack(0);
  if (fits && editor.arrive(v, place)) return;
  if (gap > NEAR_ENOUGH * editor.toleranceAt(v)) mesh.setTarget(v, place);
}

/** Tags each tet by the facets that lie between it and the frame. */
function tagZones({ facets, supports, model }: EditableMesh, delaunay: Delaunay): void {
  const { cells } = delaunay;
  const around = model.zones[OUTSIDE].kept ? BEYOND : OUTSIDE;
  const front = [cells.star(delaunay.frame[0])[0]];
  const seen = new Uint8Array(cells.end);
  [cells.tags[front[0]], seen[front[0]]] = [around, 1];
  for (const s of front) {
    for (let k = 0; k < 4; k++) {
      const next = delaunay.across(s, k);
      if (next < 0 || seen[next]) continue;
      const [a, b, c] = cells.verticesOf(s).toSpliced(k, 1);
      const f = facets.find(a, b, c);
      const beyond = f < 0 ? cells.tags[s] : supports[facets.tags[f]].face ? INSIDE : BEYOND;
      [cells.tags[next], seen[next]] = [f >= 0 && cells.tags[s] === beyond ? OUTSIDE : beyond, 1];
      front.push(next);
    }
  }
}

/** Flips the surface past the slivers that lie on it, and so hands them to the zone on its other side. */
function peelSlivers(editor: SurfaceEditor, delaunay: Delaunay, isKept: (s: number) => boolean): void {
  const [{ facets }, { cells }] = [editor.mesh, delaunay];
  for (const s of cells.all()) {
    if (!isKept(s) || delaunay.quality(cells.verticesOf(s)) > SLIVER) continue;
    const own = cells.verticesOf(s);
    for (const [i, j] of TET.edges) {
      const apexes = facets.joins(own[i], own[j]) ? editor.apexes(own[i], own[j]) : undefined;
      if (!apexes?.every((v) => own.includes(v)) || !editor.flip(own[i], own[j], apexes)) continue;
      cells.tags[s] = cells.tags[delaunay.across(s, own.indexOf(apexes[0]))];
      break;
    }
  }
}

function addInnerVertices(
  mesh: EditableMesh,
  grid: EditableMesh,
  delaunay: Delaunay,
  isKept: (s: number) => boolean,
  tick: () => void,
): void {
  const { model, history } = mesh;
  const inner = Array.from({ length: grid.vertexCount }, (_, v) => v).filter((v) => {
    const [x, y, z] = grid.point(v);
    if (grid.facets.touches(v)) return false;
    const depth = model.shape.levelSet.value(x, y, z);
    return model.zones[depth < 0 ? INSIDE : OUTSIDE].kept && Math.abs(depth) > CLEARANCE * grid.sizes[v];
  });
  new BoxTree(pointBoxes(inner.map((v) => grid.point(v)))).items.forEach((item, i) => {
    if (i % 1024 === 0) tick();
    const [own, v] = [inner[item], mesh.addVertex(grid.point(inner[item]))];
    [mesh.shortest[v], mesh.longest[v], mesh.sizes[v]] = [grid.shortest[own], grid.longest[own], grid.sizes[own]];
    const holder = delaunay.locate(v);
    if (holder >= 0 && isKept(holder) && delaunay.insert(v, holder)) history.commit(false);
    else history.rollBack(0);
  });
}

/**
 * `grid` is the start mesh, which this grades. Gives nothing where the surface cannot be recovered, as where it crosses
 * itself, and throws `TooManyElements` rather than make far more than `limit` cells.
 */
export function fillFacets(
  grid: EditableMesh,
  triangulation: Triangulation,
  limit: number,
  tick: () => void,
): { mesh: EditableMesh; classifier: Classifier } | undefined {
  const { mesh, classifier } = loadFacets(grid, triangulation);
  const { facets, model, history } = mesh;
  const editor = new SurfaceEditor(mesh, classifier);
  new SurfaceRemesher(editor, facets.count + limit, tick).run();
  for (let v = 0; v < mesh.vertexCount; v++) editor.arrive(v, placeOf(mesh, v));
  const delaunay = new Delaunay(mesh);
  if (!recoverFacets(editor, delaunay, tick)) return undefined;

  tagZones(mesh, delaunay);
  const { cells } = delaunay;
  const isKept = (s: number): boolean => cells.tags[s] !== BEYOND && model.zones[cells.tags[s]].kept;
  peelSlivers(editor, delaunay, isKept);
  grid.sizeField = mesh.sizeField;
  for (let v = 0; v < grid.vertexCount; v++) grid.resize(v);
  gradeToSizes(grid, grid.cells.count + 2 * limit, tick);
  addInnerVertices(mesh, grid, delaunay, isKept, tick);
  for (const s of cells.all())
    if (isKept(s)) history.add(mesh.cells, cells.verticesOf(s), regionIn(model, 0, cells.tags[s]));
  history.commit(false);
  for (let v = 0; v < mesh.vertexCount; v++) settle(editor, v);
  mesh.touched.fill(mesh.round);
  return { mesh, classifier };
}
