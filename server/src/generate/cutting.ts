/**
 * Cuts a mesh along the model's patches, one after another, each only where it can still matter. Every cell ends on
 * one side of each, so the zones' logic says where it is, and creases arise where cuts meet.
 */
import { hasEnclosure, mayDependOn } from "../geometry/logic";
import type { Patch } from "../geometry/shape";
import type { Model } from "../model/model";
import { IntList, withRoom } from "../numerics/lists";
import { once } from "../numerics/once";
import { distanceBetween, interpolated, plus, times, type Triple, ZERO } from "../numerics/vectors";
import type { EditableMesh } from "../remesh/editableMesh";
import { kernel } from "../remesh/kernelHost";
import { SLOTS } from "../remesh/layout";
import { simplexOf } from "../remesh/shape";
import { afterCut, type CellState, FirstStates } from "./cellStates";
import { insertCorners } from "./corners";
import { type CutSite, SurfaceCut } from "./surfaceCut";
import type { VertexDistances } from "./vertexDistances";

export interface Cuts {
  readonly states: readonly CellState[];
  /** For each of the mesh's supports that a cut made, its patch; −1 for a seam that only the model has. */
  readonly patchOf: ReadonlyMap<number, number>;
}

/** A ball this many times as wide as a cell's section with a plane still holds it after its corners have slid in the plane. */
const ROOM_TO_SLIDE = 1.3;
/** So few blades make few pieces. Curved ones cut more surely in the smaller cells that whole planes leave. */
const FEW_BLADES = { flat: 4, curved: 10 };

/** The surfaces to cut along: the model's patches, then its seams. In 2D a contact is a corner, and needs no seam. */
function bladesOf({ patches, features, dimension, start }: Model): Pick<Patch, "surface" | "data" | "seam" | "flat">[] {
  // A seam is fitted to points that Newton's method found, and is no more exact than they are.
  const data = { precision: 1e-8 * start.spacing, resolution: 0, interpolated: false };
  return [
    ...patches,
    ...(dimension === 3 ? features.seams : []).map(({ surface }) => ({ surface, data, seam: true, flat: false })),
  ];
}

const ball = new Float64Array(4);

class Cutter {
  readonly states: CellState[] = [];
  readonly patchOf = new Map<number, number>();
  private readonly blades: ReturnType<typeof bladesOf>;
  /** For each blade, the cells that it may cut. Some have been replaced since they were listed. */
  private readonly listed: IntList[];
  /** By cell, the last call of `stillOpen` that met it. */
  private stamps = new Int32Array(0);
  private stamp = 0;

  constructor(
    private readonly mesh: EditableMesh,
    private readonly corners: ReadonlySet<number>,
  ) {
    this.blades = bladesOf(mesh.model);
    this.listed = this.blades.map(() => new IntList());
  }

  run(tick: () => void): void {
    const { blades } = this;
    new FirstStates(this.mesh, this.states, (s) => this.list(s)).giveAll(tick);
    // Planes cut exactly, and seams must be there before the patches that are tangent along them.
    const rank = (k: number): number => (blades[k].flat ? 0 : blades[k].seam ? 1 : 2);
    for (const k of [...blades.keys()].sort((j, k) => rank(j) - rank(k) || j - k)) {
      if (this.listed[k].length === 0) continue;
      tick();
      this.cut(k);
    }
  }

  private list(s: number): void {
    const { open } = this.states[this.mesh.cells.tags[s]];
    for (let i = 0; i < open.length; i++) this.listed[open[i]].push(s);
  }

  /** The listed cells that a blade may still cut, each once. */
  private stillOpen(k: number): Int32Array {
    const { tags, end } = this.mesh.cells;
    const stamps = (this.stamps = withRoom(this.stamps, end));
    const stamp = ++this.stamp;
    const list = this.listed[k];
    const { items } = list;
    /** By state: 1 where the blade is open, 2 where it is not, and 0 until that is asked. */
    const verdicts = new Uint8Array(this.states.length);
    let length = 0;
    for (let i = 0; i < list.length; i++) {
      const s = items[i];
      if (stamps[s] === stamp || tags[s] < 0) continue;
      stamps[s] = stamp;
      if ((verdicts[tags[s]] ||= this.states[tags[s]].open.includes(k) ? 1 : 2) === 1) items[length++] = s;
    }
    return items.subarray(0, (list.length = length));
  }

  private cut(k: number): void {
    const { mesh } = this;
    const { history } = mesh;
    const site: CutSite = {
      mesh,
      corners: this.corners,
      cells: () => this.stillOpen(k),
      commit: () => {
        for (let at = 0; at < history.mark; at++) {
          const s = kernel.addedCell(mesh.address, at);
          if (s >= 0) this.list(s);
        }
        history.commit();
      },
    };
    const cut = new SurfaceCut(site, this.blades[k]);
    if (mesh.dimension === 3 && this.blades[k].flat) this.spare(k, site.cells(), cut.distances);
    cut.run();
    this.record(k, site.cells(), cut.distances);
    this.listed[k] = new IntList();
  }

