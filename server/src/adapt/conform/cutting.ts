/**
 * Cuts a draft along the shape's patches, one after another, each only where it can still matter. Every simplex
 * ends on one side of each, so the shape's logic says whether it is inside, and corners and creases arise as the
 * places where cuts meet.
 */
import { TET, TRIANGLE } from "../../fem/cells";
import { onSide, patchesOf, simplify, withinBall, type Verdict } from "../../geometry/logic";
import { project, type Sloped } from "../../geometry/projection";
import type { LevelSet, Patch, Shape } from "../../geometry/shape";
import { determinant } from "../../numerics/dense";
import { rounded } from "../../numerics/rounding";
import { Complex } from "../../mesh/editable/complex";
import { distanceBetween } from "../../mesh/facets";
import { roughDistance } from "../marking";
import type { Draft } from "./draft";
import { labelBorder, type BorderFacet } from "./skinLabels";

/** A vertex this near to a crossing, as a share of the edge, moves onto it rather than leave a sliver. */
const SNAP = 0.3;
/** A vertex this near to a patch, as a share of its edges, is on it. */
const ON = 1e-9;
const FAR = 1e100;

/** What is known of a simplex: its region in the start mesh, and what of the logic is still open. */
interface Knowledge {
  readonly region: number;
  readonly logic: Verdict;
  readonly open: readonly number[];
}

type Geometry = Pick<Shape, "patches" | "logic" | "levelSet">;

class Cutter {
  private readonly known: Knowledge[] = [];
  /** The patches in the order of their cuts. Cut k has the label `walls + k`. */
  private readonly cuts: Patch[] = [];
  private readonly walls: number;
  /** Where a vertex belongs that could not go there without inverting a simplex. Its sides are judged from there. */
  private readonly ideals = new Map<number, Float64Array>();

  constructor(
    private readonly draft: Draft,
    private readonly shape: Geometry,
  ) {
    this.walls = draft.labels.length;
  }

  run(): void {
    const { draft, shape } = this;
    const { body } = draft;
    const bounds = new Float64Array(2);
    const plain = new Map<number, number>();
    for (const s of body.all()) {
      const vertices = body.verticesOf(s);
      const centre = draft.centre(vertices);
      // With room for the vertices to snap.
      const radius = 1.7 * Math.max(...vertices.map((v) => distanceBetween(centre, draft.point(v))));
      shape.levelSet.range(centre[0], centre[1], centre[2], radius, bounds);
      const logic =
        bounds[0] > 0 || bounds[1] < 0 ? bounds[1] < 0 : withinBall(shape.logic, shape.patches, centre, radius);
      const region = body.tags[s];
      const key = typeof logic === "boolean" ? 2 * region + Number(logic) : -1;
      body.tags[s] = (key >= 0 ? plain.get(key) : undefined) ?? this.learn(region, logic, patchesOf(logic));
      plain.set(key, body.tags[s]);
    }
    // Planes cut exactly, and seams must be there before the patches that are tangent along them.
    const rank = (k: number): number => (shape.patches[k].flat ? 0 : shape.patches[k].seam ? 1 : 2);
    const used = [...new Set(this.known.flatMap(({ open }) => open))];
    for (const k of used.sort((j, k) => rank(j) - rank(k) || j - k)) this.cut(k);
    this.finish();
  }

  private learn(region: number, logic: Verdict, open: readonly number[]): number {
    return this.known.push({ region, logic, open }) - 1;
  }

  private ideal(v: number): Float64Array {
    return this.ideals.get(v) ?? this.draft.point(v);
  }

  private surfacesOf(facets: readonly number[]): Sloped[] {
    return this.draft
      .labelsOf(facets)
      .map((label) => this.draft.labels[label]?.surface ?? this.cuts[label - this.walls].surface);
  }

  private cut(k: number): void {
    const { draft, known } = this;
    const { body } = draft;
    const patch = this.shape.patches[k];
    const concerned = (s: number): boolean => body.tags[s] >= 0 && known[body.tags[s]].open.includes(k);
    const simplices = body.all().filter(concerned);
    draft.job.workshop.tick();
    const distances = new Map<number, number>();
    const crossed = new Map<number, [number, number]>();
    for (const s of simplices) {
      const vertices = body.verticesOf(s);
      for (const v of vertices) if (!distances.has(v)) distances.set(v, this.distanceOf(v, patch));
      for (const a of vertices) {
        for (const b of vertices) {
          const key = a * draft.vertexCount + b;
          if (distances.get(a)! < 0 && distances.get(b)! > 0) crossed.set(key, [a, b]);
        }
      }
    }
    const crossings = [...crossed.values()].map(([a, b]) => ({
      a,
      b,
      t: this.crossing(patch.surface, a, b, distances),
    }));
    const nearness = ({ t }: { t: number }): number => rounded(Math.min(t, 1 - t));
    const open = ({ a, b }: { a: number; b: number }): boolean => distances.get(a) !== 0 && distances.get(b) !== 0;
    for (const crossing of crossings.filter((c) => nearness(c) < SNAP).sort((c, e) => nearness(c) - nearness(e))) {
      if (open(crossing)) this.snap(patch, crossing.a, crossing.b, crossing.t, distances);
    }
    const length = ({ a, b }: { a: number; b: number }): number =>
      rounded(draft.length(a, b) / draft.job.start.spacing);
    for (const { a, b, t } of crossings.filter(open).sort((c, e) => length(e) - length(c))) {
      const reach = draft.length(a, b);
      const v = draft.split(a, b, Math.max(1e-7, Math.min(1 - 1e-7, t)));
      distances.set(v, 0);
      const foot = draft.point(v);
      if (project(foot, [...this.surfacesOf(draft.skin.around[v]), patch.surface], { reach }) === 0) continue;
      if (distanceBetween(foot, draft.point(v)) < reach && !draft.tryMove(v, foot, 0.3, 0.1)) this.ideals.set(v, foot);
    }
    this.record(k, body.all().filter(concerned), distances);
  }

