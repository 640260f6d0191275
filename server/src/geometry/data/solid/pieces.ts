/** Divides a surface into smooth pieces, so that the two sides of every sharp edge belong to different ones. */
import { boxAround, diagonal } from "../../../numerics/box";
import { distanceBetween, dot } from "./facets";
import { flatFaces, type Flats, sagittaAt, turnAt } from "./flats";
import { findNoise } from "./noise";
import type { Surface } from "./surface";

export interface Pieces {
  readonly count: number;
  readonly pieceOf: Int32Array;
  /** A vertex on a sharp edge, or a tip, that stays within one piece because no clean division was found. */
  readonly blunted?: number;
}

type Pair = readonly [number, number];

/** The cosine of the sharpest turn that a line between two pieces may take. A mesh cannot follow a zigzag. */
const STRAIGHT = Math.SQRT1_2;

/** A user who raises the angle above its default wants every edge below it to be smooth. */
const USUAL_ANGLE = Math.PI / 6;
/** Against the diagonal: a sagitta above the first was drawn so, and one below the second makes no visible edge. */
const [COARSEST, UNSEEN] = [7e-3, 1e-4];
/** Hinges whose turns differ by less count as alike. It is no simple share of a full turn, as those of facets are. */
const LIKE_TURNS = 0.11;
/** Of the border between a flat face and its fillets. */
const MOST_CORNERS = 4;
/** A flat face is always a piece of its own if its area is the square of this share of the diagonal. */
const LARGE = 0.05;
/** So few flats make no curve, and more than so many make no polyhedron. */
const [FEW_FLATS, MOST_FLATS] = [3, 200];

/** Sets of facets that join, unless that would bring together two facets that must stay apart. */
class Partition {
  private readonly parent: Int32Array;
  private readonly foes = new Map<number, number[]>();

  constructor(count: number, apart: readonly Pair[]) {
    this.parent = new Int32Array(count).map((_, f) => f);
    for (const [a, b] of apart) {
      listOf(this.foes, a).push(b);
      listOf(this.foes, b).push(a);
    }
  }

  root(facet: number): number {
    const { parent } = this;
    while (parent[facet] !== facet) facet = parent[facet] = parent[parent[facet]];
    return facet;
  }

  join(a: number, b: number): void {
    let [kept, gone] = [this.root(a), this.root(b)];
    if (kept === gone) return;
    if ((this.foes.get(gone)?.length ?? 0) > (this.foes.get(kept)?.length ?? 0)) [kept, gone] = [gone, kept];
    const foes = this.foes.get(gone) ?? [];
    if (foes.some((foe) => this.root(foe) === kept)) return;
    for (const foe of foes) listOf(this.foes, kept).push(foe);
    this.parent[gone] = kept;
  }
}

/** The regions that the smooth hinges of a surface join, as they are refined step by step. */
class Division {
  regions: Partition;
  blunted?: number;

  constructor(
    private readonly surface: Surface,
    private readonly flats: Flats,
    private smooth: number[],
  ) {
    this.regions = this.partition([]);
  }

  private partition(apart: readonly Pair[]): Partition {
    const sets = new Partition(this.surface.sizes.length, apart);
    for (const slot of this.smooth) sets.join(this.surface.facetOf(slot), this.surface.hinges.across(slot));
    return sets;
  }

  soften(slots: readonly number[]): void {
    for (const slot of slots) {
      this.smooth.push(slot);
      this.regions.join(this.surface.facetOf(slot), this.surface.hinges.across(slot));
    }
  }

  /** Makes a piece of its own of each flat whose facets pass a test. */
  private detachFlats(test: (facet: number) => boolean): void {
    const { surface, flats, smooth } = this;
    this.smooth = smooth.filter((slot) => {
      const [f, g] = [surface.facetOf(slot), surface.hinges.across(slot)];
      return flats.flatOf[f] === flats.flatOf[g] || !(test(f) || test(g));
    });
    if (this.smooth.length < smooth.length) this.regions = this.partition([]);
  }

  private flatCounts(): Int32Array {
    const counts = new Int32Array(this.flats.flatOf.length);
    this.flats.flatOf.forEach((flat, f) => (counts[this.regions.root(f)] += Number(flat === f)));
    return counts;
  }

  /** Some regions stand for no curved face: those of very few flats, and those too coarse to be samples of one. */
  detachPolyhedra(): void {
    const { surface, regions } = this;
    const [size, counts] = [diagonal(boxAround(surface.points, 3)), this.flatCounts()];
    const found = new Set<number>();
    for (const slot of this.smooth) {
      const region = regions.root(surface.facetOf(slot));
      const most = counts[region] > MOST_FLATS ? Infinity : counts[region] > FEW_FLATS ? COARSEST : UNSEEN;
      if (sagittaAt(surface, slot) > most * size) found.add(region);
    }
    if (found.size > 0) this.detachFlats((f) => found.has(regions.root(f)));
  }

