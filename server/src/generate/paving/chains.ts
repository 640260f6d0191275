/** Spaces the vertices of a 2D mesh's boundary evenly from corner to corner, and opposite each other across thin walls. */
import { cosineBetween, footOn, unitNormal } from "../../geometry/projection";
import { append } from "../../numerics/lists";
import { rounded } from "../../numerics/rounding";
import { dot, interpolated, stepped, type Triple } from "../../numerics/vectors";
import { edgeKey, type EditableMesh } from "../../remesh/editableMesh";
import type { Editor } from "../../remesh/editor";
import { Flag } from "../../remesh/layout";
import { insertOnEdge, removeVertex } from "../../remesh/placing";
import { barycentric, inwardNormal, walk } from "../../remesh/walking";

/** The length that edges should have at a point. */
export type Spacing2D = (point: Triple) => number;

/** No edge spans more of a bend, in radians. */
const MOST_TURN = 0.8;
/** A wall is thin up to this many edges across, and its two sides face each other within this cosine. */
const [THIN, FACING] = [2, 0.9];
/** A vertex that the far side of a wall asks for is left out if it would make an edge this short. */
const SHORTEST = 0.35;

/** The vertices from one corner to the next. A closed curve without a corner ends where it starts. */
interface Chain {
  readonly vertices: readonly number[];
  readonly closed: boolean;
  readonly length: number;
}

const isCorner = (mesh: EditableMesh, v: number): boolean => mesh.entityDimensions[v] === 0 || mesh.is(v, Flag.Held);

function chainsOf(mesh: EditableMesh): Chain[] {
  const { facets } = mesh;
  const seen = new Set<number>();
  const follow = (from: number, first: number): Chain => {
    const vertices = [from];
    let length = 0;
    for (let f: number | undefined = first; f !== undefined && !seen.has(f);) {
      seen.add(f);
      const [next] = facets.link([f], vertices.at(-1)!);
      length += mesh.length(vertices.at(-1)!, next);
      vertices.push(next);
      f = isCorner(mesh, next) ? undefined : facets.star(next).find((g) => !seen.has(g));
    }
    return { vertices, closed: !isCorner(mesh, from), length };
  };
  const chains: Chain[] = [];
  for (const closed of [false, true]) {
    for (const f of facets.all()) {
      const from = facets.verticesOf(f).find((v) => closed || isCorner(mesh, v));
      if (from !== undefined && !seen.has(f)) chains.push(follow(from, f));
    }
  }
  return chains.filter(({ vertices: [a, b] }) => !mesh.isFrozen(a, b));
}

class Spacer {
  /** By edge, the points that vertices on the far side of a thin wall lie opposite to. */
  private readonly anchors = new Map<number, Float64Array[]>();
  private readonly mesh: EditableMesh;

  constructor(
    private readonly editor: Editor,
    private readonly sizeAt: Spacing2D,
  ) {
    this.mesh = editor.mesh;
  }

  castAnchors(v: number): void {
    const { mesh } = this;
    const { facets, supports } = mesh;
    const from = mesh.point(v);
    for (const f of facets.star(v)) {
      for (const cell of mesh.cellsOn(f)) {
        const [support, inwards] = [supports[facets.tags[f]], inwardNormal(mesh, facets.verticesOf(f), cell)];
        const normal = support.front ? inwards : unitNormal(support.surface, from);
        const to = stepped(from, normal, Math.sign(dot(normal, inwards)) * THIN * this.sizeAt(from));
        const { facet, share } = walk(mesh, v, to);
        if (facet < 0 || facets.has(facet, v)) continue;
        const [point, [a, b]] = [interpolated(from, to, share), facets.verticesOf(facet)];
        if (Math.abs(dot(unitNormal(supports[facets.tags[facet]].surface, point), normal)) > FACING)
          append(this.anchors, edgeKey(a, b), point);
      }
    }
  }