  /** Exactly 0 for a vertex on the patch, and finite where σ has no slope. */
  private distanceOf(v: number, { surface }: Patch): number {
    const [x, y, z] = this.ideal(v);
    const distance = roughDistance(surface, x, y, z);
    const rounding = 1e-15 * (Math.abs(x) + Math.abs(y) + Math.abs(z));
    if (Math.abs(distance) <= ON * this.draft.states[v].size + rounding) return 0;
    return Number.isFinite(distance) ? distance : distance < 0 ? -FAR : FAR;
  }

  /** Where along an edge the surface is, by bisection, which no shape of σ can mislead. */
  private crossing(surface: LevelSet, a: number, b: number, distances: Map<number, number>): number {
    if (this.ideals.has(a) || this.ideals.has(b)) {
      return Math.max(0.02, Math.min(0.98, distances.get(a)! / (distances.get(a)! - distances.get(b)!)));
    }
    const [p, q] = [this.draft.point(a), this.draft.point(b)];
    const at = (t: number): number =>
      surface.value(p[0] + t * (q[0] - p[0]), p[1] + t * (q[1] - p[1]), p[2] + t * (q[2] - p[2]));
    let [low, high] = [0, 1];
    while (high - low > 1e-6 * Math.min(high, 1 - low) && high - low > 1e-12) {
      const t = (low + high) / 2;
      if (at(t) < 0) low = t;
      else high = t;
    }
    const share = at(low) / (at(low) - at(high));
    return low + (high - low) * (share >= 0 ? Math.min(1, share) : 0);
  }

  private snap(patch: Patch, a: number, b: number, t: number, distances: Map<number, number>): void {
    const { draft } = this;
    const { body, skin } = draft;
    const v = rounded(t) < 0.5 ? a : b;
    const own = draft.labelsOf(skin.around[v]);
    if (draft.states[v].held || own.length >= draft.dimension || own.length > draft.labelsOf(skin.shell(a, b)).length)
      return;
    if (body.around[v].some((s) => body.verticesOf(s).every((u) => u === v || distances.get(u) === 0))) return;
    const reach = SNAP * draft.length(a, b);
    const foot = draft.between(a, b, t);
    if (project(foot, [...this.surfacesOf(skin.around[v]), patch.surface], { reach }) === 0) return;
    if (distanceBetween(foot, draft.point(v)) > 1.5 * reach || !draft.tryMove(v, foot, 0.4, 0.25)) return;
    distances.set(v, 0);
    this.ideals.delete(v);
    draft.touch(v);
  }

  /** Settles each simplex's side of patch k, and adds the facets between the sides to the skin. */
  private record(k: number, simplices: number[], distances: Map<number, number>): void {
    const { draft, known } = this;
    const { body } = draft;
    const patch = this.shape.patches[k];
    const label = this.walls + this.cuts.push(patch) - 1;
    const negative = new Map<number, boolean>();
    const learnt = new Map<number, number>();
    for (const s of simplices) {
      const vertices = body.verticesOf(s);
      const [x, y, z] = draft.centre(vertices);
      const side =
        (vertices.map((v) => distances.get(v)!).find((distance) => distance !== 0) ?? patch.surface.value(x, y, z)) < 0;
      negative.set(s, side);
      const key = 2 * body.tags[s] + Number(side);
      if (!learnt.has(key)) {
        const { region, logic, open } = known[body.tags[s]];
        const rest = onSide(logic, k, side);
        learnt.set(
          key,
          this.learn(
            region,
            rest,
            patchesOf(rest).filter((other) => other !== k && open.includes(other)),
          ),
        );
      }
      body.tags[s] = learnt.get(key)!;
    }
    for (const s of simplices.filter((s) => negative.get(s))) {
      for (const facet of facetsOf(draft, s)) {
        if (facet.some((v) => distances.get(v) !== 0)) continue;
        if (body.containing(facet).some((other) => negative.get(other) === false)) draft.skin.add(facet, label);
      }
    }
  }