  /**
   * A cell inherits its blades from the start mesh's cell, so n planes near each other would make n³ pieces. Where a
   * plane only carries a bounded face, this spares the cells that it crosses far from that face.
   */
  private spare(k: number, concerned: Int32Array, distances: VertexDistances): void {
    const { mesh, states } = this;
    const without = once(
      (tag: number) => states.push({ ...states[tag], open: states[tag].open.filter((j) => j !== k) }) - 1,
    );
    const isBounded = once((tag: number) =>
      [states[tag].zoning, ...states[tag].imprints].some(({ claims }) =>
        claims.some(({ logic }) => hasEnclosure(logic)),
      ),
    );
    for (const s of concerned) {
      const { open, always, zoning, imprints } = states[mesh.cells.tags[s]];
      if (open.length <= FEW_BLADES.flat) continue;
      const few = FEW_BLADES[open.every((j) => this.blades[j].flat) ? "flat" : "curved"];
      if (open.length <= few || always.includes(k)) continue;
      // Only an enclosure's faces are bounded.
      if (!isBounded(mesh.cells.tags[s])) continue;
      const vertices = mesh.cells.verticesOf(s);
      const section = vertices.flatMap((a) => {
        const depth = distances.of(a);
        if (depth >= 0) return depth === 0 ? [mesh.target(a)] : [];
        const above = vertices.filter((b) => distances.of(b) > 0);
        return above.map((b) => interpolated(mesh.target(a), mesh.target(b), depth / (depth - distances.of(b))));
      });
      if (section.length < 3) continue;
      const centre = times(section.reduce<Triple>(plus, ZERO), 1 / section.length);
      const radius = ROOM_TO_SLIDE * Math.max(...section.map((point) => distanceBetween(point, centre)));
      if (
        ![zoning, ...imprints]
          .flatMap(({ claims }) => claims)
          .some(({ logic }) => mayDependOn(logic, k, centre, radius))
      )
        mesh.cells.tags[s] = without(mesh.cells.tags[s]);
    }
  }

  /** Settles each cell's side of a blade, and adds the facets between the sides. */
  private record(k: number, concerned: Int32Array, toBlade: VertexDistances): void {
    const { mesh } = this;
    const { cells, history } = mesh;
    const { surface, flat } = this.blades[k];
    const support = mesh.supports.push({ surface, flat }) - 1;
    this.patchOf.set(support, k < mesh.model.patches.length ? k : -1);
    const above = new Uint8Array(cells.end);
    const distances = toBlade.within(concerned);
    const { facets } = simplexOf(mesh);
    for (const s of this.settleSides(k, concerned, distances, above)) {
      const own = cells.verticesOf(s);
      for (const local of facets) {
        const a = own[local[0]];
        const b = own[local[1]];
        const c = own[local[local.length - 1]];
        if (distances[a] !== 0 || distances[b] !== 0 || distances[c] !== 0) continue;
        const other = cells.find(a, b, c, s);
        if (other >= 0 && above[other]) history.add(mesh.facets, [a, b, c], support);
      }
      history.commit(false);
    }
  }

  /** Marks the cells above a blade, and returns those below it that may have a facet on it. */
  private settleSides(k: number, concerned: Int32Array, distances: Float64Array, above: Uint8Array): number[] {
    const { mesh, states } = this;
    const { vertices, tags, corners } = mesh.cells;
    /** By state and side, 1 + the state that it becomes. */
    const learnt = new Int32Array(2 * states.length);
    const touching: number[] = [];
    for (let i = 0; i < concerned.length; i++) {
      const s = concerned[i];
      let depth = 0;
      let onCut = 0;
      for (let slot = SLOTS * s; slot < SLOTS * s + corners; slot++) {
        if (distances[vertices[slot]] === 0) onCut++;
        else if (depth === 0) depth = distances[vertices[slot]];
      }
      if (depth === 0) depth = this.blades[k].surface.value(mesh.ballOf(s, ball)[0], ball[1], ball[2]);
      const below = depth < 0 ? 1 : 0;
      above[s] = 1 - below;
      tags[s] = (learnt[2 * tags[s] + below] ||= states.push(afterCut(states[tags[s]], k, below === 1))) - 1;
      if (below === 1 && onCut >= mesh.dimension) touching.push(s);
    }
    return touching;
  }
}

/** Leaves every cut's facets in the mesh, and each cell's tag an index into the states. */
export function cutAlongPatches(mesh: EditableMesh, tick: () => void): Cuts {
  const cutter = new Cutter(mesh, insertCorners(mesh, mesh.model.features.corners));
  cutter.run(tick);
  return cutter;
}
