/**
 * Topological clean-up (after Kinney, 1997): local edits that bring each vertex's valence nearer to its angle over 90°,
 * and do away with triangles, each of which becomes a vertex of valence 3.
 */
import type { Triple } from "../../numerics/vectors";
import type { Spacing2D } from "./chains";
import type { Polygon, Polygons } from "./polygons";

/** An edit may lower the worst quality to this, and may make an edge this many times as long as the size. */
const [FAIR, LONGEST] = [0.6, 1.6];
/** A polygon below this quality is worth an edit that adds irregular vertices. */
const POOR = 0.4;
const [MOST_PASSES, MOST_ATTEMPTS] = [8, 6];

/** The vertex that an edit adds, until it is made. */
const NEW = -1;

interface Edit {
  readonly removed: readonly Polygon[];
  readonly added: readonly (readonly number[])[];
  /** Where vertices go first. */
  readonly moves?: ReadonlyMap<number, Triple>;
}

const startingAt = ({ vertices }: Polygon, v: number): number[] =>
  vertices.map((_, k) => vertices[(vertices.indexOf(v) + k) % vertices.length]);

/** The other ways to fill the two polygons on an edge. */
function* rotations(polygons: Polygons, polygon: Polygon, a: number): Generator<Edit> {
  const [, b] = startingAt(polygon, a);
  const [other] = polygons.along(b, a);
  if (!other || polygons.mesh.facets.joins(a, b)) return;
  const rim = [...startingAt(polygon, b).slice(0, -1), ...startingAt(other, a).slice(0, -1)];
  const removed = [polygon, other];
  if (rim.length === 4) yield { removed, added: [rim] };
  for (let k = 0; k < (rim.length === 5 ? 5 : rim.length === 6 ? 3 : 2); k++) {
    const turned = [...rim.slice(k), ...rim.slice(0, k)];
    const cut = Math.min(3, rim.length - 2);
    yield { removed, added: [turned.slice(0, cut + 1), [...turned.slice(cut), turned[0]]] };
  }
}

/** Merges a free vertex into another of a polygon: across an edge, or across a quad. */
function* collapses(polygons: Polygons, polygon: Polygon, v: number): Generator<Edit> {
  for (const into of polygons.isFree(v) ? polygon.vertices.filter((u) => u !== v) : []) {
    const removed = polygons.star(v);
    const added = removed.map(({ vertices }) =>
      vertices.map((u) => (u === v ? into : u)).filter((u, k, all) => u !== all.at(k - 1)),
    );
    const moves = new Map(polygons.isFree(into) ? [[into, polygons.mesh.centre([v, into])]] : []);
    yield { removed, added: added.filter((own) => new Set(own).size > 2), moves };
  }
}

/** The polygons about a vertex in turn, each from that vertex: all of them, or those between two facets. */
function fanOf(polygons: Polygons, polygon: Polygon, v: number): Polygon[] {
  const { facets } = polygons.mesh;
  const fan = [polygon];
  for (let end = startingAt(polygon, v)[1]; facets.touches(v) && !facets.joins(v, end); end = startingAt(fan[0], v)[1])
    fan.unshift(polygons.along(end, v)[0]);
  for (
    let end = startingAt(polygon, v).at(-1)!;
    !facets.joins(v, end) && fan.length < polygons.star(v).length;
    end = startingAt(fan.at(-1)!, v).at(-1)!
  )
    fan.push(polygons.along(v, end)[0]);
  return fan;
}

/** Gives a run of the polygons at a vertex to a new one. The gap becomes a quad, or an edge between two triangles. */
function* splits(polygons: Polygons, polygon: Polygon, v: number): Generator<Edit> {
  const [removed, { mesh }, isFree] = [fanOf(polygons, polygon, v), polygons, polygons.isFree(v)];
  if (removed.length < (isFree ? 5 : 3) || (!isFree && !mesh.facets.touches(v))) return;
  const fan = removed.map((own) => startingAt(own, v));
  for (let i = 0; i < fan.length; i++) {
    for (let j = i + 2; j <= fan.length && j - i <= fan.length - (isFree ? 2 : 0); j++) {
      const [moved, kept] = [fan.slice(i, j), [...fan.slice(j), ...fan.slice(0, i)]];
      const toward = (part: number[][]): Triple => mesh.centre([v, ...part.map((own) => own[1]), part.at(-1)!.at(-1)!]);
      const moves = new Map([[NEW, toward(moved)]]);
      if (isFree) moves.set(v, toward(kept));
      const twins = moved.map((own) => own.with(0, NEW));
      yield { removed, added: [...twins, ...kept, [v, moved[0][1], NEW, moved.at(-1)!.at(-1)!]], moves };
      if (moved[0].length > 3 || moved.at(-1)!.length > 3 || moved.length < 3) continue;
      const bridges = [
        [...moved[0], NEW],
        [NEW, ...moved.at(-1)!.slice(1), v],
      ];
      yield { removed, added: [...bridges, ...twins.slice(1, -1), ...kept], moves };
    }
  }
}

class Cleanup {
  /** The angle that each region has at each vertex of a face, over 90°. */
  private readonly ideals = new Map<string, number>();