  /** Divides the regions that hold both facets of a pair: along a clean line, or else at the rims of their flat faces. */
  separate(pairs: readonly Pair[], mayDetach: boolean): void {
    const { surface, regions } = this;
    const apart = pairs.filter(([a, b]) => regions.root(a) === regions.root(b));
    if (apart.length === 0) return;
    const first = this.raggedRegions(apart, new Set());
    const ragged = first.size > 0 ? this.raggedRegions(apart, first) : first;
    const isRagged = (f: number): boolean => ragged.has(regions.root(f));
    if (ragged.size > 0 && mayDetach) {
      this.detachFlatFaces(isRagged);
      return this.separate(apart, false);
    }
    this.regions = this.partition(apart.filter(([facet]) => !isRagged(facet)));
    const [one, other] = (apart.find(([facet]) => isRagged(facet)) ?? []).map((facet) =>
      surface.corners.subarray(3 * facet, 3 * facet + 3),
    );
    this.blunted = one?.find((vertex) => other.includes(vertex));
  }

  /** Takes planes out from between their fillets. What is left of a region bends less, and runs on more simply past its rim. */
  detachFlatFaces(test: (facet: number) => boolean): void {
    const faces = this.cleanFlatFaces();
    this.detachFlats((f) => faces.has(this.flats.flatOf[f]) && test(f));
    this.detachPolyhedra();
  }

  /** The flat faces whose smooth borders have a few corners at most, and so were drawn and not sampled. */
  private cleanFlatFaces(): Set<number> {
    const { surface, flats, smooth } = this;
    const faces = flatFaces(surface, flats, smooth);
    const borders = new Map<number, number[]>();
    for (const slot of smooth) {
      const sides = [surface.facetOf(slot), surface.hinges.across(slot)].map((f) => flats.flatOf[f]);
      for (const flat of sides) if (sides[0] !== sides[1] && faces.has(flat)) listOf(borders, flat).push(slot);
    }
    for (const [flat, slots] of borders) if (zigzags(surface, slots).length > MOST_CORNERS) faces.delete(flat);
    return faces;
  }

  /**
   * Orders the smooth hinges for a division, and returns the regions in which that would zigzag. In the `level`
   * regions, all hinges count as alike.
   */
  private raggedRegions(apart: readonly Pair[], level: ReadonlySet<number>): Set<number> {
    const { surface, smooth, flats } = this;
    const { hinges } = surface;
    // A watershed: the two sides grow over the gentlest hinges first, so they meet where the surface turns most, as
    // where a crease fades out. Over like hinges they grow at one pace, and so meet far from the edge.
    const passable = new Uint8Array(hinges.twin.length);
    for (const slot of smooth) passable[slot] = passable[hinges.twin[slot]] = 1;
    const steps = stepsFrom(surface, apart.flat(), (slot) => passable[slot] === 1);
    const ranks = Float64Array.from(hinges.twin, (_, slot) => {
      if (!passable[slot]) return 0;
      const [f, g] = [surface.facetOf(slot), hinges.across(slot)];
      const height = level.has(this.regions.root(f)) ? 0 : Math.floor(turnAt(surface, slot) / LIKE_TURNS);
      return flats.flatOf[f] === flats.flatOf[g] ? -1 : steps[f] + steps[g] + 2 * steps.length * height;
    });
    smooth.sort((a, b) => ranks[a] - ranks[b]);
    const divided = this.partition(apart);
    const lines = smooth.filter((slot) => divided.root(surface.facetOf(slot)) !== divided.root(hinges.across(slot)));
    return new Set(zigzags(surface, lines).map((slot) => this.regions.root(surface.facetOf(slot))));
  }
}

