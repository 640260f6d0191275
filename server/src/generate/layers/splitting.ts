/** Changes the kind of a layered mesh's elements, to suit those around them or a solver. */
import { interiorBlend } from "../../fem/blending";
import { perCell, QUAD, TET, TRIANGLE } from "../../fem/cells";
import { facetNodes, lattice } from "../../fem/lattice";
import { MeshBuilder } from "../../mesh/builder";
import { atOrder, type Curved, curvedElement, curvedFacet, pointOf } from "../../mesh/facets";
import { cellOf, elementNodes, elementVertices } from "../../mesh/mesh";
import { joined } from "../../mesh/space";
import { extruded, extrusionOf, raysOf } from "../../mesh/stacks";
import { type Child, child, cornerChildren, subdivide } from "../../mesh/subdivide";
import type { Classified, Stack } from "../../model/entities";
import { multiply } from "../../numerics/dense";
import { distanceBetween, interpolated } from "../../numerics/vectors";
import type { Layered } from "./dividing";

/** Children that divide a thick element along the wall alone, as `splitAtCorners` divides its facets. */
const columnChildren = perCell((parent): Child[] => {
  const rays = raysOf(parent);
  const base =
    rays.length === 2
      ? [
          [[0], [0, 1]],
          [[0, 1], [1]],
        ]
      : cornerChildren(parent.facetCells[0], 0).map(({ corners }) => corners);
  return base.map((corners) => {
    const [bottom, top] = [0, 1].map((end) => corners.map((among) => among.map((k) => rays[k][end])));
    if (parent === TRIANGLE) return child(parent, TRIANGLE, [[0], ...top]);
    return child(parent, extrusionOf(corners.length), extruded(bottom, top));
  });
});

/** The mean length of a fan's two rays, over that of the ray to the middle of its chord. */
function chordShortfall({ order, nodes }: Curved): number {
  const [apex, right, left] = lattice(TRIANGLE, order).corners.map((corner) => pointOf(nodes, 2, corner));
  return (
    (distanceBetween(apex, right) + distanceBetween(apex, left)) /
    (2 * distanceBetween(apex, interpolated(right, left, 0.5)))
  );
}

/** As `splitAtCorners`, but each thick element keeps its height. */
export function splitAlongWalls({ mesh, fittedTo, stacks }: Classified): Classified {
  const levelsOf = new Map(stacks?.map(({ element, levels }) => [element, levels]));
  const divided: Stack[] = [];
  let made = 0;
  const finer = subdivide(mesh, (e) => {
    const [parent, levels] = [cellOf(mesh, e), levelsOf.get(e)];
    const children = (levels ? columnChildren : cornerChildren)(parent, 0);
    children.forEach(({ cell, corners }, k) => {
      if (!levels) return;
      const between = (tops: readonly number[]): Float64Array => {
        const own = tops.map((v) => levels[raysOf(parent).findIndex(([, top]) => top === v)]);
        const mean = own[0].map((_, i) => own.reduce((sum, shares) => sum + shares[i], 0) / own.length);
        // A fan's new ray ends on a chord, and is too short. Its inner layers take their heights all the same.
        const gain = parent === TRIANGLE && tops.length === 2 ? chordShortfall(curvedElement(mesh, e)) - 1 : 0;
        return mean.map((share) => share * (1 + gain * (1 - share)));
      };
      divided.push({ element: made + k, halved: true, levels: raysOf(cell).map(([, top]) => between(corners[top])) });
    });
    made += children.length;
    return children;
  });
  return { mesh: finer, fittedTo, stacks: stacks && divided };
}

/** The staircase of simplices that fills a layer's element, with its rays in the order `code` gives as digits. */
const staircase = perCell((parent, code): Child[] => {
  const rays = raysOf(parent).map((_, k, all) => all[Math.floor(code / 3 ** k) % 3]);
  const simplex = parent.dimension === 2 ? TRIANGLE : TET;
  return rays.map((_, k) =>
    child(parent, simplex, [
      ...rays.slice(0, k + 1).map(([footing]) => [footing]),
      ...rays.slice(k).map(([, top]) => [top]),
    ]),
  );
});

const whole = perCell((cell): Child[] => [
  child(
    cell,
    cell,
    cell.vertices.map((_, v) => [v]),
  ),
]);