  constructor(
    private readonly polygons: Polygons,
    private readonly sizeAt: Spacing2D,
  ) {
    for (const polygon of polygons.all) {
      polygon.vertices.forEach((v, k) => {
        if (!polygons.mesh.facets.touches(v)) return;
        const [cross, product] = polygons.cornerOf(polygon, k);
        const [key, angle] = [`${v} ${polygon.region}`, Math.abs(Math.atan2(cross, product))];
        this.ideals.set(key, (this.ideals.get(key) ?? 0) + (2 * angle) / Math.PI);
      });
    }
  }

  /** The change in Σ (valence − ideal)² and in the number of triangles. */
  private costOf({ removed, added }: Edit): number {
    const [{ region }] = removed;
    const changes = new Map<number, number>();
    let cost = 0;
    for (const [own, sign] of [
      ...removed.map(({ vertices }) => [vertices, -1] as const),
      ...added.map((own) => [own, 1] as const),
    ]) {
      for (const v of own) changes.set(v, (changes.get(v) ?? 0) + sign);
      cost += sign * Number(own.length === 3);
    }
    for (const [v, change] of changes) {
      if (change === 0) continue;
      const [valence, ideal] = [
        this.polygons.star(v).filter((own) => own.region === region).length,
        this.ideals.get(`${v} ${region}`) ?? 4,
      ];
      const defect = (count: number): number => (count === 0 ? 0 : (count - ideal) ** 2);
      cost += defect(valence + change) - defect(valence);
    }
    return Math.round(1e3 * cost) / 1e3;
  }

  /** Makes an edit and smooths around it. It is kept if the worst quality there then reaches `bar` of what it was. */
  private attempt({ removed, added, moves = new Map() }: Edit, bar: (before: number) => number): boolean {
    const { polygons, sizeAt } = this;
    const { mesh } = polygons;
    const near = [...new Set(removed.flatMap(({ vertices }) => vertices))];
    const around = (): Set<Polygon> => new Set(near.flatMap((v) => polygons.star(v)));
    const longestIn = (own: Set<Polygon>): number =>
      Math.max(...[...own].flatMap(({ vertices }) => vertices.map((v, k) => mesh.length(v, vertices.at(k - 1)!))));
    const [before, points] = [polygons.worst(around()), near.map((v) => mesh.point(v))];
    const longest = Math.max(1.001 * longestIn(around()), LONGEST * sizeAt(mesh.centre(near)));

    const fresh = moves.has(NEW) ? mesh.addVertex(moves.get(NEW)!, near[0]) : NEW;
    for (const [v, to] of moves) if (v !== NEW) mesh.place(v, to[0], to[1], 0);
    const made = added.map((own) => ({ vertices: own.map((v) => (v === NEW ? fresh : v)), region: removed[0].region }));
    polygons.replace(removed, made);
    const isSound = made.every(({ vertices }) =>
      vertices.every((v, k) => vertices.indexOf(v) === k && polygons.along(vertices.at(k - 1)!, v).length === 1),
    );
    for (let pass = 0; isSound && pass < 2; pass++) for (const v of [fresh, ...near]) polygons.smooth(v);
    if (isSound && polygons.worst(around()) >= Math.max(1e-3, bar(before)) && longestIn(around()) <= longest) {
      mesh.history.commit(false);
      return true;
    }
    polygons.replace(made, removed);
    near.forEach((v, k) => mesh.place(v, points[k][0], points[k][1], 0));
    mesh.history.rollBack(0);
    return false;
  }

  private isIrregular({ vertices, region }: Polygon): boolean {
    const defectAt = (v: number): number =>
      this.polygons.star(v).filter((own) => own.region === region).length - (this.ideals.get(`${v} ${region}`) ?? 4);
    return vertices.length === 3 || vertices.some((v) => Math.abs(defectAt(v)) > 0.5);
  }

  /** Returns whether it changed anything. */
  improve(polygon: Polygon): boolean {
    const { polygons } = this;
    const quality = polygons.quality(polygon);
    const isPoor = quality < POOR;
    if (!isPoor && !this.isIrregular(polygon)) return false;
    const edits = polygon.vertices.flatMap((v) => [
      ...rotations(polygons, polygon, v),
      ...collapses(polygons, polygon, v),
      ...(polygons.star(v).find(({ region }) => region === polygon.region) === polygon || isPoor
        ? splits(polygons, polygon, v)
        : []),
    ]);
    return edits
      .map((edit) => ({ edit, cost: this.costOf(edit) }))
      .filter(({ cost }) => cost < 0 || (cost === 0 && quality < FAIR) || (cost <= 4 && isPoor))
      .sort((p, q) => p.cost - q.cost)
      .slice(0, MOST_ATTEMPTS)
      .some(({ edit, cost }) =>
        this.attempt(edit, (before) => (cost < 0 ? Math.min(before, FAIR) : before + (cost > 0 ? 0.1 : 0.02))),
      );
  }
}

export function cleanUp(polygons: Polygons, sizeAt: Spacing2D): void {
  const cleanup = new Cleanup(polygons, sizeAt);
  for (let v = 0; v < polygons.mesh.vertexCount; v++) polygons.smooth(v);
  let waiting = [...polygons.all];
  for (let pass = 0; pass < MOST_PASSES && waiting.length > 0; pass++) {
    const changed = waiting.filter((polygon) => polygons.all.has(polygon) && cleanup.improve(polygon));
    const near = new Set(
      changed.flatMap(({ vertices }) => vertices.flatMap((v) => polygons.star(v).flatMap((own) => own.vertices))),
    );
    waiting = [...new Set([...near].flatMap((v) => polygons.star(v)))];
  }
}
