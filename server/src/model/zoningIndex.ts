/** Finds the zoning within a ball without asking every patch, and hands out one object for each answer. */
import { hasEnclosure, simplify, withinBall } from "../geometry/logic";
import type { Patch } from "../geometry/shape";
import type { Box } from "../numerics/box";
import { interpolated, minus, type Triple } from "../numerics/vectors";
import { narrowed, openPatches, type Zoning } from "./zones";

/** A cube is divided while more patches than this are open around it. */
const FEW = 6;
/** Each patch adds a ternary digit to the key of an answer, and a double holds this many. */
const MOST_DIGITS = 33;

/** A cube of a loose octree. Its zoning holds within `half` of any of its points. */
class Cube {
  readonly patches: readonly number[];
  readonly children = new Array<Cube | undefined>(8).fill(undefined);
  /** By the sides that a ball is on. Absent where those do not settle the answer. */
  readonly answers?: Map<number, Zoning>;

  constructor(
    readonly zoning: Zoning,
    readonly centre: Float64Array,
    readonly half: number,
  ) {
    this.patches = openPatches(zoning);
    if (this.patches.length <= MOST_DIGITS && !zoning.claims.some(({ logic }) => hasEnclosure(logic)))
      this.answers = new Map();
  }
}

const bounds = new Float64Array(2);

export class ZoningIndex {
  private readonly root: Cube;

  /** No cube is smaller than `finest`. */
  constructor(
    zoning: Zoning,
    private readonly patches: readonly Patch[],
    { min, max }: Box,
    private readonly dimension: number,
    private readonly finest: number,
  ) {
    this.root = new Cube(zoning, interpolated(min, max, 0.5), Math.max(...minus(max, min)) / 2);
  }

  within(centre: Triple, radius: number): Zoning {
    const { patches } = this;
    const x = centre[0];
    const y = centre[1];
    const z = centre[2];
    const { zoning, answers, patches: open } = this.cubeAround(x, y, z, radius);
    let key = 0;
    for (let k = 0; answers && k < open.length; k++) {
      patches[open[k]].surface.range(x, y, z, radius, bounds);
      key = 3 * key + (bounds[0] > 0 ? 1 : bounds[1] < 0 ? 2 : 0);
    }
    return answers?.get(key) ?? this.answer(zoning, centre, radius, answers, key);
  }

  private answer(outer: Zoning, centre: Triple, radius: number, answers: Cube["answers"], key: number): Zoning {
    const zoning = narrowed(outer, (logic) => withinBall(logic, this.patches, centre, radius));
    answers?.set(key, zoning);
    return zoning;
  }

  private cubeAround(x: number, y: number, z: number, radius: number): Cube {
    let cube = this.root;
    const { centre: c, half } = cube;
    if (!(Math.abs(x - c[0]) <= half && Math.abs(y - c[1]) <= half && Math.abs(z - c[2]) <= half)) return cube;
    while (cube.patches.length > FEW && cube.half / 2 >= Math.max(radius, this.finest)) {
      const { centre } = cube;
      const octant = (x > centre[0] ? 1 : 0) + (y > centre[1] ? 2 : 0) + (z > centre[2] ? 4 : 0);
      cube = cube.children[octant] ??= this.childOf(cube, octant);
    }
    return cube;
  }

  /** Enclosures are left as they are, since they have trees of their own. */
  private childOf(parent: Cube, octant: number): Cube {
    const { dimension: d, patches } = this;
    const half = parent.half / 2;
    const centre = parent.centre.map((c, a) => (a < d ? c + ((octant >> a) & 1 ? half : -half) : c));
    const radius = 1.001 * (Math.sqrt(d) + 1) * half;
    const zoning = narrowed(parent.zoning, (logic) =>
      simplify(logic, (leaf) => (leaf.kind === "side" ? withinBall(leaf, patches, centre, radius) : leaf)),
    );
    return new Cube(zoning, centre, half);
  }
}
