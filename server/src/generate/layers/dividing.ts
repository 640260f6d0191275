/** Divides each thick element of a curved mesh into its layers, in its own reference coordinates. */
import { lagrangeLine, nodalBasis } from "../../fem/basis";
import { type Cell, QUAD, TRIANGLE } from "../../fem/cells";
import { lattice } from "../../fem/lattice";
import { lobattoLine, lobattoPoints } from "../../fem/points";
import { sampler } from "../../fem/sampler";
import { MeshBuilder } from "../../mesh/builder";
import { pointOf } from "../../mesh/facets";
import { cellOf, elementNodes, elementVertices } from "../../mesh/mesh";
import { joined, raising } from "../../mesh/space";
import { extruded, raysOf } from "../../mesh/stacks";
import type { Classified, Stack } from "../../model/entities";
import { append } from "../../numerics/lists";
import { distanceBetween } from "../../numerics/vectors";

/** The shape that is asked of a layer: ideal along the wall, square to it, and as wide and as high as it is. */
export function stretchedTarget(cell: Cell, nodes: Float64Array, order: number): Float64Array {
  const d = cell.dimension;
  const points = lattice(cell, order).corners.map((corner) => pointOf(nodes, d, corner));
  const meanLength = (rising: boolean): number => {
    const edges = cell.edges.filter(([a, b]) => (cell.vertices[a][d - 1] !== cell.vertices[b][d - 1]) === rising);
    return edges.reduce((sum, [a, b]) => sum + distanceBetween(points[a], points[b]), 0) / edges.length;
  };
  const [width, height] = [meanLength(false), meanLength(true)];
  return Float64Array.from(cell.ideal, (entry, k) => entry * (k % d === d - 1 ? height : width));
}

/** The nodes of a fan's triangle as those of a quad whose first edge has no length (Duffy's map), or of its tip. */
function sampleFan(
  order: number,
  nodes: Float64Array,
  cell: Cell,
  place: (u: number, v: number) => number[],
): Float64Array {
  const own = lobattoPoints(cell, order);
  const points = Float64Array.from(
    lattice(cell, order).indices.flatMap((_, i) => place(own.points[2 * i], own.points[2 * i + 1])),
  );
  return sampler(nodalBasis(TRIANGLE, order), { cell: TRIANGLE, count: own.count, points }).values(nodes, 0, 2).slice();
}

/** The nodes of the part between two levels. The nodes of a thick element stand in columns, and each is interpolated. */
function slice(
  cell: Cell,
  order: number,
  nodes: Float64Array,
  levels: readonly Float64Array[],
  k: number,
): Float64Array {
  const [d, base] = [cell.dimension, cell.facetCells[0]];
  const line = lobattoLine(order).points;
  const [linear, { corners }] = [raising(base, 1, order), lattice(base, 1)];
  const n = lattice(base, order).count;
  const [part, weights] = [new Float64Array(nodes.length), new Float64Array(order + 1)];
  for (let i = 0; i < n; i++) {
    const [low, high] = [k, k + 1].map((level) =>
      levels.reduce((sum, own, v) => sum + linear[i * corners.length + corners[v]] * own[level], 0),
    );
    for (let j = 0; j <= order; j++) {
      lagrangeLine(line, low + line[j] * (high - low), 0, weights, 0);
      for (let a = 0; a < d; a++) {
        let rise = 0;
        for (let m = 1; m <= order; m++) rise += weights[m] * (nodes[d * (m * n + i) + a] - nodes[d * i + a]);
        part[d * (j * n + i) + a] = nodes[d * i + a] + rise;
      }
    }
  }
  return part;
}

export interface Layered extends Classified {
  /** By element: its layer, counted from 0 at the wall, or −1. */
  readonly layers: Int32Array;
}

/** Elements and faces keep their numbers, as the first layer of each stack. The others follow. */
export function divideStacks({ mesh, fittedTo, stacks = [], targets: given = [] }: Classified): Layered {
  const builder = new MeshBuilder(mesh.dimension);
  const [targets, layers]: [(Float64Array | undefined)[], number[]] = [[], []];
  const stackOf = new Map(stacks.map((stack) => [stack.element, stack]));
  const count = stacks.reduce((most, { levels }) => Math.max(most, levels[0].length), 0);
  const firstAlong = new Map<number, number>();
  const parts = new Map<number, { element: number; cell: Cell; sources: number[] }[]>();

  const addLayer = ({ element: e, levels }: Stack, k: number): void => {
    const [parent, order, own] = [cellOf(mesh, e), mesh.orders[e], elementVertices(mesh, e)];
    const rays = raysOf(parent);
    const vertexAt =
      (level: number) =>
      ([footing, top]: readonly number[]): number => {
        if (level === 0 || level === levels[0].length - 1) return own[level === 0 ? footing : top];
        if (!firstAlong.has(own[top])) firstAlong.set(own[top], mesh.vertexCount + count * firstAlong.size);
        return firstAlong.get(own[top])! + level;
      };
    let [cell, nodes] = [parent, elementNodes(mesh, e)];
    /** For each of its vertices, also the vertex of the thick element whose facets it lies in. */
    let vertices: number[], sources: number[];
    if (parent === TRIANGLE && k === 0) {
      nodes = sampleFan(order, nodes, cell, (u, v) => [u * levels[0][1], v * levels[1][1]]);
      [vertices, sources] = [
        [own[0], ...rays.map(vertexAt(1))],
        [0, 1, 2],
      ];
    } else {
      // A fan's second ray is on the left.
      const [sides, shares] = parent === TRIANGLE ? [rays.toReversed(), levels.toReversed()] : [rays, levels];
      if (parent === TRIANGLE) [cell, nodes] = [QUAD, sampleFan(order, nodes, QUAD, (u, v) => [u * v, (1 - u) * v])];
      nodes = slice(cell, order, nodes, shares, k);
      vertices = extruded(sides.map(vertexAt(k)), sides.map(vertexAt(k + 1)));
      sources = extruded(
        sides.map(([footing, top]) => (k === 0 ? footing : top)),
        sides.map(([, top]) => top),
      );
    }
    const element = builder.add(cell, order, vertices, nodes, mesh.regions[e]);
    targets[element] = cell === TRIANGLE ? undefined : stretchedTarget(cell, nodes, order);
    layers[element] = k;
    append(parts, e, { element, cell, sources });
  };

  mesh.cells.forEach((_, e) => {
    if (stackOf.has(e)) return addLayer(stackOf.get(e)!, 0);
    builder.add(cellOf(mesh, e), mesh.orders[e], elementVertices(mesh, e), elementNodes(mesh, e), mesh.regions[e]);
    [targets[e], layers[e]] = [given[e], -1];
  });
  for (const stack of stacks) for (let k = 1; k + 1 < stack.levels[0].length; k++) addLayer(stack, k);

  for (const face of mesh.faces) builder.faces.push(face);
  for (const { element: e, facet, group } of mesh.faces) {
    const corners = cellOf(mesh, e).facets[facet];
    for (const { element, cell, sources } of parts.get(e)?.slice(1) ?? []) {
      const flank = cell.facets.findIndex((own) => own.every((v) => corners.includes(sources[v])));
      if (flank >= 0) builder.faces.push({ element, facet: flank, group });
    }
  }
  return {
    mesh: joined(builder.build(mesh.regionGroups, mesh.faceGroups)),
    fittedTo,
    targets,
    layers: Int32Array.from(layers),
  };
}