/** Cuts the layers into triangles or tets. Neighbours agree on their diagonals, since all take rays by `rank`. */
export function splitIntoSimplices(
  { mesh, fittedTo, targets = [], layers }: Layered,
  rank: (vertex: number) => number,
): Layered {
  const [newTargets, newLayers]: [(Float64Array | undefined)[], number[]] = [[], []];
  const split = subdivide(mesh, (e) => {
    const [parent, own] = [cellOf(mesh, e), elementVertices(mesh, e)];
    const isSplit = layers[e] >= 0 && !parent.simplex;
    const rays = isSplit ? raysOf(parent) : [];
    const order = [...rays.keys()].sort((j, k) => rank(own[rays[j][1]]) - rank(own[rays[k][1]]));
    const children = isSplit
      ? staircase(
          parent,
          order.reduce((code, k, i) => code + k * 3 ** i, 0),
        )
      : whole(parent, 0);
    for (const { cell, corners } of children) {
      const d = mesh.dimension;
      const inParent = (a: number, b: number): number =>
        parent.vertices[corners[cell.axes[b]][0]][a] - parent.vertices[corners[0][0]][a];
      newTargets.push(
        targets[e] &&
          multiply(
            targets[e],
            targets[e].map((_, k) => inParent(Math.floor(k / d), k % d)),
            d,
          ),
      );
      newLayers.push(layers[e]);
    }
    return children;
  });
  return { mesh: split, fittedTo, targets: newTargets, layers: Int32Array.from(newLayers) };
}

/** In a mesh of quads, the tips of a fan come in pairs, and each pair becomes one kite. */
export function joinFanTips(layered: Layered): Layered {
  const { mesh, fittedTo, targets = [], layers } = layered;
  const tips = [...mesh.cells.keys()].filter((e) => mesh.cells[e] === TRIANGLE.id);
  if (tips.length === 0) return layered;
  /** For each tip, its pair: first the one on the right. */
  const pairs = new Map<number, number[]>();
  for (let k = 0; k < tips.length; k += 2)
    pairs.set(tips[k], [tips[k], tips[k + 1]]).set(tips[k + 1], [tips[k], tips[k + 1]]);
  const builder = new MeshBuilder(2);
  const kept = [...mesh.cells.keys()].filter((e) => (pairs.get(e)?.[0] ?? e) === e);
  const numbers = new Int32Array(mesh.cells.length);
  for (const e of kept) {
    const [right, left] = pairs.get(e) ?? [];
    if (left === undefined) {
      numbers[e] = builder.add(
        cellOf(mesh, e),
        mesh.orders[e],
        elementVertices(mesh, e),
        elementNodes(mesh, e),
        mesh.regions[e],
      );
      continue;
    }
    const order = Math.max(mesh.orders[right], mesh.orders[left]);
    const nodes = new Float64Array(2 * lattice(QUAD, order).count);
    [
      [right, 0],
      [right, 1],
      [left, 1],
      [left, 2],
    ].forEach(([element, facet], side) => {
      const edge = atOrder(curvedFacet(mesh, { element, facet }), order).nodes;
      facetNodes(QUAD, order, side).forEach((node, i) => nodes.set(edge.subarray(2 * i, 2 * i + 2), 2 * node));
    });
    const blend = interiorBlend(QUAD, order);
    lattice(QUAD, order).interior.forEach((node, i) => {
      for (let k = blend.start[i]; k < blend.start[i + 1]; k++)
        for (let a = 0; a < 2; a++) nodes[2 * node + a] += blend.weights[k] * nodes[2 * blend.nodes[k] + a];
    });
    const vertices = [...elementVertices(mesh, right), elementVertices(mesh, left)[2]];
    numbers[right] = numbers[left] = builder.add(QUAD, order, vertices, nodes, mesh.regions[e]);
  }
  for (const { element, facet, group } of mesh.faces)
    builder.faces.push({
      element: numbers[element],
      facet: facet + Number(pairs.get(element)?.[1] === element),
      group,
    });
  return {
    mesh: joined(builder.build(mesh.regionGroups, mesh.faceGroups)),
    fittedTo,
    targets: kept.map((e) => targets[e]),
    layers: Int32Array.from(kept, (e) => layers[e]),
  };
}
