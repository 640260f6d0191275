/** After the cuts: trims the zones that are not kept, and classifies what is left on the model. */
import { gapTo, unitNormal } from "../geometry/projection";
import type { Origin } from "../geometry/shape";
import { carriersAt, faceOfPatch, isFlat, originOf, regionIn } from "../model/entities";
import { coincidence, zoningWithin } from "../model/model";
import { isOnSurface } from "../model/nearest";
import { openPatches, OUTSIDE } from "../model/zones";
import { DisjointSets } from "../numerics/lists";
import { rounded } from "../numerics/rounding";
import { distanceBetween, dot, norm } from "../numerics/vectors";
import { Classifier } from "../remesh/classify";
import { type EditableMesh, Flag, footOn } from "../remesh/editableMesh";
import { simplexOf } from "../remesh/repair";
import { facetNormal, worstStraight } from "../remesh/shape";
import { zonesOfCells } from "./cellZones";
import type { Cuts } from "./cutting";

/** A facet between two zones. */
interface Border {
  /** Wound along the patch's gradient. */
  readonly vertices: number[];
  readonly patch: number;
  /** The zone on the patch's negative side, then that on its positive side. */
  readonly zones: readonly [number, number];
}

function sameWinding(a: readonly number[], b: readonly number[]): boolean {
  return a.length === 2 ? a[0] === b[0] : b[(b.indexOf(a[0]) + 1) % 3] === a[1];
}

function normalOf(mesh: EditableMesh, [a, b, c]: readonly number[]): Float64Array {
  const normal = new Float64Array(3);
  facetNormal(mesh, a, b, c, normal);
  return normal;
}

/** The patch of a facet that is wound out of the zone `from` into the zone `to`. */
function borderAt(mesh: EditableMesh, { patchOf }: Cuts, facet: number[], from: number, to: number): Border {
  const { facets, model } = mesh;
  const madeBy = new Map(facets.star(facet[0], facet[1], facet[2]).map((f) => [patchOf.get(facets.tags[f]) ?? -1, f]));
  let candidates = [...madeBy.keys()].filter((k) => k >= 0 && !model.patches[k].seam);
  const centre = mesh.centre(facet);
  if (candidates.length !== 1) {
    // Several cuts share the facet, or none made it, as on a patch that only grazes it.
    const size = Math.max(...facet.map((v) => distanceBetween(centre, mesh.target(v))), 1e-3 * mesh.sizes[facet[0]]);
    const zoning = zoningWithin(model, centre, 2 * size);
    if (candidates.length === 0) candidates = openPatches(zoning);
    if (candidates.length === 0) candidates = [...model.patches.keys()];
    const costs = candidates.map((k) => {
      const { surface, seam } = model.patches[k];
      const foot = footOn([surface], centre, size);
      const gaps = facet.reduce((sum, v) => sum + gapTo(surface, mesh.target(v)), gapTo(surface, centre)) / size;
      return rounded(1 + gaps + Number(seam || !foot || !isOnSurface(model, zoning, [k], foot, size))) || Infinity;
    });
    candidates = [candidates[costs.indexOf(Math.min(...costs))]];
  }
  const [patch] = candidates;
  const along = madeBy.has(patch)
    ? sameWinding(facets.verticesOf(madeBy.get(patch)!), facet)
    : dot(normalOf(mesh, facet), unitNormal(model.patches[patch].surface, centre)) > 0;
  return along
    ? { vertices: facet, patch, zones: [from, to] }
    : { vertices: facet.reverse(), patch, zones: [to, from] };
}

function bordersOf(mesh: EditableMesh, cuts: Cuts, zones: Int32Array): Border[] {
  const { cells } = mesh;
  const alive = cells.all();
  /** By vertex: the zone of its cells, or −2 where they differ. */
  const around = new Int32Array(mesh.vertexCount).fill(-1);
  for (const s of alive)
    for (const v of cells.verticesOf(s)) around[v] = around[v] === -1 || around[v] === zones[s] ? zones[s] : -2;
  const borders: Border[] = [];
  for (const s of alive) {
    const own = cells.verticesOf(s);
    for (const [i, j, k = j] of simplexOf(mesh).facets) {
      if (around[own[i]] !== -2 || around[own[j]] !== -2 || around[own[k]] !== -2) continue;
      const other = cells.find(own[i], own[j], own[k], s);
      if (other < 0 || zones[other] <= zones[s] || ![s, other].some((t) => mesh.model.zones[zones[t]].kept)) continue;
      borders.push(borderAt(mesh, cuts, j === k ? [own[i], own[j]] : [own[i], own[j], own[k]], zones[s], zones[other]));
    }
  }
  return borders;
}

/** Calls `visit` for each two borders of one patch that meet, with the surfaces of the other cuts that pass there. */
function eachJoint(
  mesh: EditableMesh,
  borders: readonly Border[],
  visit: (f: number, g: number, crossing: number[]) => void,
): void {
  const { facets, supports, model } = mesh;
  const waiting = new Map<string, number>();
  borders.forEach(({ vertices, patch, zones }, f) => {
    if (!model.patches[patch].sharers) return;
    for (const [a, b = a] of vertices.map((_, k) => vertices.toSpliced(k, 1).sort((p, q) => p - q))) {
      const key = `${a} ${b} ${patch} ${zones}`;
      const crossing = facets
        .star(a, b)
        .map((g) => facets.tags[g])
        .filter((tag) => supports[tag].surface !== model.patches[patch].surface);
      if (waiting.has(key)) visit(waiting.get(key)!, f, crossing);
      else waiting.set(key, f);
    }
  });
}

