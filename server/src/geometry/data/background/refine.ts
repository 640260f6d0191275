/** Refines a tree around the zero set of a shape. The result depends on the shape's sign alone. */
import { TripleTable } from "../../../numerics/tripleTable";
import type { LevelSet } from "../../shape";
import { InputError } from "../../source";
import { type DataContext, PROGRESS_MASK, showNumber, showPoint } from "../context";
import type { Tree } from "./tree";

/** Limits on a background: the corners of its cells, and their coefficients. */
const MAX_CORNERS = 4e6;
const MAX_COEFFICIENTS = 5e7;
/** By dimension, about how many leaves a tree has for each finest cell that a surface cuts. */
const LEAVES_PER_CUT = [0, 0, 6, 4];
/** How far below the finest cells, and in how many boxes, to look for parts that slip between their corners. */
const EXTRA_LEVELS = 6;
const EXTRA_BOXES = 20_000;

/** Whether a shape holds the point with these lattice coordinates. */
export function holds(shape: LevelSet, tree: Tree, i: number, j: number, k: number): boolean {
  return shape.value(tree.coordinate(0, i), tree.coordinate(1, j), tree.coordinate(2, k)) < 0;
}

/** Cells are triples of coordinates in a flat list. */
class Search {
  private readonly range = new Float64Array(2);
  private readonly known = new TripleTable();
  private readonly signs: boolean[] = [];
  private boxesLeft = EXTRA_BOXES;

  constructor(
    private readonly shape: LevelSet,
    private readonly tree: Tree,
    private readonly tick: () => void,
  ) {}

  select(cells: readonly number[], test: (i: number, j: number, k: number) => boolean): number[] {
    const chosen: number[] = [];
    for (let at = 0; at < cells.length; at += 3) {
      if ((at & PROGRESS_MASK) === 0) this.tick();
      if (test(cells[at], cells[at + 1], cells[at + 2])) chosen.push(cells[at], cells[at + 1], cells[at + 2]);
    }
    return chosen;
  }

  halves(cells: readonly number[], half: number): number[] {
    const result: number[] = [];
    for (let at = 0; at < cells.length; at += 3) {
      for (let c = 0; c < 1 << this.tree.dimension; c++) {
        result.push(cells[at] + (c & 1) * half, cells[at + 1] + ((c >> 1) & 1) * half, cells[at + 2] + (c >> 2) * half);
      }
    }
    return result;
  }

  mayBeCut(i: number, j: number, k: number, size: number): boolean {
    const { tree, range } = this;
    const z = tree.dimension === 3 ? tree.coordinate(2, k + size / 2) : 0;
    const radius = 0.5001 * size * tree.step * Math.sqrt(tree.dimension);
    this.shape.range(tree.coordinate(0, i + size / 2), tree.coordinate(1, j + size / 2), z, radius, range);
    return !(range[0] >= 0 || range[1] < 0);
  }

  holds(i: number, j: number, k: number): boolean {
    return (this.signs[this.known.add(i, j, k)] ??= holds(this.shape, this.tree, i, j, k));
  }

  isCut(i: number, j: number, k: number, size: number): boolean {
    const first = this.holds(i, j, k);
    for (let c = 1; c < 1 << this.tree.dimension; c++) {
      if (this.holds(i + (c & 1) * size, j + ((c >> 1) & 1) * size, k + (c >> 2) * size) !== first) return true;
    }
    return false;
  }

  /** A place where the surface passes through finest cells that neither are cut nor touch one that is. */
  hiddenPart(cells: readonly number[], cut: readonly number[]): number[] | undefined {
    const touched = new TripleTable();
    for (let at = 0; at < cut.length; at += 3) {
      for (let c = 0; c < 8; c++) touched.add(cut[at] + (c & 1), cut[at + 1] + ((c >> 1) & 1), cut[at + 2] + (c >> 2));
    }
    const apart = this.select(cells, (i, j, k) => {
      for (let c = 0; c < 8; c++) if (touched.find(i + (c & 1), j + ((c >> 1) & 1), k + (c >> 2)) >= 0) return false;
      return true;
    });
    for (let at = 0; at < apart.length && this.boxesLeft > 0; at += 3) {
      const place = this.hiddenIn(apart[at], apart[at + 1], apart[at + 2]);
      if (place) return place;
    }
    return undefined;
  }

