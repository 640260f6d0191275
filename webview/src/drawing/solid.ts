/** Facets of a 3D mesh as triangles, as fine as each one's curvature asks. */
import type { Mesh } from "../model/mesh";
import { clamp, diagonal } from "../model/vector";
import { controlNet, Drawing, type Nodes } from "./drawing";
import { lattice, weights } from "./patch";

const SHRUNK = 0.78;
const MAX_STEPS = 24;
/** How far a triangle may stray, as a share of the mesh's diagonal, while there are at most `MANY_FACETS`. */
const TOLERANCE = 1.5e-4;
/** And as a share of its own element's size, so that a small body in a large mesh stays round. */
const OWN_TOLERANCE = 3e-3;
const MANY_FACETS = 4000;

/** With n steps a side, the triangles stray by about order² · (largest second difference of the net) / 8n². */
function stepsFor(net: Float64Array, sides: 3 | 4, order: number, tolerance: number): number {
  const { bends } = lattice(sides, order);
  let largest = 0;
  for (let k = 0; k < bends.length; k += 4) {
    let square = 0;
    for (let a = 0; a < 3; a++) {
      square +=
        (net[3 * bends[k] + a] - net[3 * bends[k + 1] + a] - net[3 * bends[k + 2] + a] + net[3 * bends[k + 3] + a]) **
        2;
    }
    largest = Math.max(largest, square);
  }
  return clamp(Math.ceil(order * Math.sqrt(Math.sqrt(largest) / 8 / tolerance)) || 1, 1, MAX_STEPS);
}

function shrunk(mesh: Mesh, element: number, axis: number, value: number): number {
  return SHRUNK * value + (1 - SHRUNK) * mesh.centroids[3 * element + axis];
}

/** The element's other facet along one side of a facet, if that is an interface. */
function interfaceBeside(mesh: Mesh, slot: number, side: number): number | undefined {
  const element = mesh.slotElements[slot];
  const { patches, order } = mesh.kind(element);
  const first = mesh.slotStart[element];
  const { sides, nodes } = mesh.patch(slot);
  const along = lattice(sides, order).sides[side];
  for (let other = first; other < first + patches.length; other++) {
    if (other === slot || mesh.neighbours[other] < 0 || !mesh.faces.has(other)) continue;
    if (along.every((i) => mesh.patch(other).nodes.includes(nodes[i]))) return other;
  }
  return undefined;
}

/** The position, then its slopes in u and v. */
const sums = new Float64Array(9);

function addFacet(drawing: Drawing, mesh: Mesh, slot: number, shrink: boolean, tolerance: number): void {
  const { positions, normals, slots, triangles, edges } = drawing;
  const element = mesh.slotElements[slot];
  const { order } = mesh.kind(element);
  const { sides } = mesh.patch(slot);
  const net = controlNet(mesh, element, slot - mesh.slotStart[element]);
  if (shrink) for (let i = 0; i < net.length; i++) net[i] = shrunk(mesh, element, i % 3, net[i]);
  const steps = stepsFor(net, sides, order, tolerance);
  const table = weights(sides, order, steps);
  const first = slots.length;
  for (let row = 0; row < table.length; row += net.length) {
    for (let k = 0; k < 9; k++) {
      const weight = row + Math.floor(k / 3);
      const axis = k % 3;
      let sum = 0;
      for (let i = 0; i < net.length; i += 3) sum += table[weight + i] * net[axis + i];
      sums[k] = sum;
    }
    const nx = sums[4] * sums[8] - sums[5] * sums[7];
    const ny = sums[5] * sums[6] - sums[3] * sums[8];
    const nz = sums[3] * sums[7] - sums[4] * sums[6];
    const length = Math.sqrt(nx * nx + ny * ny + nz * nz) || 1;
    positions.push(sums[0], sums[1], sums[2]);
    normals.push(nx / length, ny / length, nz / length);
    slots.push(slot);
  }
  const grid = lattice(sides, steps);
  for (const corner of grid.triangles) triangles.push(first + corner);
  grid.sides.forEach((side, k) => {
    const from = edges.length;
    for (let step = 1; step < 2 * side.length - 1; step++) {
      const at = 3 * (first + side[step >> 1]);
      edges.push(positions[at], positions[at + 1], positions[at + 2]);
    }
    const beside = shrink || !mesh.hasInterfaces || mesh.faces.has(slot) ? undefined : interfaceBeside(mesh, slot, k);
    if (beside === undefined) return;
    drawing.faces.ends.push(...edges.slice(from));
    for (let step = 0; step < steps; step++) drawing.faces.owners.push(beside);
  });
}

export function drawFacets(mesh: Mesh, slots: readonly number[], shrink: boolean): Drawing {
  const drawing = new Drawing(mesh.centre);
  const [overall, crowding] = [TOLERANCE * diagonal(mesh.bounds), Math.max(1, slots.length / MANY_FACETS)];
  for (const slot of slots) {
    const own = OWN_TOLERANCE * mesh.sizes[mesh.slotElements[slot]];
    addFacet(drawing, mesh, slot, shrink, crowding * Math.min(overall, own));
  }
  return drawing;
}

export function facetNodes(mesh: Mesh, slots: readonly number[], shrink: boolean): Nodes {
  const found: Nodes = [[], []];
  for (const slot of slots) {
    const element = mesh.slotElements[slot];
    for (const local of mesh.patch(slot).nodes) {
      const node = mesh.nodeStart[element] + local;
      for (let a = 0; a < 3; a++) {
        const value = mesh.nodes[3 * node + a];
        found[mesh.constrained[node]].push(shrink ? shrunk(mesh, element, a, value) : value);
      }
    }
  }
  return found;
}
