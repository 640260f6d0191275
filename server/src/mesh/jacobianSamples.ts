/** Samples the Jacobians of many elements of one cell and order at once, in the kernels. */
import { nodalBasis, tabulate } from "../fem/basis";
import type { PointSet, Rule } from "../fem/points";
import { currentEngine } from "../kernels/engine";
import { Operation } from "../kernels/layout";
import { Jacobians } from "../kernels/meshLayout";
import { ElementRuns } from "./elementRuns";
import { cellOf, type Mesh } from "./mesh";

/** The kernel takes whole tables of nodes × points. Beyond so many entries, sum factorisation is quicker. */
const LARGEST_TABLE = 1 << 15;
/** A thread takes pairs of elements with about so many entries in all. */
const GRAIN = 1 << 14;

const known = new WeakMap<PointSet, Float64Array[]>();

/** By axis, point and node. */
function slopesAt(points: PointSet, order: number): Float64Array {
  if (!known.has(points)) known.set(points, []);
  const basis = nodalBasis(points.cell, order);
  const make = (): Float64Array => {
    const slopes = new Float64Array(points.cell.dimension * points.count * basis.count);
    points.cell.axes.forEach((_, b) => slopes.set(tabulate(basis, points, b), b * points.count * basis.count));
    return slopes;
  };
  return (known.get(points)![order] ??= make());
}

function sample(
  mesh: Mesh,
  elements: readonly number[],
  at: PointSet,
  out: Float64Array,
  { weights, inverseOf }: { weights?: Float64Array; inverseOf?: (element: number) => Float64Array },
): boolean {
  const [d, order] = [mesh.dimension, mesh.orders[elements[0]]];
  const { count } = nodalBasis(cellOf(mesh, elements[0]), order);
  if (count * at.count > LARGEST_TABLE) return false;
  const engine = currentEngine();
  engine.scope(() => {
    const runs = new ElementRuns(engine, mesh, elements);
    const [record, inverses] = [engine.words(Jacobians.Words), engine.doubles(9 * runs.room)];
    record[Jacobians.Dimension] = d;
    record[Jacobians.NodeCount] = count;
    record[Jacobians.PointCount] = at.count;
    record[Jacobians.Slopes] = engine.doubles(slopesAt(at, order)).byteOffset;
    record[Jacobians.Weights] = weights ? engine.doubles(weights).byteOffset : 0;
    record[Jacobians.Nodes] = runs.nodes.byteOffset;
    record[Jacobians.Inverses] = inverses.byteOffset;
    record[Jacobians.Results] = runs.results.byteOffset;
    engine.reserveScratch(16 * (18 + 3 * count));
    runs.run(out, (loaded) => {
      for (let k = 0; inverseOf && k < loaded.length; k++) putMatrix(inverseOf(loaded[k]), d, inverses, 9 * k);
      engine.run(Operation.SampleJacobians, Math.ceil(loaded.length / 2), GRAIN / (count * at.count), [
        record.byteOffset,
      ]);
    });
  });
  return true;
}

function putMatrix(matrix: Float64Array, d: number, out: Float64Array, at: number): void {
  for (let a = 0; a < d; a++) for (let b = 0; b < d; b++) out[at + 3 * a + b] = matrix[d * a + b];
}

/** Writes each element's least det J / ‖J·W⁻¹‖^d. False, with nothing written, where the kernel is not worth using. */
export function findLeastRatios(
  mesh: Mesh,
  elements: readonly number[],
  points: PointSet,
  inverseOf: (element: number) => Float64Array,
  out: Float64Array,
): boolean {
  return sample(mesh, elements, points, out, { inverseOf });
}

/** The same for the integral of det J. */
export function findVolumes(mesh: Mesh, elements: readonly number[], rule: Rule, out: Float64Array): boolean {
  return sample(mesh, elements, rule, out, { weights: rule.weights });
}