  /** A place in a finest cell with another sign than the cell's corners, which agree. */
  private hiddenIn(i: number, j: number, k: number): number[] | undefined {
    const sign = this.holds(i, j, k);
    let cells = [i, j, k];
    for (let size = 1 / 2; size >= 2 ** -EXTRA_LEVELS && cells.length > 0 && this.boxesLeft > 0; size /= 2) {
      cells = this.select(this.halves(cells, size), (a, b, c) => this.boxesLeft-- > 0 && this.mayBeCut(a, b, c, size));
      const depth = this.tree.dimension === 3 ? size / 2 : 0;
      const other = this.select(
        cells,
        (a, b, c) => holds(this.shape, this.tree, a + size / 2, b + size / 2, c + depth) !== sign,
      );
      if (other.length > 0) return other.slice(0, 3).map((place, axis) => this.tree.coordinate(axis, place + size / 2));
    }
    return undefined;
  }
}

/** Makes every cell that the surface cuts, and its neighbours, finest. Returns how many it cuts. */
export function refine(tree: Tree, shape: LevelSet, order: number, context: DataContext): number {
  const { dimension, levels } = tree;
  const tick = (): void => context.progress("Refining the background mesh", 0.1);
  const search = new Search(shape, tree, tick);
  const most = Math.floor(Math.min(MAX_CORNERS / 2 ** dimension, MAX_COEFFICIENTS / (order + 1) ** dimension));
  const tooLarge = (leaves: number): InputError => {
    const fitting = levels - Math.ceil(Math.log2(leaves / most) / (dimension - 1));
    return new InputError(
      "background-too-large",
      `With levels = ${levels} the background mesh would have about ${Number(leaves.toPrecision(2))} cells, and ` +
        `at order ${order} the limit is ${most}. Use levels = ${Math.max(0, fitting)} or fewer.`,
    );
  };

  let cells = tree.places.slice();
  for (let size = 1 << levels; ; size >>= 1) {
    cells = search.select(cells, (i, j, k) => search.mayBeCut(i, j, k, size));
    const forecast = (list: number[]): number =>
      (list.length / 3) * size ** (dimension - 1) * LEAVES_PER_CUT[dimension];
    if (cells.length > 6 * most) throw tooLarge(forecast(cells));
    if (forecast(cells) > most) {
      // Only once the cells follow the surface does each level multiply them by the same factor.
      const cut = search.select(cells, (i, j, k) => search.isCut(i, j, k, size));
      if (forecast(cut) > most && cut.length > 3 * 500 * (dimension - 1)) throw tooLarge(forecast(cut));
    }
    if (size === 1) break;
    cells = search.halves(cells, size >> 1);
  }

  const cut = search.select(cells, (i, j, k) => search.isCut(i, j, k, 1));
  for (let at = 0; at < cut.length; at += 3) {
    if ((at & PROGRESS_MASK) === 0) tick();
    tree.refineAround(cut[at], cut[at + 1], cut[at + 2], 1);
    const leaves = tree.sizes.length * (1 - 2 ** -dimension);
    if (leaves > 1.5 * most) throw tooLarge(leaves);
  }

  const hidden = search.hiddenPart(cells, cut);
  if (hidden) {
    context.report({
      severity: "warning",
      code: "background-too-coarse",
      message:
        `A part of the shape near ${showPoint(hidden, dimension)} is thinner than the background mesh's finest ` +
        `cells (${showNumber(tree.step)}), and may be lost. Raise levels.`,
    });
  }
  return cut.length / 3;
}
