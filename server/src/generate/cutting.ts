/**
 * Cuts a mesh along the model's patches, one after another, each only where it can still matter. Every cell ends on
 * one side of each, so the zones' logic says where it is, and creases arise where cuts meet.
 */
import { mayDependOn, onSide, type Verdict } from "../geometry/logic";
import { gapTo } from "../geometry/projection";
import type { Patch } from "../geometry/shape";
import { type Model, zoningAround } from "../model/model";
import { narrowed, openPatches, type Zoning } from "../model/zones";
import { withRoom } from "../numerics/lists";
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

/** The same for equal states. There is none for a state with an enclosure. */
function signatureOf({ region, zoning, always, imprints }: CellState): string | undefined {
  const textOf = (logic: Verdict): string => {
    if (typeof logic === "boolean" || logic.kind === "enclosure") return "?";
    return logic.kind === "side"
      ? `${logic.flipped ? "+" : "-"}${logic.patch}`
      : `${logic.kind}(${logic.terms.map(textOf)})`;
  };
  let text = `${region} ${always}`;
  for (const { rest, claims } of [zoning, ...imprints]) {
    text += ` / ${rest}`;
    for (const { zone, when, logic } of claims) text += ` ${zone}${when}${textOf(logic)}`;
  }
  return text.includes("?") ? undefined : text;
}

class Cutter {
  readonly states: CellState[] = [];
  readonly patchOf = new Map<number, number>();
  private readonly blades: ReturnType<typeof bladesOf>;
  /** For each blade, the cells that it may cut. Some have been replaced since they were listed. */
  private readonly listed: number[][];
  /** By cell, the last call of `stillOpen` that met it. */
  private stamps = new Int32Array(0);
  private stamp = 0;

  constructor(
    private readonly mesh: EditableMesh,
    private readonly corners: ReadonlySet<number>,
  ) {
    this.blades = bladesOf(mesh.model);
    this.listed = this.blades.map(() => []);
  }

  run(tick: () => void): void {
    const { mesh, blades } = this;
    const { cells, model } = mesh;
    const settled = new Map<number | string | undefined, number>();
    /** By vertex: 1 + the zone that holds all around it, −1 if none does, and 0 until it is asked for. */
    const zonesAround = new Int32Array(mesh.vertexCount);
    for (const s of cells.all()) {
      if (s % 4096 === 0) tick();
      const first = cells.vertices[SLOTS * s];
      const known = settled.get(
        model.zones.length * cells.tags[s] + (zonesAround[first] ||= this.zoneAround(first)) - 1,
      );
      if (zonesAround[first] > 0 && known !== undefined) {
        cells.tags[s] = known;
        continue;
      }
      const vertices = cells.verticesOf(s);
      const centre = mesh.centre(vertices);
      const radius =
        ROOM_TO_SNAP * vertices.reduce((most, v) => Math.max(most, distanceBetween(centre, mesh.point(v))), 0);
      const [region, zoning] = [cells.tags[s], zoningAround(model, centre, radius)];
      const onSurface =
        zoning.claims.length > 0 || (model.imprints.length > 0 && vertices.some((v) => mesh.facets.touches(v)));
      const imprints = onSurface
        ? model.imprints.map((imprint) => zoningAround(model, centre, radius, imprint.zoning))
        : [];
      const state = this.firstState(region, zoning, imprints, centre, radius);
      // Cells in one state share it, and so also what each cut makes of it.
      const key = onSurface ? signatureOf(state) : model.zones.length * region + zoning.rest;
      cells.tags[s] = settled.get(key) ?? this.states.push(state) - 1;
      if (key !== undefined) settled.set(key, cells.tags[s]);
      if (onSurface) this.list(s);
    }
    // Planes cut exactly, and seams must be there before the patches that are tangent along them.
    const rank = (k: number): number => (blades[k].flat ? 0 : blades[k].seam ? 1 : 2);
    for (const k of [...blades.keys()].sort((j, k) => rank(j) - rank(k) || j - k)) {
      if (this.listed[k].length === 0) continue;
      tick();
      this.cut(k);
    }
  }

  /** Most cells lie far from the surface, and one question at a vertex settles many. */
  private zoneAround(v: number): number {
    const { mesh } = this;
    // A cell's centre is within three quarters of an edge from each of its vertices.
    const { claims, rest } = zoningAround(mesh.model, mesh.point(v), 0.75 * (1 + ROOM_TO_SNAP) * mesh.longest[v]);
    return claims.length > 0 || mesh.model.imprints.length > 0 ? -1 : rest + 1;
  }