  /** An enclosure is judged at the vertex that is deepest in it or furthest out. */
  private isInside(s: number): boolean {
    const { draft } = this;
    const vertices = draft.body.verticesOf(s);
    return simplify(this.known[draft.body.tags[s]].logic, (leaf) => {
      if (leaf.kind === "side") return false;
      const at = ([x, y, z]: Float64Array): number => leaf.levelSet.value(x, y, z);
      const exact = leaf.near?.every((k) => this.shape.patches[k].flat);
      const deepest = exact
        ? 0
        : vertices.map((v) => at(this.ideal(v))).reduce((a, b) => (Math.abs(b) > Math.abs(a) ? b : a));
      return (Math.abs(deepest) > 1e-6 * draft.states[vertices[0]].size ? deepest : at(draft.centre(vertices))) < 0;
    }) as boolean;
  }

  /** Trims, and leaves in the skin only the walls and the facets between inside and outside. */
  private finish(): void {
    const { draft } = this;
    const { body, skin: cutSkin } = draft;
    const { keep } = draft.job.settings;
    const simplices = body.all();
    const regions = simplices.map((s) => 2 * this.known[body.tags[s]].region + Number(!this.isInside(s)));
    simplices.forEach((s, i) => (body.tags[s] = regions[i]));
    const kept = (s: number): boolean => keep === "both" || (body.tags[s] & 1) === Number(keep === "outside");
    const skin = new Complex(draft.dimension);
    for (let v = 0; v < draft.vertexCount; v++) skin.around.push([]);
    const between = new Uint8Array(draft.vertexCount);
    for (const s of simplices) for (const v of body.verticesOf(s)) between[v] |= 1 << (body.tags[s] & 1);
    const border: BorderFacet[] = [];
    for (const s of simplices) {
      if ((body.tags[s] & 1) === 1 || !body.verticesOf(s).some((v) => between[v] === 3)) continue;
      for (const facet of facetsOf(draft, s)) {
        const borders = facet.every((v) => between[v] === 3) && body.containing(facet).some((t) => body.tags[t] & 1);
        if (borders) border.push(this.borderFacet(facet, cutSkin));
      }
    }
    labelBorder(draft, border, cutSkin, skin);
    for (const s of cutSkin.all().filter((s) => cutSkin.tags[s] < this.walls)) {
      const facet = cutSkin.verticesOf(s);
      if (body.containing(facet).some(kept) && skin.containing(facet).length === 0) skin.add(facet, cutSkin.tags[s]);
    }
    draft.skin = skin;
    for (const s of simplices) if (!kept(s)) body.remove(s);
    for (const s of skin.all()) if (skin.tags[s] >= this.walls) skin.verticesOf(s).forEach((v) => draft.touch(v));
  }

  /** For a facet that is wound out of the shape. */
  private borderFacet(facet: number[], cutSkin: Complex): BorderFacet {
    const last = cutSkin.containing(facet).reduce((a, b) => (a < 0 || cutSkin.tags[b] > cutSkin.tags[a] ? b : a), -1);
    const wasCut = last >= 0 && cutSkin.tags[last] >= this.walls;
    // A facet that no cut made lies on a patch that only grazes it.
    const gap = ({ surface }: Patch): number =>
      facet.map((v) => this.ideal(v)).reduce((sum, [x, y, z]) => sum + Math.abs(roughDistance(surface, x, y, z)), 0);
    const patch = wasCut
      ? this.cuts[cutSkin.tags[last] - this.walls]
      : this.cuts.reduce((a, b) => (gap(b) < gap(a) ? b : a));
    const along = wasCut ? sameWinding(cutSkin.verticesOf(last), facet) : facesAlong(this.draft, facet, patch.surface);
    return { vertices: along ? facet : facet.reverse(), patch, outward: along ? 1 : -1 };
  }
}

/** A simplex's facets, wound outwards. */
export function facetsOf(draft: Draft, s: number): number[][] {
  const vertices = draft.body.verticesOf(s);
  return (draft.dimension === 2 ? TRIANGLE : TET).facets.map((facet) => facet.map((v) => vertices[v]));
}

function sameWinding(a: readonly number[], b: readonly number[]): boolean {
  return a.length === 2 ? a[0] === b[0] : b[(b.indexOf(a[0]) + 1) % 3] === a[1];
}

function facesAlong(draft: Draft, facet: number[], surface: Sloped): boolean {
  const [x, y, z] = draft.centre(facet);
  const [slope, origin] = [new Float64Array(12), draft.point(facet[0])];
  surface.gradient(x, y, z, slope);
  const [u, v = [0, 0, 1]] = facet.slice(1).map((other) => draft.point(other).map((c, a) => c - origin[a]));
  return determinant([...u, ...v, ...slope.subarray(0, 3)], 3) > 0;
}

/** With `features` off, σ is cut as if it were one smooth patch. */
export function cutAlongSurface(draft: Draft): void {
  const { shape, settings } = draft.job;
  if (settings.features || shape.patches.length === 0) return new Cutter(draft, shape).run();
  const { levelSet } = shape;
  const whole = { surface: levelSet as Patch["surface"], flat: false, seam: false, origin: shape.patches[0].origin };
  new Cutter(draft, { levelSet, patches: [whole], logic: { kind: "side", patch: 0, flipped: false } }).run();
}
