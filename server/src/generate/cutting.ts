/**
 * Cuts a mesh along the model's patches, one after another, each only where it can still matter. Every cell ends on
 * one side of each, so the zones' logic says where it is, and creases arise where cuts meet. remesh/kernel/cutting
 * makes each cut.
 */
import { hasEnclosure, mayDependOn } from "../geometry/logic";
import type { Patch } from "../geometry/shape";
import { SHALLOW } from "../model/entities";
import { coincidence, COINCIDENT, type Model } from "../model/model";
import { IntList } from "../numerics/lists";
import { once } from "../numerics/once";
import { distanceBetween, interpolated, plus, times, type Triple, ZERO } from "../numerics/vectors";
import { bytesIn, fillBuffer, intsIn } from "../remesh/buffers";
import type { EditableMesh } from "../remesh/editableMesh";
import { kernel } from "../remesh/kernelHost";
import { Buffered } from "../remesh/layout";
import { afterCut, type CellState, FirstStates } from "./cellStates";
import { insertCorners } from "./corners";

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

class Cutter {
  readonly states: CellState[] = [];
  readonly patchOf = new Map<number, number>();
  private readonly blades: ReturnType<typeof bladesOf>;
  /** For each blade, the cells that it may cut. Some have been replaced since they were listed. */
  private readonly listed: IntList[];

  constructor(private readonly mesh: EditableMesh) {
    this.blades = bladesOf(mesh.model);
    this.listed = this.blades.map(() => new IntList());
  }

  run(tick: () => void): void {
    const { blades } = this;
    new FirstStates(this.mesh, this.states, (s) => this.list(s, this.mesh.cells.tags[s])).giveAll(tick);
    // Planes cut exactly, and seams must be there before the patches that are tangent along them.
    const rank = (k: number): number => (blades[k].flat ? 0 : blades[k].seam ? 1 : 2);
    for (const k of [...blades.keys()].sort((j, k) => rank(j) - rank(k) || j - k)) {
      if (this.listed[k].length === 0) continue;
      tick();
      this.cut(k);
    }
  }

  private list(s: number, state: number): void {
    const { open } = this.states[state];
    for (let i = 0; i < open.length; i++) this.listed[open[i]].push(s);
  }

  /** Tells the kernel in which of the concerned cells' states a blade is open, and returns the most blades that one has. */
  private open(k: number): number {
    const { mesh, states } = this;
    const [isOpen, asked] = [new Uint8Array(states.length), new Uint8Array(states.length)];
    const { tags } = mesh.cells;
    const concerned = intsIn(mesh, Buffered.Concerned);
    let most = 0;
    for (let i = 0; i < concerned.length; i++) {
      const state = tags[concerned[i]];
      if (state < 0 || asked[state]) continue;
      asked[state] = 1;
      isOpen[state] = Number(states[state].open.includes(k));
      most = Math.max(most, states[state].open.length);
    }
    fillBuffer(mesh, Buffered.OpenStates, isOpen);
    return most;
  }

  private cut(k: number): void {
    const { mesh, listed } = this;
    const { address, model } = mesh;
    const { surface, flat } = this.blades[k];
    const support = mesh.supports.push({ surface, flat }) - 1;
    this.patchOf.set(support, k < model.patches.length ? k : -1);
    kernel.beginCut(address, support, COINCIDENT, coincidence(model, this.blades[k], 0), SHALLOW);
    fillBuffer(mesh, Buffered.Concerned, listed[k].items.subarray(0, listed[k].length));
    if (this.open(k) > FEW_BLADES.flat && mesh.dimension === 3 && flat) {
      kernel.dropUnconcerned(address);
      this.spare(k, intsIn(mesh, Buffered.Concerned));
      this.open(k);
    }
    kernel.cut(address, support, model.start.spacing);
    this.listAll(intsIn(mesh, Buffered.Made));
    this.settleSides(k, intsIn(mesh, Buffered.Concerned), bytesIn(mesh, Buffered.Sides));
    listed[k] = new IntList();
  }

  private listAll(made: Int32Array): void {
    for (let at = 0; at < made.length; at += 2) this.list(made[at], made[at + 1]);
  }

  /**
   * A cell inherits its blades from the start mesh's cell, so n planes near each other would make n³ pieces. Where a
   * plane only carries a bounded face, this spares the cells that it crosses far from that face.
   */
  private spare(k: number, concerned: Int32Array): void {
    const { mesh, states } = this;
    const distanceOf = (v: number): number => kernel.distanceToBlade(mesh.address, v);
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
        const depth = distanceOf(a);
        if (depth >= 0) return depth === 0 ? [mesh.target(a)] : [];
        const above = vertices.filter((b) => distanceOf(b) > 0);
        return above.map((b) => interpolated(mesh.target(a), mesh.target(b), depth / (depth - distanceOf(b))));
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

  /** Gives each cell that a blade has cut the state of its side. */
  private settleSides(k: number, concerned: Int32Array, above: Uint8Array): void {
    const { states } = this;
    const { tags } = this.mesh.cells;
    /** By state and side, 1 + the state that it becomes. */
    const learnt = new Int32Array(2 * states.length);
    for (let i = 0; i < concerned.length; i++) {
      const s = concerned[i];
      tags[s] = (learnt[2 * tags[s] + above[s]] ||= states.push(afterCut(states[tags[s]], k, above[s] === 0))) - 1;
    }
  }
}

/** Leaves every cut's facets in the mesh, and each cell's tag an index into the states. */
export function cutAlongPatches(mesh: EditableMesh, tick: () => void): Cuts {
  const corners = insertCorners(mesh, mesh.model.features.corners);
  mesh.chosen.fill(0, 0, mesh.vertexCount);
  for (const v of corners) mesh.chosen[v] = 1;
  const cutter = new Cutter(mesh);
  cutter.run(tick);
  return cutter;
}
