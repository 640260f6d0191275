/** Passes the elements of one cell and order through a kernel that takes them in pairs. */
import type { Engine } from "../kernels/engine";
import { runsAmong } from "../numerics/subsets";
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

  constructor(
    engine: Engine,
    private readonly mesh: Mesh,
    private readonly elements: readonly number[],
  ) {
    const width = mesh.dimension * (mesh.nodeStart[elements[0] + 1] - mesh.nodeStart[elements[0]]);
    this.room = 2 * Math.ceil(Math.min(elements.length, WINDOW / width) / 2);
    this.nodes = engine.doubles(width * this.room);
    this.results = engine.doubles(this.room);
  }

  /** Loads the nodes of as many elements as fit, has them measured, and puts each result under its element in `out`. */
  run(out: Float64Array, measure: (loaded: readonly number[]) => void): void {
    const { dimension, nodes, nodeStart } = this.mesh;
    for (let first = 0; first < this.elements.length; first += this.room) {
      const loaded = this.elements.slice(first, first + this.room);
      runsAmong(nodes, nodeStart, loaded, this.nodes, dimension);
      measure(loaded);
      for (let k = 0; k < loaded.length; k++) out[loaded[k]] = this.results[k];
    }
  }
}