/** The primitive of each border. Where primitives share a patch, each set of facets between cuts takes its majority's. */
function originsOf(mesh: EditableMesh, borders: readonly Border[]): Origin[] {
  const { patches, shape } = mesh.model;
  const sets = new DisjointSets(borders.length);
  const across: [number, number][] = [];
  eachJoint(mesh, borders, (f, g, crossing) => (crossing.length === 0 ? sets.join(f, g) : across.push([f, g], [g, f])));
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
function supportsOf(mesh: EditableMesh, borders: readonly Border[]): number[] {
  const { model, supports } = mesh;
  const known = new Map<string, number>();
  const numbers = originsOf(mesh, borders).map((origin, f) => {
    const { patch, zones } = borders[f];
    const key = `${patch} ${zones} ${origin.name}`;
    if (!known.has(key)) {
      // A face belongs to the zone that was written later, and never to the outside.
      const outward = zones[1] === OUTSIDE || (zones[0] !== OUTSIDE && zones[0] > zones[1]) ? 1 : -1;
      const face = faceOfPatch(model, patch, outward, origin);
      known.set(key, supports.push({ surface: face.surface, flat: face.flat, face }) - 1);
    }
    return known.get(key)!;
  });
  eachJoint(mesh, borders, (f, g, crossing) => {
    for (const { dividers } of numbers[f] === numbers[g] ? [] : [f, g].map((own) => supports[numbers[own]].face!)) {
      for (const tag of crossing) if (!dividers.includes(supports[tag].surface)) dividers.push(supports[tag].surface);
    }
  });
  return numbers;
}

/** The cuts count a vertex as on a surface within that surface's precision. This puts it there exactly. */
function closeGaps(mesh: EditableMesh, v: number): void {
  const { facets, supports, model } = mesh;
  const target = mesh.target(v);
  const own = facets.star(v).map((f) => supports[facets.tags[f]]);
  const carriers =
    mesh.entityDimensions[v] > 0
      ? mesh.carriers(v)
      : carriersAt(
          model,
          [...new Set(own)].map((support) => support.face ?? support),
          target,
          0,
        ).filter(isFlat);
  const slack = Math.max(
    ...own.map(
      ({ face }) => 10 * coincidence(model, face?.patch === undefined ? {} : model.patches[face.patch], mesh.sizes[v]),
    ),
  );
  const foot = footOn(carriers, target, mesh.sizes[v]);
  const moved = foot ? distanceBetween(foot, target) : 0;
  if (!foot || moved > (mesh.entityDimensions[v] > 0 && carriers.length === 1 ? Infinity : slack)) return;
  // A step of the size of rounding is taken at once, so that rounding does not decide which vertices are astray.
  const { mark } = mesh.history;
  if (moved <= slack && !mesh.is(v, Flag.Astray)) mesh.history.move(v, foot);
  if (mesh.history.mark > mark && worstStraight(mesh, mesh.cells.star(v)) > 0) return mesh.history.commit(false);
  mesh.history.rollBack(mark);
  mesh.setTarget(v, foot);
}

/** Leaves only the facets between zones and those of the start mesh, and makes each cell's tag its region. */
export function trimAndClassify(mesh: EditableMesh, cuts: Cuts): Classifier {
  const { cells, facets, history, model } = mesh;
  const zones = zonesOfCells(mesh, cuts);
  const borders = bordersOf(mesh, cuts, zones);
  const supports = supportsOf(mesh, borders);
  for (const s of cells.all()) {
    cells.tags[s] = regionIn(model, cuts.states[cells.tags[s]].region, zones[s]);
    if (!model.zones[zones[s]].kept) history.remove(cells, s);
  }
  for (const { vertices } of borders)
    for (const f of facets.star(vertices[0], vertices[1], vertices[2])) history.remove(facets, f);
  for (const f of facets.all()) {
    const [a, b, c] = facets.verticesOf(f);
    if (cuts.patchOf.has(facets.tags[f]) || cells.find(a, b, c) < 0) history.remove(facets, f);
  }
  history.commit(false);
  borders.forEach(({ vertices }, f) => history.add(facets, vertices, supports[f]));
  const classifier = new Classifier(mesh);
  classifier.classifyAll();
  history.commit(false);
  for (let v = 0; v < mesh.vertexCount; v++) {
    if (!facets.touches(v)) mesh.flags[v] &= ~Flag.Astray;
    else if (!mesh.is(v, Flag.Held)) closeGaps(mesh, v);
    // All that the grading and the cuts changed is recent.
    if (mesh.touched[v] >= 0) mesh.touched[v] = mesh.round;
  }
  for (const { vertices } of borders) for (const v of vertices) mesh.touch(v);
  return classifier;
}
