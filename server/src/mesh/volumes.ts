/** The areas and volumes of elements. */
import { nodalBasis } from "../fem/basis";
import { gaussRule } from "../fem/points";
import { sampler } from "../fem/sampler";
import { determinant } from "../numerics/dense";
import { elementsByKind } from "./elementRuns";
import { findVolumes } from "./jacobianSamples";
import { cellOf, isStraightSimplex, type Mesh } from "./mesh";
import { tetVolumes } from "./quadraticTets";

const edges = new Float64Array(9);

/** det J of a straight triangle or tet. */
function straightDeterminant({ dimension: d, nodes, nodeStart }: Mesh, e: number): number {
  const at = d * nodeStart[e];
  for (let k = 0; k < d; k++)
    for (let a = 0; a < d; a++) edges[d * k + a] = nodes[at + d * (k + 1) + a] - nodes[at + a];
  return determinant(edges, d);
}

/** The Gauss points along each axis that integrate det J exactly. */
const exactPoints = ({ dimension, orders }: Mesh, e: number): number => Math.ceil((dimension * orders[e]) / 2);

/** The signed area or volume of an element, integrated exactly unless fewer Gauss `points` are asked for. */
export function elementVolume(mesh: Mesh, e: number, points = Infinity): number {
  const d = mesh.dimension;
  const cell = cellOf(mesh, e);
  if (isStraightSimplex(mesh, e)) return cell.measure * straightDeterminant(mesh, e);
  const rule = gaussRule(cell, Math.min(points, exactPoints(mesh, e)));
  const jacobians = sampler(nodalBasis(cell, mesh.orders[e]), rule).slopes(mesh.nodes, d * mesh.nodeStart[e], d);
  let volume = 0;
  for (let q = 0; q < rule.count; q++) volume += rule.weights[q] * determinant(jacobians, d, q, rule.count);
  return volume;
}

export function elementVolumes(mesh: Mesh): Float64Array {
  const volumes = tetVolumes(mesh);
  for (let e = 0; e < volumes.length; e++) if (isStraightSimplex(mesh, e)) volumes[e] = elementVolume(mesh, e);
  for (const elements of volumes.includes(NaN) ? elementsByKind(mesh, (e) => Number.isNaN(volumes[e])) : []) {
    const rule = gaussRule(cellOf(mesh, elements[0]), exactPoints(mesh, elements[0]));
    if (!findVolumes(mesh, elements, rule, volumes)) for (const e of elements) volumes[e] = elementVolume(mesh, e);
  }
  return volumes;
}

export function totalVolume(mesh: Mesh): number {
  return elementVolumes(mesh).reduce((sum, volume) => sum + volume, 0);
}
