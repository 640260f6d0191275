/** What is done to a copy of the remeshed simplices before they are curved: layers, periodic sides, rows of quads, or thinning. */
import { fanSites } from "../generate/layers/fans";
import { crampedPlaces, growLayers, type Grown, wallsOf } from "../generate/layers/growing";
import type { Walls } from "../generate/layers/walls";
import { zonedRegions } from "../generate/marking";
import { spaceChains, type Spacing2D } from "../generate/paving/chains";
import { cleanUp } from "../generate/paving/cleanup";
import { CrossField } from "../generate/paving/crossField";
import { matchTriangles } from "../generate/paving/matching";
import { packPoints } from "../generate/paving/packing";
import { Polygons, poorPolygons } from "../generate/paving/polygons";
import { matchSides, matchSizes } from "../generate/periodic/matching";
import { matchRims } from "../generate/periodic/rims";
import { pairedSides } from "../generate/periodic/sides";
import { type Additions, type Groups, unload } from "../generate/unloading";
import type { EditableMesh } from "../remesh/editableMesh";
import type { Scheduler } from "../remesh/scheduler";
import { thinOut } from "../remesh/thinning";
import type { SizeSource } from "../sizing/sizeField";
import type { Asked, Job } from "./job";

export interface Tailored extends Additions {
  readonly mesh: EditableMesh;
  readonly layers?: Grown;
}

/** The widest sector of a fan, in the finished mesh. */
const SECTOR = Math.PI / 4;

/** How often it is tried, each time among smaller cells where a gap was too narrow for them. */
const MOST_TRIES = 3;

export function groupsOf({ model, settings }: Job): Groups {
  return { regions: zonedRegions(model, settings.mark), faces: model.start.mesh.faceGroups };
}

export interface Cut {
  /** The elements will be divided by this. */
  readonly scale: number;
  /** Whether triangles are to be laid in rows and paired. */
  readonly paved: boolean;
  readonly limit: number;
}

function wallsIn(job: Job, asked: Asked, mesh: EditableMesh): Walls {
  return wallsOf(mesh, job.settings.layers.length > 0 ? asked.walls(unload(mesh, groupsOf(job))) : []);
}

/** A fan's edges are about as long as its layers are thick, and the cells around it must come down to that. */
function refineForFans(job: Job, asked: Asked, scheduler: Scheduler, scale: number): void {
  const { mesh } = scheduler;
  const sources = fanSites(mesh, wallsIn(job, asked, mesh))
    .map(({ point, size }) => ({ point, size: scale * size }))
    .filter(({ point, size }) => size < 0.8 * mesh.sizeField.at(point, scale * job.model.start.spacing));
  if (sources.length > 0) scheduler.refine(mesh.sizeField.with(sources));
}

/** Also gives the places where smaller cells would have done better. */
function tailorOnce(
  job: Job,
  asked: Asked,
  scheduler: Scheduler,
  { scale, paved, limit }: Cut,
): [Tailored, SizeSource[]] {
  const { mesh, editor } = scheduler;
  const periodic = job.model.periods.length > 0;
  const sizeAt: Spacing2D = (point) => mesh.sizeField.at(point, scale * job.model.start.spacing);
  // Each stage ends with the remesher, which may undo the even spacing that the next one is to freeze.
  const respace = (): void => (paved ? spaceChains(editor, sizeAt) : undefined);
  let layers: Grown | undefined;
  if (job.settings.layers.length > 0) {
    respace();
    if (periodic) matchRims(editor, pairedSides(mesh));
    const walls = wallsIn(job, asked, mesh);
    // All the walls of a sweep may be levels.
    if (walls.size > 0) layers = growLayers(scheduler, walls, scale * SECTOR);
  }
  if (periodic) {
    respace();
    matchSides(scheduler);
  }
  const cramped = layers ? crampedPlaces(mesh, layers) : [];
  if (!paved) return [{ mesh, layers }, cramped];
  respace();
  const field = new CrossField(mesh, sizeAt);
  packPoints(editor, field, sizeAt, limit);
  const polygons = new Polygons(mesh, matchTriangles(mesh, field));
  cleanUp(polygons, sizeAt);
  return [{ mesh, layers, polygons }, [...cramped, ...(job.model.tolerances ? poorPolygons(polygons) : [])]];
}

export function tailor(job: Job, asked: Asked, original: Scheduler, cut: Cut): Tailored {
  const { model, settings } = job;
  const { mesh } = original;
  if (settings.layers.length + model.periods.length === 0 && !cut.paved) {
    if (!settings.oneOrder || !model.start.grid || cut.scale > 1) return { mesh };
    const thinned = original.fork();
    thinOut(thinned);
    return { mesh: thinned.mesh };
  }
  if (model.dimension === 2) refineForFans(job, asked, original, cut.scale);
  for (let tries = 1; ; tries++) {
    if (model.periods.length > 0) matchSizes(original);
    const [tailored, sources] = tailorOnce(job, asked, original.fork(), cut);
    const isAffordable = mesh.cells.count + 10 * mesh.dimension * sources.length < cut.limit / 4;
    if (sources.length === 0 || tries === MOST_TRIES || !isAffordable) return tailored;
    original.refine(mesh.sizeField.with(sources));
  }
}
