/** Integrals over many facets of a mesh at once. The kernels find the points and the weights. */
import { nodalBasis, tabulate } from "../fem/basis";
import { type Cell, perCell } from "../fem/cells";
import { gaussRule } from "../fem/points";
import { currentEngine, type Engine } from "../kernels/engine";
import { Operation } from "../kernels/layout";
import { Point, Sampling } from "../kernels/meshLayout";
import { FacetLoader } from "./facetList";
import { pointsAnAxis } from "./facets";
import type { Mesh, Side } from "./mesh";

/** The samples of so many facets are held at a time, and a thread takes so many facets. */
const [WINDOW, GRAIN] = [1024, 32];

/** The basis at a Gauss rule, and then its slopes along each axis. */
const tablesOf = perCell((cell, order, points) =>
  [-1, ...cell.axes.keys()].map((axis) => tabulate(nodalBasis(cell, order), gaussRule(cell, points), axis)),
);

function samplingRecord(engine: Engine, cell: Cell, order: number, points: number): Uint32Array {
  const record = engine.words(Sampling.Words);
  const { count, weights } = gaussRule(cell, points);
  record[Sampling.Count] = count;
  record[Sampling.Weights] = engine.doubles(weights).byteOffset;
  tablesOf(cell, order, points).forEach((table, k) => (record[Sampling.Values + k] = engine.doubles(table).byteOffset));
  return record;
}

/** Sums over the samples of the side at an index. They run from `from` up to `to`, each as x, y, z and its weight. */
export type Summation = (index: number, samples: Float64Array, from: number, to: number) => number;

function summed(mesh: Mesh, sides: readonly Side[], pointsFor: typeof pointsAnAxis, sum: Summation): Float64Array {
  const engine = currentEngine();
  const sums = new Float64Array(sides.length);
  engine.scope(() => {
    const counts = new Map<number, number>();
    const loader = new FacetLoader(engine, mesh, sides, (cell, order) => {
      const record = samplingRecord(engine, cell, order, pointsFor(cell, order));
      counts.set(record.byteOffset, record[Sampling.Count]);
      return record.byteOffset;
    });
    const most = Math.max(0, ...counts.values());
    const samples = engine.doubles(Point.Doubles * most * Math.min(WINDOW, sides.length));
    engine.reserveScratch(2 * Point.Bytes);
    const sumWindow = (first: number): void => {
      const { address, kinds } = loader.load(first, Math.min(first + WINDOW, sides.length));
      engine.run(Operation.SampleFacets, kinds.length, GRAIN, [address, samples.byteOffset, most]);
      for (let k = 0, at = 0; k < kinds.length; k++, at += Point.Doubles * most)
        sums[first + k] = sum(first + k, samples, at, at + Point.Doubles * counts.get(kinds[k])!);
    };
    for (let first = 0; first < sides.length; first += WINDOW) engine.scope(() => sumWindow(first));
  });
  return sums;
}

/** For each side, a sum over the same points as `quadrature` has. */
export function facetIntegrals(mesh: Mesh, sides: readonly Side[], sum: Summation): Float64Array {
  return summed(mesh, sides, pointsAnAxis, sum);
}

function sumOfWeights(_: number, samples: Float64Array, from: number, to: number): number {
  let sum = 0;
  for (let at = from + 3; at < to; at += Point.Doubles) sum += samples[at];
  return sum;
}

/** The length or area of each side. */
export function facetMeasures(mesh: Mesh, sides: readonly Side[]): Float64Array {
  return summed(
    mesh,
    sides,
    (cell, order) => (order === 1 && cell.simplex ? 1 : pointsAnAxis(cell, order)),
    sumOfWeights,
  );
}