  /** The places of the new vertices, counted in old edges from the chain's start, ascending. */
  private placesOn({ vertices, closed }: Chain): number[] {
    const { mesh } = this;
    const n = vertices.length - 1;
    const [surface] = mesh.carriers(vertices[0], vertices[1]);
    /** At each old vertex: how many edges fit up to there, and how far the curve has turned. */
    const [counts, turns, anchored] = [[0], [0], [] as number[]];
    for (let i = 0; i < n; i++) {
      const [a, b] = [vertices[i], vertices[i + 1]];
      const turn = Math.acos(Math.min(1, cosineBetween(surface, mesh.point(a), surface, mesh.point(b)))) || 0;
      counts.push(counts[i] + Math.max(mesh.length(a, b) / this.sizeAt(mesh.centre([a, b])), turn / MOST_TURN));
      turns.push(turns[i] + turn);
      for (const point of this.anchors.get(edgeKey(a, b)) ?? [])
        anchored.push(i + Math.max(0, Math.min(1, barycentric(mesh, [a, b], point)[1])));
    }
    // Places beyond n go round a closed chain again.
    const valueAt = (values: readonly number[], place: number): number => {
      const i = Math.floor(place) % n;
      return Math.floor(place / n) * values[n] + values[i] + (place % 1) * (values[i + 1] - values[i]);
    };
    const placeOf = (count: number): number => {
      const within = count % counts[n];
      const i = counts.findLastIndex((own) => own <= within);
      return i + (within - counts[i]) / (counts[i + 1] - counts[i]);
    };
    anchored.sort((p, q) => p - q);
    const stops = [closed ? (anchored[0] ?? 0) : 0];
    const end = stops[0] + n;
    const apart = (p: number, q: number): boolean => valueAt(counts, q) - valueAt(counts, p) > SHORTEST;
    for (const place of anchored) if (apart(stops.at(-1)!, place) && apart(place, end)) stops.push(place);
    const places = stops.flatMap((from, k) => {
      const to = stops[k + 1] ?? end;
      const [first, span] = [valueAt(counts, from), valueAt(counts, to) - valueAt(counts, from)];
      const bent = (valueAt(turns, to) - valueAt(turns, from)) / MOST_TURN;
      const parts = Math.max(1, Math.round(span - 1e-6), Math.ceil(bent - 1e-6));
      return Array.from({ length: parts }, (_, j) => placeOf(first + (j * span) / parts));
    });
    return places.slice(closed ? 0 : 1).sort((p, q) => p - q);
  }

  /** Returns the chain's vertices. Those in `loose` are held only for the time being. */
  respace(chain: Chain, loose: Set<number>): number[] {
    const { mesh, editor } = this;
    const { vertices, closed } = chain;
    const kept = new Set(closed ? [] : [vertices[0], vertices.at(-1)!]);
    const starts = new Map<number, number>();
    for (const place of this.placesOn(chain)) {
      const [i, t] = [Math.floor(place), place % 1];
      const [a, b] = [vertices[i], vertices[i + 1]];
      const point = footOn(
        mesh.carriers(starts.get(i) ?? a, b),
        interpolated(mesh.point(a), mesh.point(b), t),
        mesh.length(a, b),
      );
      const v =
        Math.min(t, 1 - t) < 1e-3
          ? vertices[Math.round(place)]
          : point
            ? insertOnEdge(editor, starts.get(i) ?? a, b, point)
            : -1;
      if (v < 0) continue;
      if (v !== a && v !== b) starts.set(i, v);
      if (!mesh.is(v, Flag.Held)) loose.add(v);
      mesh.flags[v] |= Flag.Held;
      kept.add(v);
    }
    const old = vertices.filter((v) => !kept.has(v));
    for (const v of old) mesh.flags[v] &= ~Flag.Held;
    for (const v of [...old, ...old]) if (mesh.cells.touches(v)) removeVertex(editor, v);
    return [...kept, ...old.filter((v) => mesh.cells.touches(v))];
  }
}

/** The longest chains go first, and those that face them follow. Frozen ones stay as they are. */
export function spaceChains(editor: Editor, sizeAt: Spacing2D): void {
  const { mesh } = editor;
  const chains = chainsOf(mesh).sort((p, q) => rounded(q.length / p.length) - 1);
  const spacer = new Spacer(editor, sizeAt);
  const onBoundary = [...Array(mesh.vertexCount).keys()].filter((v) => mesh.facets.touches(v));
  for (const v of onBoundary) if (isCorner(mesh, v)) spacer.castAnchors(v);
  // The repairs that bring a new vertex home must leave the chains that are still to come as they are.
  const loose = new Set(onBoundary.filter((v) => !mesh.is(v, Flag.Held)));
  for (const v of loose) mesh.flags[v] |= Flag.Held;
  for (const chain of chains) for (const v of spacer.respace(chain, loose)) spacer.castAnchors(v);
  for (const v of loose) mesh.flags[v] &= ~Flag.Held;
}
