/** Moves the fronts out to their heights in step, while the remesher clears the cells ahead of them. */
import { footOn } from "../../geometry/projection";
import { PlacedError } from "../../geometry/source";
import { minus, stepped } from "../../numerics/vectors";
import type { EditableMesh } from "../../remesh/editableMesh";
import type { Editor } from "../../remesh/editor";
import { FOLLOWS_SURFACE, type Invariant, keepsQuality } from "../../remesh/invariants";
import { Flag } from "../../remesh/layout";
import type { Scheduler } from "../../remesh/scheduler";
import type { Fronts, Ray } from "./fronts";
import { levelHeights, pointAlong } from "./heights";

/** A step is at most this share of the edges at a vertex. */
const STEP = 0.35;
const ADVANCING = [keepsQuality(0.6, 0.2)];
/** The cells ahead of a front that can be pushed no further keep about this quality. */
const CRAMPED = { 2: 0.2, 3: 0.12 };
/** The fronts stop where they are after so many rounds without a step that counts. */
const PATIENCE = 4;

class Inflation {
  /** The height that each ray has reached. */
  readonly reached = new Map<Ray, number>();
  private readonly mesh: EditableMesh;

  constructor(private readonly editor: Editor) {
    this.mesh = editor.mesh;
  }

  moveTo(ray: Ray, height: number, invariants: readonly Invariant[] = []): boolean {
    const { history } = this.mesh;
    history.move(ray.vertex, pointAlong(this.mesh, ray, height));
    if (!this.editor.keeps(0, invariants)) return false;
    history.commit();
    this.reached.set(ray, height);
    return true;
  }

  /** Moves a ray's neighbours ahead of it, or takes away those that cannot go. */
  private clear(ray: Ray, to: Float64Array): void {
    const { mesh, editor } = this;
    const { cells, history } = mesh;
    const push = minus(to, mesh.point(ray.vertex));
    for (const v of cells.link(cells.star(ray.vertex), ray.vertex)) {
      if (mesh.is(v, Flag.Held) || mesh.entityDimensions[v] === 0 || !cells.touches(v)) continue;
      const foot = footOn(mesh.carriers(v), stepped(mesh.point(v), push, 1), mesh.sizes[v]);
      if (foot) history.move(v, foot);
      if (!foot || !editor.keeps(0, [...ADVANCING, FOLLOWS_SURFACE])) {
        const least = Math.min(CRAMPED[mesh.dimension], cells.least(cells.star(v)));
        cells.link(cells.star(v), v).some((u) => editor.collapseEdge(v, u, least, Infinity));
      }
      history.commit();
    }
  }

  /** Takes a ray towards a height, and returns the share of its whole height that it gained. */
  advance(ray: Ray, height: number): number {
    const { mesh } = this;
    const from = this.reached.get(ray) ?? 0;
    if (from >= height) return 0;
    const invariants = [keepsQuality(from === 0 ? 0.5 : 0.97, CRAMPED[mesh.dimension])];
    if (!this.moveTo(ray, height, ADVANCING.concat(invariants))) {
      this.clear(ray, pointAlong(mesh, ray, height));
      [1, 0.5, 0.2, 0.05, 1e-2, 1e-3].some((share) => this.moveTo(ray, from + share * (height - from), invariants));
    }
    mesh.touch(ray.vertex);
    return ((this.reached.get(ray) ?? 0) - from) / ray.height;
  }
}

/** Each ray ends with the height that it reached. */
export function inflate(scheduler: Scheduler, fronts: Fronts, copies: readonly (readonly Ray[])[]): void {
  const { mesh, editor } = scheduler;
  const inflation = new Inflation(editor);
  let steps = 1;
  for (const { rays, normals } of fronts.columns)
    if (normals) steps = Math.max(steps, rays[0].height / (STEP * mesh.length(rays[0].footing, rays[1].footing)));
  steps = Math.ceil(Math.min(steps, 30));
  for (let round = 1, idle = 0; idle < PATIENCE && round < 3 * steps + 30; round++) {
    const gains = fronts.rays.map((ray) => inflation.advance(ray, ray.height * Math.min(1, round / steps)));
    if (fronts.rays.every((ray) => inflation.reached.get(ray) === ray.height)) return;
    idle = gains.some((gain) => gain > 0.02 / steps) ? 0 : idle + 1;
    scheduler.relax();
  }
  for (const ray of fronts.rays) {
    ray.height = inflation.reached.get(ray) ?? 0;
    if (ray.height > 0) continue;
    const message =
      "No layer can grow at {place}, where the cells are too thin to give way. Try smaller elements there, or leave that face out of the layer.";
    throw new PlacedError("layers-blocked", message, mesh.point(ray.footing), ray.rule.span);
  }
  // The rays around one that was stopped come back to it.
  levelHeights(mesh, fronts, copies);
  for (let pass = 0; pass < 4; pass++) {
    for (const ray of fronts.rays) if (inflation.reached.get(ray)! > ray.height) inflation.moveTo(ray, ray.height);
  }
  for (const ray of fronts.rays) ray.height = inflation.reached.get(ray)!;
}