  private firstState(
    region: number,
    zoning: Zoning,
    imprints: Zoning[],
    centre: Float64Array,
    radius: number,
  ): CellState {
    const { patches, features, dimension } = this.mesh.model;
    const open = openPatches(zoning);
    // Where primitives share a patch, the name on it changes at their other patches.
    const shared = new Set(open.flatMap((k) => [...(patches[k].sharers ?? [])]));
    const always =
      shared.size === 0
        ? []
        : open.filter((k) => [...(patches[k].sharers ?? [patches[k].origin.name])].some((name) => shared.has(name)));
    for (let i = 0; dimension === 3 && open.length > 0 && i < features.seams.length; i++) {
      const seam = features.seams[i];
      const between = seam.patches.every((k) => k >= patches.length || open.includes(k));
      if (between && gapTo(seam.surface, centre) < radius) always.push(patches.length + i);
    }
    return {
      region,
      zoning,
      open: [...new Set([...open, ...always, ...imprints.flatMap(openPatches)])],
      always,
      imprints,
    };
  }

  private list(s: number): void {
    for (const k of this.states[this.mesh.cells.tags[s]].open) this.listed[k].push(s);
  }

  /** The listed cells that a blade may still cut, each once. */
  private stillOpen(k: number): number[] {
    const { tags, end } = this.mesh.cells;
    const stamps = (this.stamps = withRoom(this.stamps, end));
    const stamp = ++this.stamp;
    return this.listed[k].filter((s) => {
      if (stamps[s] === stamp || tags[s] < 0) return false;
      stamps[s] = stamp;
      return this.states[tags[s]].open.includes(k);
    });
  }

  private cut(k: number): void {
    const { mesh } = this;
    const { cells, history } = mesh;
    const site: CutSite = {
      mesh,
      corners: this.corners,
      cells: () => (this.listed[k] = this.stillOpen(k)),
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
    this.listed[k] = [];
  }

  /**
   * A cell inherits its blades from the start mesh's cell, so n planes near each other would make n³ pieces. Where a
   * plane only carries a bounded face, this spares the cells that it crosses far from that face.
   */
  private spare(k: number, concerned: readonly number[], cut: SurfaceCut): void {
    const { mesh, states } = this;
    const without = once(
      (tag: number) => states.push({ ...states[tag], open: states[tag].open.filter((j) => j !== k) }) - 1,
    );
    for (const s of concerned) {
      const { open, always, zoning, imprints } = states[mesh.cells.tags[s]];
      const few = FEW_BLADES[open.every((j) => this.blades[j].flat) ? "flat" : "curved"];
      if (open.length <= few || always.includes(k)) continue;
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
  private record(k: number, concerned: number[], cut: SurfaceCut): void {
    const { mesh, states } = this;
    const { cells, history } = mesh;
    const { surface, flat } = this.blades[k];
    const support = mesh.supports.push({ surface, flat }) - 1;
    this.patchOf.set(support, k < mesh.model.patches.length ? k : -1);
    /** By cell: −1 below the blade, and 1 above it. */
    const sides = new Int8Array(cells.end);
    const learnt = new Map<number, number>();
    for (const s of concerned) {
      const vertices = cells.verticesOf(s);
      const off = vertices.find((v) => cut.distance(v) !== 0);
      const centre = off === undefined ? mesh.centre(vertices) : undefined;
      const below = (centre ? surface.value(centre[0], centre[1], centre[2]) : cut.distance(off!)) < 0;
      sides[s] = below ? -1 : 1;
      const key = 2 * cells.tags[s] + Number(below);
      if (!learnt.has(key)) {
        const before = states[cells.tags[s]];
        const [zoning, ...imprints] = [before.zoning, ...before.imprints].map((own) =>
          narrowed(own, (logic) => onSide(logic, k, below)),
        );
        const needed = [zoning, ...imprints].flatMap(openPatches);
        const open = before.open.filter(
          (other) => other !== k && (needed.includes(other) || before.always.includes(other)),
        );
        learnt.set(key, states.push({ ...before, zoning, imprints, open }) - 1);
      }
      cells.tags[s] = learnt.get(key)!;
    }
    for (const s of concerned) {
      if (sides[s] > 0) continue;
      const own = cells.verticesOf(s);
      if (own.reduce((count, v) => count + Number(cut.distance(v) === 0), 0) < mesh.dimension) continue;
      for (const local of simplexOf(mesh).facets) {
        const facet = local.map((i) => own[i]);
        if (facet.some((v) => cut.distance(v) !== 0)) continue;
        if (sides[cells.find(facet[0], facet[1], facet.at(-1), s)] > 0) history.add(mesh.facets, facet, support);
      }
    }
    history.commit(false);
  }
}

/** Leaves every cut's facets in the mesh, and each cell's tag an index into the states. */
export function cutAlongPatches(mesh: EditableMesh, tick: () => void): Cuts {
  const cutter = new Cutter(mesh, insertCorners(mesh, mesh.model.features.corners));
  cutter.run(tick);
  return cutter;
}
