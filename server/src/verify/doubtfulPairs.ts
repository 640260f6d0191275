/** Has the kernels find the pairs of facets that may cross: their boxes meet, and no plane is found between them. */
import { fromNodes, leadingFrom } from "../fem/bezier";
import { type Cell, SEGMENT } from "../fem/cells";
import { entityNodes, lattice } from "../fem/lattice";
import { currentEngine, type Engine } from "../kernels/engine";
import { Operation } from "../kernels/layout";
import { Form, Hulls, Point } from "../kernels/meshLayout";
import { FacetLoader } from "../mesh/facetList";
import { highestOrder, type Mesh, type Side } from "../mesh/mesh";

/** A thread takes so many facets. */
const GRAIN = 64;
const BOX_BYTES = 32;

function formRecord(engine: Engine, cell: Cell, order: number): number {
  const record = engine.words(Form.Words);
  const { corners } = lattice(cell, order);
  record[Form.Order] = order;
  record[Form.FromNodes] = engine.doubles(fromNodes(cell, order)).byteOffset;
  record[Form.CornerCount] = corners.length;
  record.set(corners, Form.Corners);
  for (const [from, to] of cell.dimension === 2 ? cell.edges.flatMap((ends) => [ends, ends.toReversed()]) : []) {
    const edge = 4 * from + to;
    const pairs = leadingFrom(cell, order, edge);
    record[Form.Along + edge] = engine.words(entityNodes(cell, order, SEGMENT, [from, to])).byteOffset;
    record[Form.Leading + edge] = engine.words(pairs).byteOffset;
    record[Form.LeadingCount + edge] = pairs.length / 2;
  }
  return record.byteOffset;
}

/** Whether any such pair passes a test, which gets two indices into `sides`, the lower first. It stops at the first. */
export function someDoubtfulPair(mesh: Mesh, sides: readonly Side[], test: (f: number, g: number) => boolean): boolean {
  const engine = currentEngine();
  const count = sides.length;
  if (count === 0) return false;
  return engine.scope(() => {
    const loader = new FacetLoader(engine, mesh, sides, (cell, order) => formRecord(engine, cell, order));
    const { address, pointCount } = loader.load();
    const [record, items, partners] = [engine.words(Hulls.Words), engine.words(count), engine.words(count)];
    const doubtful = engine.bytes(count);
    record[Hulls.Facets] = address;
    record[Hulls.Nets] = engine.reserve(Point.Bytes * pointCount);
    record[Hulls.Balls] = engine.reserve(Point.Bytes * count);
    record[Hulls.Boxes] = engine.reserve(BOX_BYTES * count);
    record[Hulls.Items] = items.byteOffset;
    record[Hulls.Doubtful] = doubtful.byteOffset;
    // A tree has fewer than twice as many nodes as items.
    record[Hulls.Bounds] = engine.reserve(2 * count * BOX_BYTES);
    record[Hulls.Ranges] = engine.reserve(2 * count * 8);
    record[Hulls.Skips] = engine.reserve(2 * count * 4);
    // The most vectors are those of a wedge: for each span of the edge, fewer than both facets have points.
    const scratchBytes = Point.Bytes * (1 + 2 * highestOrder(mesh) * loader.mostNodes);
    engine.reserveScratch(scratchBytes);
    const [hulls, scratch] = [record.byteOffset, engine.reserve(scratchBytes)];
    engine.run(Operation.FindHulls, count, GRAIN, [hulls]);
    engine.kernels.plantTree(hulls);
    engine.run(Operation.PartHulls, count, GRAIN, [hulls]);
    for (let item = doubtful.indexOf(1); item >= 0; item = doubtful.indexOf(1, item + 1)) {
      const [f, found] = [items[item], engine.kernels.listDoubtful(hulls, item, partners.byteOffset, scratch)];
      if (partners.subarray(0, found).some((g) => test(Math.min(f, g), Math.max(f, g)))) return true;
    }
    return false;
  });
}
