/** Finds the box around the inside of a level set from interval bounds alone, at any scale. */
import type { Dimension } from "../fem/cells";
import { type Box, vectorOf } from "../numerics/box";
import type { LevelSet } from "./shape";
import { isEmpty, overlap } from "../numerics/vectors";

/** What reaches this far counts as unbounded. Its tenth power is still a number. */
const HORIZON = 1e30;
/** The share of its extent by which a side may stand off the shape. */
const SLACK = 0.01;
/** Cells split for one side in one pass: of a box that was finite from the start, and of one that was not. */
const [MOST_SPLITS, MOST_FAR_SPLITS] = [1000, 10_000];
const MOST_SPLITS_IN_ALL = 150_000;

function universe(dimension: Dimension): Box {
  const corner = (sign: number): Box["min"] => vectorOf((i) => (i < dimension ? sign * HORIZON : 0));
  return { min: corner(-1), max: corner(1) };
}

function emptyBox(dimension: Dimension): Box {
  const corner = (sign: number): Box["min"] => vectorOf((i) => (i < dimension ? sign * Infinity : 0));
  return { min: corner(1), max: corner(-1) };
}

/** Sides 0 to 2 are the low ones, 3 to 5 the high ones. */
function boxFrom(sides: ArrayLike<number>): Box {
  return { min: vectorOf((i) => sides[i]), max: vectorOf((i) => sides[3 + i]) };
}

function sidesOf(dimension: Dimension): number[] {
  return dimension === 3 ? [0, 3, 1, 4, 2, 5] : [0, 3, 1, 4];
}

const pastHorizon = (side: number): number => (Math.abs(side) >= HORIZON ? side * Infinity : side);

/** Cuts from each side of all space the thickest slab that one call shows to be outside. A slab is its lowest corner, then its highest. */
export function shave(isOutside: (sides: readonly number[]) => boolean, dimension: Dimension): Box {
  const whole = universe(dimension);
  const sides = [...whole.min, ...whole.max];
  if (isOutside(sides.map(pastHorizon))) return emptyBox(dimension);
  for (const side of sidesOf(dimension)) {
    const facing = (side + 3) % 6;
    let [clear, doubtful] = [sides[side], sides[facing]];
    const rest = sides.map(pastHorizon);
    const clearFrom = (cut: number): boolean => isOutside(rest.with(facing, cut));
    if (!clearFrom(clear)) continue;
    for (let cut = between(clear, doubtful); cut !== clear && cut !== doubtful; cut = between(clear, doubtful)) {
      if (clearFrom(cut)) clear = cut;
      else doubtful = cut;
    }
    sides[side] = clear;
  }
  return boxFrom(sides.map(pastHorizon));
}

/** Halves the range of exponents first, and then of digits. */
function between(a: number, b: number): number {
  if (a * b < 0) return 0;
  const [small, large] = [Math.min(Math.abs(a), Math.abs(b)), Math.max(Math.abs(a), Math.abs(b))];
  if (large <= 4 * small) return (a + b) / 2;
  if (small === 0 && large < 2 / HORIZON) return 0;
  return Math.sign(a + b) * Math.sqrt(Math.max(small, 1 / HORIZON) * large);
}

/**
 * Shrinks a box that holds the inside. For each side in turn, the outermost cell that may hold some of the inside is
 * halved until a point known to be inside lies near it. Stopping early leaves a looser box, never a wrong one.
 */
export function tighten(levelSet: LevelSet, box: Box, dimension: Dimension): Box {
  const start = overlap(box, universe(dimension));
  if (isEmpty(start)) return emptyBox(dimension);
  const sides = [...start.min, ...start.max];
  const budget = sides.some((side) => Math.abs(side) === HORIZON) ? MOST_FAR_SPLITS : MOST_SPLITS;
  const cover = new Cover(levelSet, sides);
  const extent = (side: number): number => sides[3 + (side % 3)] - sides[side % 3];
  for (let shrunk = true; shrunk && cover.splits < MOST_SPLITS_IN_ALL;) {
    const before = [0, 1, 2].map(extent);
    for (const side of sidesOf(dimension)) {
      sides[side] = cover.outermost(side, SLACK * before[side % 3], budget);
      if (!Number.isFinite(sides[side])) return emptyBox(dimension);
      // Along an endless shape no cell gets small, so the other sides cannot be found either.
      if (Math.abs(sides[side]) === HORIZON) return box;
    }
    shrunk = before.some((width, axis) => extent(axis) < width / 2);
  }
  return boxFrom(sides);
}