/** `caps` tells apart the caps of holes. Each is a piece of its own, unless it lies flush. */
export function smoothPieces(surface: Surface, flats: Flats, angle: number, caps?: Int32Array): Pieces {
  const { hinges, normals, sizes } = surface;
  // An edge that turns by exactly the angle, as on a regular prism, is smooth whichever way it was rounded.
  const least = Math.cos(Math.min(Math.PI, angle + 1e-4));
  const [smooth, sharp]: number[][] = [[], []];
  hinges.twin.forEach((twin, slot) => {
    if (twin < slot) return;
    const [f, g] = [surface.facetOf(slot), surface.facetOf(twin)];
    const endsCap = caps?.[f] !== caps?.[g] && flats.flatOf[f] !== flats.flatOf[g];
    (dot(normals, f, normals, g) >= least && !endsCap ? smooth : sharp).push(slot);
  });
  const division = new Division(surface, flats, smooth);
  const regionOf = (): Int32Array => Int32Array.from(sizes, (_, f) => division.regions.root(f));
  const noise = findNoise(surface, flats, regionOf(), sharp);
  division.soften(noise.slots);
  if (angle <= USUAL_ANGLE) {
    const large = (LARGE * diagonal(boxAround(surface.points, 3))) ** 2;
    division.detachPolyhedra();
    division.detachFlatFaces((f) => !noise.facets[f] && flats.sizes[flats.flatOf[f]] > large);
  }
  const sides = sharp.map((slot): Pair => [surface.facetOf(slot), hinges.across(slot)]);
  division.separate(
    [...sides, ...aroundTips(surface, least)].filter(([a, b]) => !noise.facets[a] && !noise.facets[b]),
    true,
  );

  const numbers = new Map<number, number>();
  const pieceOf = regionOf().map((region) => numbers.get(region) ?? numbers.set(region, numbers.size).size - 1);
  return { count: numbers.size, pieceOf, blunted: division.blunted };
}

/** Of the slots of some lines of hinges, one for each sharp turn that they take. */
function zigzags({ dimension, hinges, points }: Surface, slots: readonly number[]): number[] {
  const atVertex = new Map<number, number[]>();
  for (const slot of dimension === 3 ? slots : []) {
    for (const vertex of [hinges.from(slot), hinges.to(slot)]) listOf(atVertex, vertex).push(slot);
  }
  return [...atVertex].flatMap(([vertex, meeting]) => {
    if (meeting.length !== 2) return [];
    const [before, after] = meeting.map((slot) => hinges.from(slot) + hinges.to(slot) - vertex);
    const [a, b] = [before, after].map((end) => distanceBetween(points, vertex, end));
    return distanceBetween(points, before, after) ** 2 < a * a + b * b + 2 * a * b * STRAIGHT ? [meeting[0]] : [];
  });
}

function listOf(lists: Map<number, number[]>, key: number): number[] {
  if (!lists.has(key)) lists.set(key, []);
  return lists.get(key)!;
}

/** The tip of a cone is a corner without a sharp edge. Three facets around each, kept apart, make it one. */
function aroundTips(surface: Surface, least: number): [number, number][] {
  const { hinges, normals, vertexNormals, fans, dimension } = surface;
  const pairs: [number, number][] = [];
  const alike = (f: number, g: number): number => dot(normals, f, normals, g);
  for (let vertex = 0; dimension === 3 && vertex + 1 < fans.start.length; vertex++) {
    const [from, to] = [fans.start[vertex], fans.start[vertex + 1]];
    if (from === to || dot(normals, surface.facetOf(fans.members[from]), vertexNormals, vertex) >= least) continue;
    const fan = Array.from(fans.members.subarray(from, to), (slot) => surface.facetOf(slot));
    const isSmooth = (f: number): boolean =>
      [3 * f, 3 * f + 1, 3 * f + 2].every(
        (slot) =>
          surface.corners[slot] === vertex || (hinges.twin[slot] >= 0 && alike(f, hinges.across(slot)) >= least),
      );
    if (!fan.every((f) => dot(normals, f, vertexNormals, vertex) < least && isSmooth(f))) continue;
    const leastBy = (score: (f: number) => number): number => fan.reduce((f, g) => (score(g) < score(f) ? g : f));
    const first = fan[0];
    // Three points evenly spaced on a circle have dot products a quarter of the way from the lowest to 1.
    const lowest = alike(
      first,
      leastBy((f) => alike(first, f)),
    );
    const second = leastBy((f) => Math.abs(alike(first, f) - (3 * lowest + 1) / 4));
    const third = leastBy((f) => Math.max(alike(first, f), alike(second, f)));
    pairs.push([first, second], [second, third], [third, first]);
  }
  return pairs.filter(([a, b]) => a !== b);
}

/** How many hinges lie between each facet and the nearest seed. */
function stepsFrom(surface: Surface, seeds: number[], passable: (slot: number) => boolean): Int32Array {
  const { dimension, hinges } = surface;
  const steps = new Int32Array(surface.sizes.length).fill(-1);
  for (const seed of seeds) steps[seed] = 0;
  const queue = [...seeds];
  for (const f of queue) {
    for (let slot = dimension * f; slot < dimension * (f + 1); slot++) {
      const next = hinges.across(slot);
      if (next < 0 || steps[next] >= 0 || !passable(slot)) continue;
      steps[next] = steps[f] + 1;
      queue.push(next);
    }
  }
  return steps;
}
