/** What is known of each cell while a mesh is cut. Cells in one state share it, and so also what each cut makes of it. */
import { onSide, type Verdict } from "../geometry/logic";
import { gapTo } from "../geometry/projection";
import { zoneClearAround, zoningAround } from "../model/model";
import { narrowed, openPatches, type Zoning } from "../model/zones";
import type { EditableMesh } from "../remesh/editableMesh";
import { SLOTS } from "../remesh/layout";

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

/** A ball this many times as wide as a cell still holds it after its vertices have snapped to cuts. */
const ROOM_TO_SNAP = 1.7;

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

export function afterCut(before: CellState, blade: number, below: boolean): CellState {
  const [zoning, ...imprints] = [before.zoning, ...before.imprints].map((own) =>
    narrowed(own, (logic) => onSide(logic, blade, below)),
  );
  const needed = [zoning, ...imprints].flatMap(openPatches);
  const open = before.open.filter((k) => k !== blade && (needed.includes(k) || before.always.includes(k)));
  return { ...before, zoning, imprints, open };
}

const ball = new Float64Array(4);

/** Turns the tags of a start mesh's cells from regions into indices of their first states. */
export class FirstStates {
  /** The states, by their signatures, or by region and zone away from the surface. */
  private readonly settled = new Map<number | string | undefined, number>();
  /** Those that a zoning gives by itself, in the start mesh's first region. */
  private readonly ofZonings = new Map<Zoning, number>();

  /** `onSurface` hears of each cell that some blade may cut, once it has its state. */
  constructor(
    private readonly mesh: EditableMesh,
    private readonly states: CellState[],
    private readonly onSurface: (cell: number) => void,
  ) {}

  giveAll(tick: () => void): void {
    const { cells, model, vertexCount } = this.mesh;
    /** By vertex: 1 + the zone that holds all around it, −1 if none does, and 0 until it is asked for. */
    const zonesAround = new Int32Array(vertexCount);
    for (let s = 0; s < cells.end; s++) {
      if (s % 4096 === 0) tick();
      if (cells.tags[s] < 0) continue;
      const first = cells.vertices[SLOTS * s];
      const zone = (zonesAround[first] ||= this.zoneAround(first)) - 1;
      const known = zone < 0 ? undefined : this.settled.get(model.zones.length * cells.tags[s] + zone);
      if (known === undefined) this.give(s);
      else cells.tags[s] = known;
    }
  }

  private give(s: number): void {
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
    if (onSurface) this.onSurface(s);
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
}