interface Cell {
  readonly sides: readonly number[];
  readonly radius: number;
  /** σ at its centre. */
  readonly value: number;
}

/** The cells that may hold some of the inside, in a heap with the outermost on top. */
class Cover {
  splits = 0;
  private readonly cells: Cell[] = [];
  /** The box around what is known to be inside. */
  private readonly inside = [Infinity, Infinity, Infinity, -Infinity, -Infinity, -Infinity];
  private readonly range = new Float64Array(2);
  private side = 0;

  constructor(
    private readonly levelSet: LevelSet,
    sides: readonly number[],
  ) {
    this.add([...sides]);
    // Most boxes are tight already, and a point just within a corner, an edge or a side shows it at once.
    const shares = [SLACK / 2, 0.5, 1 - SLACK / 2];
    for (let n = 0; n < (sides[2] === sides[5] ? 9 : 27); n++) {
      const point = vectorOf((i) => sides[i] + shares[Math.floor(n / 3 ** i) % 3] * (sides[3 + i] - sides[i]));
      if (levelSet.value(...point) < 0) this.include([...point, ...point]);
    }
  }

  private include(sides: readonly number[]): void {
    const { inside } = this;
    for (let i = 0; i < 6; i++) inside[i] = i < 3 ? Math.min(inside[i], sides[i]) : Math.max(inside[i], sides[i]);
  }

  outermost(side: number, slack: number, budget: number): number {
    const { cells, inside } = this;
    const sign = side < 3 ? -1 : 1;
    this.side = side;
    for (let at = (cells.length >> 1) - 1; at >= 0; at--) this.sink(at);
    for (let count = 0; count < budget && cells.length > 0; count++, this.splits++) {
      const { sides, radius } = cells[0];
      if (sign * (sides[side] - inside[side]) <= slack || radius <= slack / 256) break;
      const widths = [0, 1, 2].map((i) => sides[3 + i] - sides[i]);
      const axis = widths.indexOf(Math.max(...widths));
      const middle = (sides[axis] + sides[3 + axis]) / 2;
      if (middle === sides[axis] || middle === sides[3 + axis]) break;
      cells[0] = cells[cells.length - 1];
      cells.pop();
      this.sink(0);
      this.add(sides.with(axis, middle));
      this.add(sides.with(3 + axis, middle));
    }
    return sign * Math.max(sign * inside[side], cells.length > 0 ? sign * cells[0].sides[side] : -Infinity);
  }

  private add(sides: readonly number[]): void {
    const { cells, range } = this;
    const centre = vectorOf((i) => (sides[i] + sides[3 + i]) / 2);
    // A little more than half, or a small shape at the corner of a vast cell would be lost to round-off.
    const radius = 0.5001 * Math.hypot(sides[3] - sides[0], sides[4] - sides[1], sides[5] - sides[2]);
    this.levelSet.range(...centre, radius, range);
    if (range[0] >= 0) return;
    if (range[1] < 0) return this.include(sides);
    const value = this.levelSet.value(...centre);
    if (value < 0) this.include([...centre, ...centre]);
    let at = cells.push({ sides, radius, value }) - 1;
    while (at > 0 && this.lift(at, (at - 1) >> 1)) at = (at - 1) >> 1;
  }

  private sink(from: number): void {
    const { cells } = this;
    for (let at = from, child = 2 * at + 1; child < cells.length; at = child, child = 2 * at + 1) {
      if (child + 1 < cells.length && this.precedes(cells[child + 1], cells[child])) child++;
      if (!this.lift(child, at)) return;
    }
  }

  private lift(child: number, parent: number): boolean {
    const { cells } = this;
    if (!this.precedes(cells[child], cells[parent])) return false;
    [cells[child], cells[parent]] = [cells[parent], cells[child]];
    return true;
  }

  /** Among cells that reach equally far, the smaller and then the deeper come first, to find an inside point soon. */
  private precedes(a: Cell, b: Cell): boolean {
    const lead = (this.side < 3 ? -1 : 1) * (a.sides[this.side] - b.sides[this.side]);
    return (lead || (a.radius < 0.99 * b.radius ? 1 : b.radius < 0.99 * a.radius ? -1 : b.value - a.value)) > 0;
  }
}
