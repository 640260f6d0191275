/**
 * Cuts a mesh along the model's patches, one after another, each only where it can still matter. Every cell ends on
 * one side of each, so the zones' logic says where it is, and creases arise where cuts meet.
 */
import { hasEnclosure, mayDependOn, onSide, type Verdict } from "../geometry/logic";
import { gapTo } from "../geometry/projection";
import type { Patch } from "../geometry/shape";
import { type Model, zoneClearAround, zoningAround } from "../model/model";
import { narrowed, openPatches, type Zoning } from "../model/zones";
import { IntList, withRoom } from "../numerics/lists";
import { once } from "../numerics/once";
import { distanceBetween, interpolated, plus, times, type Triple, ZERO } from "../numerics/vectors";
import { SLOTS } from "../remesh/complex";
import type { EditableMesh } from "../remesh/editableMesh";
import { RECORD, Step } from "../remesh/history";
import { simplexOf } from "../remesh/repair";
import { insertCorners } from "./corners";
import { type CutSite, SurfaceCut } from "./surfaceCut";

/** What is known of a cell while its tag is an index to it. */
export interface CellState {
  /** Its region in the start mesh. */
  readonly region: number;
  readonly zoning: Zoning;
  /** The blades that have yet to cut it. */
  readonly open: readonly number[];
  /** Those among them that cut even where the zone no longer depends on them. */
  readonly always: readonly number[];
  /** For each of the model's imprints, which side of it the cell is on. Empty away from the surface. */
  readonly imprints: readonly Zoning[];
}

export interface Cuts {
  readonly states: readonly CellState[];
  /** For each of the mesh's supports that a cut made, its patch; −1 for a seam that only the model has. */
  readonly patchOf: ReadonlyMap<number, number>;
}

/** A ball this many times as wide as a cell still holds it after its vertices have snapped to cuts. */
const ROOM_TO_SNAP = 1.7;

/** The same for the section of a cell with a plane, whose corners can only slide within the plane. */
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

function textOf(logic: Verdict): string {
  if (typeof logic === "boolean" || logic.kind === "enclosure") return "?";
  return logic.kind === "side"
    ? `${logic.flipped ? "+" : "-"}${logic.patch}`
    : `${logic.kind}(${logic.terms.map(textOf)})`;
}

/** The same for cells in equal states. There is none for a state with an enclosure. */
function signatureOf(region: number, zonings: readonly Zoning[], seams: readonly number[]): string | undefined {
  let text = `${region} ${seams}`;
  for (const { rest, claims } of zonings) {
    text += ` / ${rest}`;
    for (const { zone, when, logic } of claims) text += ` ${zone}${when}${textOf(logic)}`;
  }
  return text.includes("?") ? undefined : text;
}

function afterCut(before: CellState, blade: number, below: boolean): CellState {
  const [zoning, ...imprints] = [before.zoning, ...before.imprints].map((own) =>
    narrowed(own, (logic) => onSide(logic, blade, below)),
  );
  const needed = [zoning, ...imprints].flatMap(openPatches);
  const open = before.open.filter((k) => k !== blade && (needed.includes(k) || before.always.includes(k)));
  return { ...before, zoning, imprints, open };
}

const ball = new Float64Array(4);

