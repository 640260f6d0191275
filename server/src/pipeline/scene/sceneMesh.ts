import { lobattoToBernstein } from "../../fem/bernstein";
import { type Cell, perCell } from "../../fem/cells";
import { entityNodes, lattice } from "../../fem/lattice";
import { facetMeasures } from "../../mesh/facetIntegrals";
import { cellOf, type Mesh } from "../../mesh/mesh";
import { numberNodes } from "../../mesh/numbering";
import { topologyOf } from "../../mesh/topology";
import { elementVolumes } from "../../mesh/volumes";
import { type Box, boxAround, type Vector, vectorOf } from "../../numerics/box";
import type { ElementKind, ElementPatch, SceneFaces, SceneMesh } from "../../protocol";
import type { FittedFace } from "../result";
import { cavitiesOf } from "./cavities";
import { meanEdgeLength } from "./measures";
import { OriginList, pack } from "./pack";

export function centreOf({ min, max }: Box): Vector {
  return vectorOf((axis) => (min[axis] + max[axis]) / 2);
}

function bezierMatrix(patch: Cell, order: number): ArrayLike<number> {
  const convert = lobattoToBernstein(patch, order);
  if (patch.simplex) return convert;
  const { indices } = lattice(patch, order);
  const along = (row: number, column: number): number => convert[row * (order + 1) + column];
  return indices.flatMap(([i, j]) => indices.map(([k, l]) => along(i, k) * along(j, l)));
}

const elementKind = perCell((cell, order): ElementKind => {
  const { count, corners } = lattice(cell, order);
  const patches = cell.entities[2].map(({ cell: patch, vertices }): ElementPatch => ({
    sides: patch.simplex ? 3 : 4,
    nodes: [...entityNodes(cell, order, patch, vertices)],
  }));
  const shapes = [...new Set(cell.entities[2].map((entity) => entity.cell))];
  const matrices = shapes.map((patch) => [patch.vertices.length, pack("f64", bezierMatrix(patch, order))]);
  return { name: cell.name, order, nodeCount: count, corners, patches, toBezier: Object.fromEntries(matrices) };
});

function constrainedNodes(mesh: Mesh): Uint8Array {
  const flags = new Uint8Array(mesh.nodes.length / mesh.dimension);
  if (mesh.orders.every((order) => order === mesh.orders[0])) return flags;
  const { ids, trueCount } = numberNodes(mesh);
  for (let i = 0; i < flags.length; i++) flags[i] = Number(ids[i] >= trueCount);
  return flags;
}

function neighbours(mesh: Mesh): Int32Array {
  const topology = topologyOf(mesh);
  const across = new Int32Array(topology.facets.ids.length);
  for (let e = 0, slot = 0; e < mesh.cells.length; e++) {
    for (let facet = 0; facet < topology.facetCount(e); facet++) across[slot++] = topology.neighbour(e, facet);
  }
  return across;
}

function sceneFaces(mesh: Mesh, fitted: readonly FittedFace[]): SceneFaces {
  const { faces, faceGroups } = mesh;
  const list = new OriginList();
  const sources = new Int32Array(faces.length).fill(-1);
  const errors = new Float64Array(faces.length);
  for (const { face, origin, error } of fitted) {
    sources[face] = list.numberOf(origin);
    errors[face] = error;
  }
  const column = (key: "element" | "facet" | "group"): number[] => faces.map((face) => face[key]);
  return {
    elements: pack("i32", column("element")),
    facets: pack("u8", column("facet")),
    groups: pack("i32", column("group")),
    groupNames: faceGroups.map(({ name }) => name),
    sources: pack("i32", sources),
    origins: list.origins,
    errors: pack("f64", errors),
    measures: pack("f64", facetMeasures(mesh, mesh.faces)),
  };
}

export function sceneMesh(mesh: Mesh, fitted: readonly FittedFace[], quality: ArrayLike<number>): SceneMesh {
  const { dimension } = mesh;
  const centre = centreOf(boxAround(mesh.nodes, dimension));
  const nodes = new Float64Array(mesh.nodes.length);
  for (let i = 0; i < nodes.length; i++) nodes[i] = mesh.nodes[i] - centre[i % dimension];
  const kinds: ElementKind[] = [];
  const elementKinds = mesh.orders.map((order, e) => {
    const kind = elementKind(cellOf(mesh, e), order);
    return kinds.includes(kind) ? kinds.indexOf(kind) : kinds.push(kind) - 1;
  });
  return {
    dimension,
    centre,
    kinds,
    elementKinds: pack("u8", elementKinds),
    nodes: pack(dimension === 2 ? "f64" : "f32", nodes),
    constrained: pack("u8", constrainedNodes(mesh)),
    neighbours: pack("i32", neighbours(mesh)),
    regions: pack("i32", mesh.regions),
    regionNames: mesh.regionGroups.map(({ name }) => name),
    quality: pack("f32", quality),
    measures: pack("f64", elementVolumes(mesh)),
    sizes: pack(
      "f32",
      new Float32Array(mesh.cells.length).map((_, e) => meanEdgeLength(mesh, e)),
    ),
    faces: sceneFaces(mesh, fitted),
    cavities: cavitiesOf(mesh),
  };
}
