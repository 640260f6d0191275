/** Puts facets of a mesh into the kernels' memory. */
import { type Cell, CELLS } from "../fem/cells";
import { facetNodes, lattice } from "../fem/lattice";
import type { Engine } from "../kernels/engine";
import { Facets, Point } from "../kernels/meshLayout";
import type { Mesh, Side } from "./mesh";
import { waitingPoints } from "./straight";

/** One facet of one type of element at one order. */
interface Kind {
  /** The address of the record for the facet's cell and order. */
  readonly record: number;
  /** Its nodes among the element's, or among the element's vertices where the mesh is held by those. */
  readonly places: Int32Array;
}

export class FacetLoader {
  private readonly kinds: (Kind | undefined)[] = [];
  private readonly points: Float64Array | undefined;

  /** `recordFor` makes the record that an operation needs for a facet's cell and order, and returns its address. */
  constructor(
    private readonly engine: Engine,
    private readonly mesh: Mesh,
    private readonly sides: readonly Side[],
    recordFor: (cell: Cell, order: number) => number,
  ) {
    this.points = waitingPoints(mesh);
    const records = new Map<number, number>();
    for (const key of this.keys()) {
      const [facet, owner, order] = [key & 7, CELLS[(key >> 3) & 7], key >> 6];
      const cell = owner.facetCells[facet];
      const shared = 8 * order + cell.id;
      if (!records.has(shared)) records.set(shared, recordFor(cell, order));
      const nodes = facetNodes(owner, order, facet);
      const places = this.points ? nodes.map((node) => lattice(owner, 1).corners.indexOf(node)) : nodes;
      this.kinds[key] = { record: records.get(shared)!, places };
    }
  }

  /** The most nodes that a facet has. */
  get mostNodes(): number {
    return this.kinds.reduce((most, kind) => Math.max(most, kind!.places.length), 0);
  }

  private keyOf({ element, facet }: Side): number {
    return 64 * this.mesh.orders[element] + 8 * this.mesh.cells[element] + facet;
  }

  private keys(): Set<number> {
    const keys = new Set<number>();
    for (let k = 0; k < this.sides.length; k++) keys.add(this.keyOf(this.sides[k]));
    return keys;
  }

  /** Returns the `Facets` record of some of the sides, with the parts of it that a caller reads. */
  load(from = 0, to = this.sides.length): { address: number; kinds: Uint32Array; pointCount: number } {
    const { engine } = this;
    const [record, kinds, starts] = [engine.words(Facets.Words), engine.words(to - from), engine.words(to - from + 1)];
    this.listKinds(from, kinds, starts);
    const nodes = engine.doubles(Point.Doubles * starts[kinds.length]);
    for (let k = 0; k < kinds.length; k++) this.copyNodes(this.sides[from + k], nodes, Point.Doubles * starts[k]);
    record[Facets.Count] = kinds.length;
    record[Facets.Kinds] = kinds.byteOffset;
    record[Facets.Starts] = starts.byteOffset;
    record[Facets.Nodes] = nodes.byteOffset;
    return { address: record.byteOffset, kinds, pointCount: starts[kinds.length] };
  }

  private listKinds(from: number, kinds: Uint32Array, starts: Uint32Array): void {
    for (let k = 0; k < kinds.length; k++) {
      const { record, places } = this.kinds[this.keyOf(this.sides[from + k])]!;
      kinds[k] = record;
      starts[k + 1] = starts[k] + places.length;
    }
  }

  private copyNodes(side: Side, out: Float64Array, at: number): void {
    const { points } = this;
    const { dimension: d, vertices, nodeStart } = this.mesh;
    const { places } = this.kinds[this.keyOf(side)]!;
    const x = points ?? this.mesh.nodes;
    const first = nodeStart[side.element];
    for (let i = 0; i < places.length; i++, at += Point.Doubles) {
      const from = d * (points ? vertices[first + places[i]] : first + places[i]);
      out[at] = x[from];
      out[at + 1] = x[from + 1];
      if (d === 3) out[at + 2] = x[from + 2];
    }
  }
}