class Cutter {
  readonly states: CellState[] = [];
  readonly patchOf = new Map<number, number>();
  private readonly blades: ReturnType<typeof bladesOf>;
  /** For each blade, the cells that it may cut. Some have been replaced since they were listed. */
  private readonly listed: IntList[];
  /** The first states, by their signatures, or by region and zone away from the surface. */
  private readonly settled = new Map<number | string | undefined, number>();
  /** Those that a zoning gives by itself, in the start mesh's first region. */
  private readonly ofZonings = new Map<Zoning, number>();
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
    this.giveStates(tick);
    // Planes cut exactly, and seams must be there before the patches that are tangent along them.
    const rank = (k: number): number => (blades[k].flat ? 0 : blades[k].seam ? 1 : 2);
    for (const k of [...blades.keys()].sort((j, k) => rank(j) - rank(k) || j - k)) {
      if (this.listed[k].length === 0) continue;
      tick();
      this.cut(k);
    }
  }

  /** Cells in one state share it, and so also what each cut makes of it. */
  private giveStates(tick: () => void): void {
    const { cells, model, vertexCount } = this.mesh;
    /** By vertex: 1 + the zone that holds all around it, −1 if none does, and 0 until it is asked for. */
    const zonesAround = new Int32Array(vertexCount);
    for (let s = 0; s < cells.end; s++) {
      if (s % 4096 === 0) tick();
      if (cells.tags[s] < 0) continue;
      const first = cells.vertices[SLOTS * s];
      const zone = (zonesAround[first] ||= this.zoneAround(first)) - 1;
      const known = zone < 0 ? undefined : this.settled.get(model.zones.length * cells.tags[s] + zone);
      if (known === undefined) this.giveState(s);
      else cells.tags[s] = known;
    }
  }

  private giveState(s: number): void {
    const { mesh, settled } = this;
    const { cells, model } = mesh;
    const centre = mesh.ballOf(s, ball);
    const radius = ROOM_TO_SNAP * ball[3];
    const region = cells.tags[s];
    const zoning = zoningAround(model, centre, radius);
    const seams = this.seamsNear(zoning, centre, radius);
    const onSurface =
      zoning.claims.length > 0 ||
      (model.imprints.length > 0 && cells.verticesOf(s).some((v) => mesh.facets.touches(v)));
    const isPlain = onSurface && region === 0 && seams.length + model.imprints.length === 0;
    let state = !onSurface
      ? settled.get(model.zones.length * region + zoning.rest)
      : isPlain
        ? this.ofZonings.get(zoning)
        : undefined;
    if (state === undefined) {
      const imprints = onSurface ? model.imprints.map((own) => zoningAround(model, centre, radius, own.zoning)) : [];
      const key = onSurface
        ? signatureOf(region, [zoning, ...imprints], seams)
        : model.zones.length * region + zoning.rest;
      state = settled.get(key) ?? this.states.push(this.firstState(region, zoning, imprints, seams)) - 1;
      if (key !== undefined) settled.set(key, state);
      if (key !== undefined && isPlain) this.ofZonings.set(zoning, state);
    }
    cells.tags[s] = state;
    if (onSurface) this.list(s);
  }

  /** Most cells lie far from the surface, and one question at a vertex settles many. */
  private zoneAround(v: number): number {
    const { model, points, longest } = this.mesh;
    // A cell's centre is within three quarters of an edge from each of its vertices.
    const radius = 0.75 * (1 + ROOM_TO_SNAP) * longest[v];
    const zone = zoneClearAround(model, points[3 * v], points[3 * v + 1], points[3 * v + 2], radius);
    return zone < 0 || model.imprints.length > 0 ? -1 : zone + 1;
  }

  /** The blades of the seams that pass through a ball, between patches that are open there. */
  private seamsNear(zoning: Zoning, centre: Float64Array, radius: number): number[] {
    const { patches, features, dimension } = this.mesh.model;
    if (dimension === 2 || features.seams.length === 0) return [];
    const open = openPatches(zoning);
    return features.seams.flatMap((seam, i) => {
      const between = open.length > 0 && seam.patches.every((k) => k >= patches.length || open.includes(k));
      return between && gapTo(seam.surface, centre) < radius ? [patches.length + i] : [];
    });
  }

  private firstState(region: number, zoning: Zoning, imprints: Zoning[], seams: readonly number[]): CellState {
    const { patches } = this.mesh.model;
    const open = openPatches(zoning);
    // Where primitives share a patch, the name on it changes at their other patches.
    const shared = new Set(open.flatMap((k) => [...(patches[k].sharers ?? [])]));
    const always =
      shared.size === 0
        ? []
        : open.filter((k) => [...(patches[k].sharers ?? [patches[k].origin.name])].some((name) => shared.has(name)));
    always.push(...seams);
    return {
      region,
      zoning,
      open: [...new Set([...open, ...always, ...imprints.flatMap(openPatches)])],
      always,
      imprints,
    };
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
    const { cells, history } = mesh;
    const site: CutSite = {
      mesh,
      corners: this.corners,
      cells: () => this.stillOpen(k),
      commit: () => {
        for (let at = 0; at < history.mark; at += RECORD) {
          if (history.records[at] === Step.Added && history.records[at + 1] === cells.corners)
            this.list(history.records[at + 2]);
        }
        history.commit();
      },
    };
    const cut = new SurfaceCut(site, this.blades[k]);
    if (mesh.dimension === 3 && this.blades[k].flat) this.spare(k, site.cells(), cut);
    cut.run();
    this.record(k, site.cells(), cut);
    this.listed[k] = new IntList();
  }

  /**
   * A cell inherits its blades from the start mesh's cell, so n planes near each other would make n³ pieces. Where a
   * plane only carries a bounded face, this spares the cells that it crosses far from that face.
   */
  private spare(k: number, concerned: Int32Array, cut: SurfaceCut): void {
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
        const depth = cut.distance(a);
        if (depth >= 0) return depth === 0 ? [mesh.target(a)] : [];
        const above = vertices.filter((b) => cut.distance(b) > 0);
        return above.map((b) => interpolated(mesh.target(a), mesh.target(b), depth / (depth - cut.distance(b))));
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
  private record(k: number, concerned: Int32Array, cut: SurfaceCut): void {
    const { mesh } = this;
    const { cells, history } = mesh;
    const { surface, flat } = this.blades[k];
    const support = mesh.supports.push({ surface, flat }) - 1;
    this.patchOf.set(support, k < mesh.model.patches.length ? k : -1);
    const above = new Uint8Array(cells.end);
    const distances = cut.distancesIn(concerned);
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
