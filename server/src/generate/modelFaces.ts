/** Gives each facet of a cut mesh its face of the model: its patch, its zones, its name and its imprints. */
import { footOn, gapTo } from "../geometry/projection";
import type { LevelSet, Origin } from "../geometry/shape";
import { faceOfPatch, originOf } from "../model/entities";
import { coincidence, wholeTolerance } from "../model/model";
import { OUTSIDE } from "../model/zones";
import { DisjointSets } from "../numerics/lists";
import { norm } from "../numerics/vectors";
import type { EditableMesh } from "../remesh/editableMesh";
import { type Border, marksBetween, normalOf } from "./borders";
import type { Cuts } from "./cutting";

/** Calls `visit` for each two facets of one surface that meet, with the supports of the other cuts that pass there. */
function eachJoint(
  mesh: EditableMesh,
  parts: readonly ({ vertices: number[]; surface: LevelSet; key: string } | undefined)[],
  visit: (f: number, g: number, crossing: number[]) => void,
): void {
  const { facets, supports } = mesh;
  const waiting = new Map<string, number>();
  parts.forEach((part, f) => {
    if (!part) return;
    for (const [a, b = a] of part.vertices.map((_, k) => part.vertices.toSpliced(k, 1).sort((p, q) => p - q))) {
      const key = `${a} ${b} ${part.key}`;
      if (waiting.has(key))
        visit(
          waiting.get(key)!,
          f,
          facets
            .star(a, b)
            .map((g) => facets.tags[g])
            .filter((tag) => supports[tag].surface !== part.surface),
        );
      else waiting.set(key, f);
    }
  });
}

/** Tells the faces on either side of each joint which surfaces divide them. */
function noteDividers(mesh: EditableMesh, parts: Parameters<typeof eachJoint>[1], numbers: readonly number[]): void {
  const { supports } = mesh;
  eachJoint(mesh, parts, (f, g, crossing) => {
    for (const { dividers } of numbers[f] === numbers[g] ? [] : [f, g].map((own) => supports[numbers[own]].face!)) {
      for (const tag of crossing) if (!dividers.includes(supports[tag].surface)) dividers.push(supports[tag].surface);
    }
  });
}

/** The borders whose patch may hold more than one face between the same zones. */
function divisible(
  { model }: EditableMesh,
  borders: readonly Border[],
  byImprints: boolean,
): Parameters<typeof eachJoint>[1] {
  return borders.map(({ vertices, patch, zones }) =>
    byImprints || model.patches[patch].sharers
      ? { vertices, surface: model.patches[patch].surface, key: `${patch} ${zones}` }
      : undefined,
  );
}

/** The primitive of each border. Where primitives share a patch, each set of facets between cuts takes its majority's. */
function originsOf(mesh: EditableMesh, borders: readonly Border[]): Origin[] {
  const { patches, shape } = mesh.model;
  if (!patches.some(({ sharers }) => sharers)) return borders.map(({ patch }) => patches[patch].origin);
  const sets = new DisjointSets(borders.length);
  const across: [number, number][] = [];
  eachJoint(mesh, divisible(mesh, borders, false), (f, g, crossing) =>
    crossing.length === 0 ? sets.join(f, g) : across.push([f, g], [g, f]),
  );
  const votes = new Map<number, Map<string, { origin: Origin; area: number }>>();
  borders.forEach(({ vertices, patch }, f) => {
    if (!patches[patch].sharers) return;
    const centre = mesh.centre(vertices);
    const origin = originOf(
      shape,
      patches[patch],
      footOn([patches[patch].surface], centre, mesh.sizes[vertices[0]]) ?? centre,
    );
    if (!origin) return;
    const tally = votes.get(sets.root(f)) ?? new Map();
    votes.set(
      sets.root(f),
      tally.set(origin.name, { origin, area: norm(normalOf(mesh, vertices)) + (tally.get(origin.name)?.area ?? 0) }),
    );
  });
  const winners = new Map(
    [...votes].map(([set, tally]) => [set, [...tally.values()].reduce((p, q) => (q.area > p.area ? q : p)).origin]),
  );
  // A sliver under a chord may lie wholly off the true face. It joins its neighbours.
  for (let known = -1; known < winners.size;) {
    known = winners.size;
    for (const [f, g] of across)
      if (!winners.has(sets.root(f)) && winners.has(sets.root(g)))
        winners.set(sets.root(f), winners.get(sets.root(g))!);
  }
  return borders.map(({ patch }, f) => winners.get(sets.root(f)) ?? patches[patch].origin);
}

/** Adds a support for each face of the model, and returns that of each border. */
export function supportsOf(mesh: EditableMesh, borders: readonly Border[]): number[] {
  const { model, supports } = mesh;
  const known = new Map<string | number, number>();
  const numbers = originsOf(mesh, borders).map((origin, f) => {
    const { patch, zones, marks } = borders[f];
    const place = (patch * model.zones.length + zones[0]) * model.zones.length + zones[1];
    const key = marks.length > 0 || model.patches[patch].sharers ? `${place} ${marks} ${origin.name}` : place;
    if (!known.has(key)) {
      // A face belongs to the zone that was written later, and never to the outside.
      const outward = zones[1] === OUTSIDE || (zones[0] !== OUTSIDE && zones[0] > zones[1]) ? 1 : -1;
      const face = { ...faceOfPatch(model, patch, outward, origin), marks };
      known.set(key, supports.push({ surface: face.surface, flat: face.flat, face }) - 1);
    }
    return known.get(key)!;
  });
  noteDividers(mesh, divisible(mesh, borders, model.imprints.length > 0), numbers);
  return numbers;
}

/** The start mesh's own facets, where an imprint's rim crosses their plane, get a face for each side of the rim. */
export function divideSides(mesh: EditableMesh, cuts: Cuts, kept: (cell: number) => boolean): void {
  const { facets, cells, supports, model } = mesh;
  const sides = model.imprints.length === 0 ? [] : facets.all().filter((f) => !cuts.patchOf.has(facets.tags[f]));
  const marked = sides.flatMap((f) => {
    const vertices = facets.verticesOf(f);
    const around = cells.star(vertices[0], vertices[1], vertices[2]);
    const centre = mesh.centre(vertices);
    const isOn = (k: number): boolean =>
      gapTo(model.imprints[k].levelSet, centre) <= coincidence(model, {}, mesh.sizes[vertices[0]]);
    const marks = marksBetween(mesh, cuts, around).map((mark, k) => (isOn(k) ? "on" : mark));
    return around.some(kept)
      ? [{ f, vertices, marks, surface: supports[facets.tags[f]].surface, key: String(facets.tags[f]) }]
      : [];
  });
  const kinds = new Map<string, Set<string>>();
  for (const { key, marks } of marked) kinds.set(key, (kinds.get(key) ?? new Set()).add(marks.join()));
  const parts = marked.filter(({ key }) => kinds.get(key)!.size > 1);
  const known = new Map<string, number>();
  const numbers = parts.map(({ f, marks, surface, key }) => {
    const face = { surface, flat: true, outward: 1, tolerance: wholeTolerance(model), dividers: [], marks, side: true };
    if (!known.has(`${key} ${marks}`))
      known.set(`${key} ${marks}`, supports.push({ ...supports[facets.tags[f]], face }) - 1);
    return known.get(`${key} ${marks}`)!;
  });
  noteDividers(mesh, parts, numbers);
  parts.forEach(({ f }, k) => (facets.tags[f] = numbers[k]));
}
