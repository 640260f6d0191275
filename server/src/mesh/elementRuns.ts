/** Passes the elements of one cell and order through a kernel that takes them in pairs. */
import type { Engine } from "../kernels/engine";
import type { Mesh } from "./mesh";

/** About so many coordinates are in the kernels' memory at a time. */
const WINDOW = 1 << 17;

/** The elements that pass a test, in lists of one cell and order. */
export function elementsByKind({ cells, orders }: Mesh, test: (element: number) => boolean): number[][] {
  const kinds: number[][] = [];
  for (let e = 0; e < cells.length; e++) if (test(e)) (kinds[8 * orders[e] + cells[e]] ??= []).push(e);
  return Object.values(kinds);
}

export class ElementRuns {
  /** How many elements there is room for, which is an even number. */
  readonly room: number;
  readonly nodes: Float64Array;
  /** One for each element. */
  readonly results: Float64Array;
  private readonly width: number;

  constructor(
    engine: Engine,
    private readonly mesh: Mesh,
    private readonly elements: readonly number[],
  ) {
    this.width = mesh.dimension * (mesh.nodeStart[elements[0] + 1] - mesh.nodeStart[elements[0]]);
    this.room = 2 * Math.ceil(Math.min(elements.length, WINDOW / this.width) / 2);
    this.nodes = engine.doubles(this.width * this.room);
    this.results = engine.doubles(this.room);
  }

  /** Loads the nodes of as many elements as fit, has them measured, and puts each result under its element in `out`. */
  run(out: Float64Array, measure: (loaded: readonly number[]) => void): void {
    for (let first = 0; first < this.elements.length; first += this.room) {
      const loaded = this.elements.slice(first, first + this.room);
      this.load(loaded);
      measure(loaded);
      for (let k = 0; k < loaded.length; k++) out[loaded[k]] = this.results[k];
    }
  }

  /** Neighbours in the mesh are copied together. */
  private load(elements: readonly number[]): void {
    const { dimension: d, nodes, nodeStart } = this.mesh;
    for (let k = 0, run = 0; k < elements.length; k++) {
      if (k + 1 < elements.length && elements[k + 1] === elements[k] + 1) continue;
      this.nodes.set(nodes.subarray(d * nodeStart[elements[run]], d * nodeStart[elements[k] + 1]), this.width * run);
      run = k + 1;
    }
  }
}
