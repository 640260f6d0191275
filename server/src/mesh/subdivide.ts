/** Divides elements into children that cover them exactly, curved ones too. */
import { nodalBasis } from "../fem/basis";
import { type Cell, ELEMENTS, perCell } from "../fem/cells";
import { lattice } from "../fem/lattice";
import { lobattoPoints, pointAt, type PointSet } from "../fem/points";
import { sampler } from "../fem/sampler";
import { determinant } from "../numerics/dense";
import { append } from "../numerics/lists";
import { MeshBuilder } from "./builder";
import { cellOf, elementNodes, elementVertices, type Face, type Mesh } from "./mesh";
import { joined } from "./space";
import { topologyOf } from "./topology";

export interface Child {
  readonly cell: Cell;
  /** Each vertex is the centre of these vertices of the parent. */
  readonly corners: readonly (readonly number[])[];
  /** By order: where its nodes lie in the parent. */
  readonly nodes: PointSet[];
}

function cornerPoints(parent: Cell, corners: Child["corners"]): number[][] {
  return corners.map((among) =>
    parent.axes.map((_, a) => among.reduce((sum, v) => sum + parent.vertices[v][a], 0) / among.length),
  );
}

export function child(parent: Cell, cell: Cell, corners: Child["corners"]): Child {
  const points = cornerPoints(parent, corners);
  const upright =
    determinant(
      cell.axes.flatMap((v) => points[v].map((c, a) => c - points[0][a])),
      cell.dimension,
    ) > 0;
  return { cell, corners: upright ? corners : cell.mirror.map((v) => corners[v]), nodes: [] };
}

function nodesInParent(parent: Cell, { cell, corners }: Child, order: number): PointSet {
  const [own, ends] = [lobattoPoints(cell, order), cornerPoints(parent, corners)];
  const linear = new Float64Array(corners.length);
  const points = new Float64Array(own.points.length);
  for (let i = 0; i < own.count; i++) {
    nodalBasis(cell, 1).evaluate(pointAt(own, i), linear);
    ends.forEach((end, v) =>
      end.forEach((c, a) => (points[cell.dimension * i + a] += c * linear[lattice(cell, 1).corners[v]])),
    );
  }
  return { cell: parent, count: own.count, points };
}

/** A quad or hex at each vertex, out to the centres of the edges, faces and cell around it. */
export const cornerChildren = perCell((parent): Child[] => {
  const cell = parent.dimension === 2 ? ELEMENTS.quad : ELEMENTS.hex;
  const entities = parent.entities.flat();
  return parent.vertices.map((_, v) => {
    const ends = parent.edges.filter((edge) => edge.includes(v)).map((edge) => edge[0] + edge[1] - v);
    const corners = cell.vertices.map((steps) => {
      const spanned = [v, ...ends.filter((_, a) => steps[a] === 1)];
      return entities.find(({ vertices }) => spanned.every((u) => vertices.includes(u)))!.vertices;
    });
    return child(parent, cell, corners);
  });
});

/** Bey's red refinement: the simplices at the corners, and those that fill the middle. */
const redChildren = perCell((parent): Child[] => {
  const middle = parent.dimension === 2 ? ["01 12 02"] : ["01 02 03 13", "01 02 12 13", "02 03 13 23", "02 12 13 23"];
  return [
    ...parent.vertices.map((_, v) => parent.vertices.map((_, u) => (u === v ? [v] : [v, u]))),
    ...middle.map((text) => text.split(" ").map((pair) => [...pair].map(Number))),
  ].map((corners) => child(parent, parent, corners));
});

/** A prism is halved in height, and its triangle divided as a triangle is. */
const prismChildren = perCell((parent): Child[] =>
  redChildren(ELEMENTS.triangle, 0).flatMap(({ corners }) => {
    const levels = [[0], [0, 3], [3]].map((lifts) =>
      corners.map((among) => lifts.flatMap((by) => among.map((v) => v + by))),
    );
    return [0, 1].map((k) => child(parent, parent, [...levels[k], ...levels[k + 1]]));
  }),
);

/** The children of each element come together, in the order of their parents. */
export function subdivide(mesh: Mesh, childrenOf: (element: number) => readonly Child[]): Mesh {
  const d = mesh.dimension;
  const { edges, facets } = topologyOf(mesh);
  const builder = new MeshBuilder(d);
  const facesOf = new Map<number, Face[]>();
  for (const face of mesh.faces) append(facesOf, face.element, face);
  for (let e = 0; e < mesh.cells.length; e++) {
    const [parent, order, own] = [cellOf(mesh, e), mesh.orders[e], elementVertices(mesh, e)];
    const vertexAt = (among: readonly number[]): number => {
      if (among.length === 1) return own[among[0]];
      const ends = among.map((v) => own[v]);
      if (among.length === 2) return mesh.vertexCount + edges.find(ends);
      return mesh.vertexCount + edges.count + (among.length < own.length ? facets.find(ends) : facets.count + e);
    };
    for (const part of childrenOf(e)) {
      const points = (part.nodes[order] ??= nodesInParent(parent, part, order));
      const nodes = sampler(nodalBasis(parent, order), points).values(elementNodes(mesh, e), 0, d);
      const element = builder.add(part.cell, order, part.corners.map(vertexAt), nodes, mesh.regions[e]);
      for (const { facet: outer, group } of facesOf.get(e) ?? []) {
        const within = (v: number): boolean => part.corners[v].every((u) => parent.facets[outer].includes(u));
        const facet = part.cell.facets.findIndex((vertices) => vertices.every(within));
        if (facet >= 0) builder.faces.push({ element, facet, group });
      }
    }
  }
  return joined(builder.build(mesh.regionGroups, mesh.faceGroups));
}

/** Halves every edge. Each element has 2^d children of its own kind. */
export function refineUniformly(mesh: Mesh): Mesh {
  return subdivide(mesh, (e) => {
    const cell = cellOf(mesh, e);
    return (cell.simplex ? redChildren : cell.tensor ? cornerChildren : prismChildren)(cell, 0);
  });
}

/** Makes every element into quads or hexes: three of a triangle, and four of a tet. */
export function splitAtCorners(mesh: Mesh): Mesh {
  return subdivide(mesh, (e) => cornerChildren(cellOf(mesh, e), 0));
}

/** Bisects the chosen edges of a mesh of simplices. All elements take them in the same order, so faces agree. */
export function bisectEdges(mesh: Mesh, chosen: Uint8Array): Mesh {
  const { edges } = topologyOf(mesh);
  const known = new Map<string, Child[]>();
  return subdivide(mesh, (e) => {
    const parent = cellOf(mesh, e);
    const cuts = parent.edges
      .map((_, i) => i)
      .filter((i) => chosen[edges.of(e, i)])
      .sort((i, j) => edges.of(e, i) - edges.of(e, j));
    if (!known.has(cuts.join())) {
      let parts = [parent.vertices.map((_, v) => [v])];
      for (const edge of cuts.map((i) => [...parent.edges[i]])) {
        parts = parts.flatMap((corners) => {
          const ends = edge.map((v) => corners.findIndex((among) => among.length === 1 && among[0] === v));
          return ends.includes(-1) ? [corners] : ends.map((end) => corners.with(end, edge));
        });
      }
      known.set(
        cuts.join(),
        parts.map((corners) => child(parent, parent, corners)),
      );
    }
    return known.get(cuts.join())!;
  });
}
