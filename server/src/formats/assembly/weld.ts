/** Makes vertex numbers agree with positions. */
import { lattice } from "../../fem/lattice";
import { vertexPositions } from "../../mesh/builder";
import { pointOf } from "../../mesh/facets";
import { cellOf, type Face, type Mesh } from "../../mesh/mesh";
import { topologyOf } from "../../mesh/topology";
import { BoxTree, pointBoxes } from "../../numerics/boxTree";
import { closeGaps } from "../contents";
import { inOrder } from "../layout";
import { connectedSets } from "./sets";

/** However coarse the file's numbers, points further apart than this share of an edge are distinct. */
export const NEAR = 1e-3;

/** Where elements put one vertex in two places, as in MFEM's periodic meshes, joins them by position instead. */
export function unwrapped(mesh: Mesh, rounding: number): Mesh {
  const d = mesh.dimension;
  const positions = vertexPositions(mesh);
  for (let e = 0; e < mesh.cells.length; e++) {
    const { corners } = lattice(cellOf(mesh, e), mesh.orders[e]);
    for (let v = 0; v < corners.length; v++) {
      const [own, shared] = [d * (mesh.nodeStart[e] + corners[v]), d * mesh.vertices[mesh.vertexStart[e] + v]];
      for (let a = 0; a < d; a++) {
        if (Math.abs(mesh.nodes[own + a] - positions[shared + a]) <= 100 * rounding) continue;
        const loose = { ...mesh, vertices: inOrder(mesh.vertices.length), vertexCount: mesh.vertices.length };
        const open = welded(loose, rounding);
        // Nothing tells on which of its two sides a face that was cut open belongs.
        const [before, after] = [topologyOf(mesh), topologyOf(open)];
        const whole = ({ element, facet }: Face): boolean =>
          before.neighbour(element, facet) === after.neighbour(element, facet);
        return { ...open, faces: mesh.faces.filter(whole) };
      }
    }
  }
  return mesh;
}

/** Joins the coincident vertices of parts that share no facet. Within one part they are a crack, and stay apart. */
export function welded(mesh: Mesh, rounding: number): Mesh {
  const parts = connectedSets(mesh, () => true);
  if (parts.every((part) => part === 0)) return mesh;
  const d = mesh.dimension;
  const { vertices, vertexStart } = mesh;
  const topology = topologyOf(mesh);
  const positions = vertexPositions(mesh);
  const partOf = new Int32Array(mesh.vertexCount).fill(-1);
  const radii = new Float64Array(mesh.vertexCount).fill(rounding);
  for (let e = 0; e < parts.length; e++) {
    const { edges, facets } = cellOf(mesh, e);
    facets.forEach((corners, facet) => {
      if (topology.neighbour(e, facet) < 0) for (const v of corners) partOf[vertices[vertexStart[e] + v]] = parts[e];
    });
    for (const ends of edges) {
      const p = vertices[vertexStart[e] + ends[0]];
      const q = vertices[vertexStart[e] + ends[1]];
      let length = 0;
      for (let a = 0; a < d; a++) length = Math.max(length, Math.abs(positions[d * p + a] - positions[d * q + a]));
      radii[p] = Math.min(radii[p], NEAR * length);
      radii[q] = Math.min(radii[q], NEAR * length);
    }
  }

  const outer = inOrder(mesh.vertexCount).filter((vertex) => partOf[vertex] >= 0);
  const tree = new BoxTree(pointBoxes(Array.from(outer, (vertex) => pointOf(positions, d, vertex))));
  const targets = inOrder(mesh.vertexCount);
  const [box, seen] = [new Float64Array(6), new Uint8Array(mesh.vertexCount)];
  const cluster: number[] = [];
  const gather = (i: number): void => void (seen[outer[i]] || cluster.push(outer[i]));
  for (const vertex of outer) {
    if (seen[vertex]) continue;
    for (let a = 0; a < d; a++) {
      box[a] = positions[d * vertex + a] - radii[vertex];
      box[3 + a] = positions[d * vertex + a] + radii[vertex];
    }
    cluster.length = 0;
    tree.overlapping(box, 0, gather);
    const between = cluster.some((other) => partOf[other] !== partOf[vertex]);
    for (const other of cluster) {
      seen[other] = 1;
      if (between) targets[other] = vertex;
    }
  }
  const joined = closeGaps(vertices.map((vertex) => targets[vertex]));
  if (joined.vertexCount === mesh.vertexCount) return mesh;
  return { ...mesh, vertices: joined.vertices, vertexCount: joined.vertexCount };
}
