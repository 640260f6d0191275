import { nodalBasis } from "../../../fem/basis";
import { lobattoPoints } from "../../../fem/points";
import { sampler } from "../../../fem/sampler";
import { resample } from "../../../mesh/builder";
import type { MeshField } from "../../../mesh/field";
import { cellOf, highestOrder, type Mesh } from "../../../mesh/mesh";
import { boxAround, diagonal } from "../../../numerics/box";
import { weld } from "../../../numerics/weld";
import { type DataContext, PROGRESS_MASK } from "../context";
import { toCoefficients } from "../polynomial";

/**
 * A field and its mesh in Bernstein form. An element's net is the coefficients of the field, then those of each
 * coordinate less the element's first node. The graph of the field lies in the net's convex hull.
 */
export interface Nets {
  /** The mesh, raised to the field's order where that is higher. */
  readonly mesh: Mesh;
  /** Element e's net starts at (dimension + 1) · mesh.nodeStart[e]. */
  readonly coefficients: Float64Array;
}

export function netsOf(field: MeshField, context: DataContext): Nets {
  const orders = field.orders.map((order, e) => Math.max(order, field.mesh.orders[e]));
  const mesh = resample(field.mesh, orders);
  const d = mesh.dimension;
  const smooth = continuous(field);
  const coefficients = new Float64Array((d + 1) * mesh.nodeStart[orders.length]);
  const column = new Float64Array((highestOrder(mesh) + 1) ** d);
  orders.forEach((order, e) => {
    if ((e & PROGRESS_MASK) === 0) context.progress("Preparing the field", e / orders.length / 2);
    const cell = cellOf(mesh, e);
    const first = mesh.nodeStart[e];
    const count = mesh.nodeStart[e + 1] - first;
    const own = smooth.orders[e];
    const values =
      own === order
        ? smooth.values.subarray(smooth.start[e], smooth.start[e + 1])
        : sampler(nodalBasis(cell, own), lobattoPoints(cell, order)).values(smooth.values, smooth.start[e], 1);
    for (let part = 0; part <= d; part++) {
      for (let i = 0; i < count; i++) {
        column[i] = part === 0 ? values[i] : mesh.nodes[d * (first + i) + part - 1] - mesh.nodes[d * first + part - 1];
      }
      toCoefficients(cell, order).apply(column, coefficients, (d + 1) * first + part * count);
    }
  });
  return { mesh, coefficients };
}

/** Gives each node the mean of the values that the elements around it have there. */
function continuous(field: MeshField): MeshField {
  const orders = field.orders.map((order) => Math.max(1, order));
  const { nodeStart: start, nodes, dimension } = resample(field.mesh, orders);
  const points = new Float64Array(3 * start[orders.length]);
  for (let i = 0; i < nodes.length; i++) points[3 * Math.floor(i / dimension) + (i % dimension)] = nodes[i];
  const first = weld(points, 1e-10 * diagonal(boxAround(nodes, dimension)));

  const values = new Float64Array(first.length);
  field.orders.forEach((order, e) => {
    for (let i = start[e]; i < start[e + 1]; i++) values[i] = field.values[field.start[e] + (order ? i - start[e] : 0)];
  });
  // Summing differences keeps values that already agree to the last bit.
  const [excess, shares] = [new Float64Array(first.length), new Int32Array(first.length)];
  first.forEach((node, i) => {
    excess[node] += values[i] - values[node];
    shares[node]++;
  });
  const means = values.map((_, i) => values[first[i]] + excess[first[i]] / shares[first[i]]);
  return { ...field, orders, start, values: means };
}
