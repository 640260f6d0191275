/** Pillowing: a set of elements shrinks, and a sheet of quads or hexes fills the gap at its facets. */
import { HEX, QUAD } from "../fem/cells";
import { lattice } from "../fem/lattice";
import { lobattoLine } from "../fem/points";
import { facetCoordinates, MeshBuilder } from "../mesh/builder";
import { cellOf, elementNodes, elementVertices, facetVertices, type Mesh, type Side } from "../mesh/mesh";
import { elementIsValid, VALIDITY_FLOOR } from "../mesh/quality";
import { joined, raising } from "../mesh/space";
import { append } from "../numerics/lists";

/** A sheet element's facet on the old facet, and for the k-th ridge of that, its facet at the side. */
const OUTER = { 2: 1, 3: 5 };
const flank = (d: number, k: number): number => (d === 2 ? 2 * k : 1 + k);

function ridgeKeys(mesh: Mesh, { element, facet }: Side): number[] {
  const vertices = facetVertices(mesh, element, facet);
  if (mesh.dimension === 2) return vertices;
  return vertices.map(
    (v, k) => Math.min(v, vertices[(k + 1) % 4]) * mesh.vertexCount + Math.max(v, vertices[(k + 1) % 4]),
  );
}

/**
 * Puts a sheet behind `sides`, which are facets of the elements in `set`. Each of their vertices gets a twin,
 * at its offset in `inwards` or as much of it as keeps every element valid. Returns nothing if none does.
 */
export function pillow(
  mesh: Mesh,
  set: Uint8Array,
  sides: readonly Side[],
  inwards: Map<number, number[]>,
): Mesh | undefined {
  for (let attempt = 0; attempt < 10; attempt++) {
    const pillowed = build(mesh, set, sides, inwards);
    const spoiled = new Set<number>();
    for (let e = 0; e < pillowed.cells.length; e++) {
      const side = sides[e - set.length];
      const moved = (
        side ? facetVertices(mesh, side.element, side.facet) : set[e] ? [...elementVertices(mesh, e)] : []
      ).filter((v) => inwards.has(v));
      if (moved.length > 0 && !elementIsValid(pillowed, e, VALIDITY_FLOOR)) for (const v of moved) spoiled.add(v);
    }
    if (spoiled.size === 0) return pillowed;
    for (const v of spoiled)
      inwards.set(
        v,
        inwards.get(v)!.map((c) => c / 2),
      );
  }
  return undefined;
}

function build(mesh: Mesh, set: Uint8Array, sides: readonly Side[], inwards: Map<number, number[]>): Mesh {
  const d = mesh.dimension;
  const builder = new MeshBuilder(d);
  const twin = (v: number): number => (inwards.has(v) ? mesh.vertexCount + v : v);
  const shrunk = { ...mesh, nodes: mesh.nodes.slice() };
  set.forEach((inSet, e) => {
    const [cell, vertices, nodes] = [cellOf(mesh, e), elementVertices(mesh, e), elementNodes(shrunk, e)];
    const linear = raising(cell, 1, mesh.orders[e]);
    vertices.forEach((vertex, v) => {
      const offset = inSet ? inwards.get(vertex) : undefined;
      const corner = lattice(cell, 1).corners[v];
      for (let i = 0; offset && i < nodes.length; i++)
        nodes[i] += linear[Math.floor(i / d) * vertices.length + corner] * offset[i % d];
    });
    builder.add(cell, mesh.orders[e], inSet ? vertices.map(twin) : vertices, nodes, mesh.regions[e]);
  });

  const sheetAt = new Map<number, number>();
  const flanks = new Map<number, Side[]>();
  for (const side of sides) {
    const { element, facet } = side;
    const [cell, order, top] = [d === 2 ? QUAD : HEX, mesh.orders[element], facetVertices(mesh, element, facet)];
    const [outer, inner] = [mesh, shrunk].map((from) => facetCoordinates(from, element, facet));
    const across = lobattoLine(order).points;
    const nodes = lattice(cell, order).indices.flatMap(([i, j, k]) => {
      const [along, t] = d === 2 ? [j, across[i]] : [i + (order + 1) * j, across[k]];
      return cell.axes.map((_, a) =>
        t === 1 ? outer[d * along + a] : inner[d * along + a] + t * (outer[d * along + a] - inner[d * along + a]),
      );
    });
    const vertices = d === 2 ? [twin(top[0]), ...top, twin(top[1])] : [...top.map(twin), ...top];
    const sheet = builder.add(cell, order, vertices, nodes, mesh.regions[element]);
    sheetAt.set(8 * element + facet, sheet);
    ridgeKeys(mesh, side).forEach((key, k) => append(flanks, key, { element: sheet, facet: flank(d, k) }));
  }

  for (const face of mesh.faces) {
    const sheet = sheetAt.get(8 * face.element + face.facet);
    builder.faces.push(sheet === undefined ? face : { ...face, element: sheet, facet: OUTER[d] });
    if (sheet !== undefined || !set[face.element]) continue;
    // A face that the sheet ends on, or passes through, grows by the sheet's side.
    for (const key of ridgeKeys(mesh, face)) {
      const own = flanks
        .get(key)
        ?.find(({ element }) => mesh.regions[sides[element - set.length].element] === mesh.regions[face.element]);
      if (own) builder.faces.push({ ...own, group: face.group });
    }
  }
  return joined(builder.build(mesh.regionGroups, mesh.faceGroups));
}
