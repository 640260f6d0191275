/**
 * Grows one thick layer on the walls of a mesh of simplices. It is curved with the rest of the mesh, and only then
 * divided, so that its thin layers inherit its validity (Moxey et al., 2015).
 */
import { InputError, PlacedError } from "../../geometry/source";
import type { LayerRule } from "../../model/description";
import { append, DisjointSets } from "../../numerics/lists";
import type { EditableMesh } from "../../remesh/editableMesh";
import type { Scheduler } from "../../remesh/scheduler";
import type { SizeSource } from "../../sizing/sizeField";
import { imagesAmong, pairedSides, reversed, sameVertex, type SidePair } from "../periodic/sides";
import { aimRays } from "./directions";
import { openFans } from "./fans";
import { type Fronts, partFromWalls, type Ray, shareCounts, sidesOf } from "./fronts";
import { limitHeights } from "./heights";
import { inflate } from "./inflation";
import { closeWalls, type Picked, Walls } from "./walls";

/** What the user should hear of, each with a point where it holds. */
export interface LayerNote {
  readonly kind: "squeezed" | "continued" | "joined";
  readonly point: Float64Array;
  readonly rule: LayerRule;
  /** For squeezed layers, the share of their height that they have there. */
  readonly share?: number;
}

export interface Grown extends Fronts {
  readonly notes: readonly LayerNote[];
}

/** A ray with less than this share of its height counts as squeezed. */
const SQUEEZED = 0.95;

/** The sets of rays whose footings are periodic copies of each other, in one region. */
function periodicCopies(mesh: EditableMesh, { rays }: Fronts, pairs: readonly SidePair[]): Ray[][] {
  const ends = rays.filter(({ sides }) => sides.length > 0);
  const sets = new DisjointSets(ends.length);
  const numbers = new Map<number, number[]>();
  ends.forEach(({ footing }, k) => append(numbers, footing, k));
  const isOn = (k: number, side: ReadonlySet<number>): boolean =>
    mesh.facets.star(ends[k].vertex).some((f) => side.has(mesh.facets.tags[f]));
  const regionOf = (k: number): number => mesh.cells.tags[mesh.cells.star(ends[k].vertex)[0]];
  for (const pair of pairs.flatMap((own) => [own, reversed(own)])) {
    const images = imagesAmong(mesh, [...numbers.keys()], [...numbers.keys()], pair.period, sameVertex(mesh, pair));
    ends.forEach(({ footing, rule }, k) => {
      if (!isOn(k, pair.from)) return;
      const copy = numbers.get(images.get(footing) ?? -1)?.find((j) => isOn(j, pair.to) && regionOf(j) === regionOf(k));
      if (copy !== undefined) return sets.join(k, copy);
      const message =
        "The layers do not repeat: they meet a periodic side at {place}, but not the side opposite. Pick the wall there too.";
      throw new PlacedError("not-periodic", message, mesh.point(footing), rule.span);
    });
  }
  const copies = new Map<number, Ray[]>();
  ends.forEach((ray, k) => append(copies, sets.root(k), ray));
  return [...copies.values()].filter(({ length }) => length > 1);
}

/** The walls of a mesh, from the faces that were picked of its `unload`. */
export function wallsOf(mesh: EditableMesh, picked: readonly Picked[]): Walls {
  const [walls, facets] = [new Walls(mesh), mesh.facets.all()];
  for (const { face, region, rule } of picked) walls.add(facets[face], region, rule);
  return walls;
}

/** `sector` is the widest angle between the rays of a fan. The fronts end frozen, and the cells ahead of them mended. */
export function growLayers(scheduler: Scheduler, walls: Walls, sector: number): Grown {
  const { mesh, editor, classifier } = scheduler;
  const pairs = pairedSides(mesh);
  const periodic = new Set(pairs.flatMap(({ from, to }) => [...from, ...to]));
  const [{ rule }] = walls.all();
  const onSide = [...walls.all()].find(({ facet }) => periodic.has(mesh.facets.tags[facet]));
  if (onSide)
    throw new InputError(
      "conflict",
      "This picks a periodic side, which is no wall. Leave that side out.",
      onSide.rule.selector.span,
    );
  const continued = closeWalls(mesh, walls, periodic);

  const fronts = partFromWalls(mesh, walls);
  if (mesh.dimension === 2) openFans(mesh, fronts, sector);
  classifier.classifyAll();
  mesh.history.commit(false);
  for (const { rays } of fronts.columns) mesh.freeze(rays.map(({ vertex }) => vertex));
  for (const ray of fronts.rays) ray.sides = sidesOf(mesh, ray);
  editor.measureAll();

  const copies = periodicCopies(mesh, fronts, pairs);
  shareCounts(fronts, copies);
  aimRays(mesh, fronts, copies);
  limitHeights(mesh, fronts, copies);
  inflate(scheduler, fronts, copies);
  for (const { vertex } of fronts.rays) mesh.touch(vertex);
  scheduler.run();

  const noteAt = (kind: LayerNote["kind"], ray: Ray | undefined): LayerNote[] =>
    ray ? [{ kind, point: mesh.point(ray.footing), rule: ray.rule, share: ray.height / ray.wanted }] : [];
  const lowest = fronts.rays.reduce((p, q) => (q.height / q.wanted < p.height / p.wanted ? q : p));
  const notes = [
    ...noteAt("squeezed", lowest.height < SQUEEZED * lowest.wanted ? lowest : undefined),
    ...noteAt(
      "joined",
      fronts.rays.find((ray) => ray.count > ray.rule.count),
    ),
    ...(continued ? [{ kind: "continued" as const, point: continued, rule }] : []),
  ];
  return { ...fronts, notes };
}

/** Cells ahead of squeezed layers that are below this quality are too long for the gap that is left. */
const CRAMPED = { 2: 0.35, 3: 0.2 };

/** Smaller sizes for the gaps between fronts. In a sharp wedge they would be no better, but there the fronts meet. */
export function crampedPlaces(mesh: EditableMesh, { rays }: Fronts): SizeSource[] {
  const { cells, dimension } = mesh;
  const poor = new Set(
    rays.flatMap(({ vertex, height, wanted }) => (height < SQUEEZED * wanted ? cells.star(vertex) : [])),
  );
  return [...poor].flatMap((s) => {
    const own = cells.verticesOf(s);
    const spansGap = own.some((a) =>
      own.some(
        (b) =>
          mesh.facets.touches(a) &&
          mesh.facets.touches(b) &&
          mesh.facets.star(a).every((f) => !mesh.facets.link([f], a).some((u) => u === b || mesh.facets.joins(u, b))),
      ),
    );
    if (cells.values[s] >= CRAMPED[dimension] || !spansGap) return [];
    const size = Math.max(...own.flatMap((a) => own.map((b) => mesh.length(a, b))));
    return [{ point: mesh.centre(own), size: size * Math.max(0.25, (0.7 * cells.values[s]) / CRAMPED[dimension]) }];
  });
}
