import type { Box } from "../../numerics/box";
import { BoxTree, flatBoxes } from "../../numerics/boxTree";
import { BoxWalk } from "../../numerics/boxWalk";
import type { SmoothLevelSet } from "../shape";
import { length } from "./distance";
import { Resigned, signRange, withSign } from "./mapped";
import { prunedTo } from "./pruning";

/** A promise that σ ≥ rate·(the distance to the box) outside the box. */
export interface Floor {
  readonly box: Box;
  readonly rate: number;
}

export interface Contender {
  readonly levelSet: SmoothLevelSet;
  readonly floor?: Floor;
}

/** Up to this many primitives, trying all is faster than a tree. */
const FEW = 8;

/** sign·min(parts). A part whose floor shows that it cannot be the least is not evaluated. */
export class Extremum implements SmoothLevelSet {
  readonly primitives: number;
  private readonly parts: SmoothLevelSet[] = [];
  private readonly signs: number[] = [];
  /** The parts that are always tried, then those in the tree. */
  private readonly order: number[];
  private readonly alwaysTried: number;
  private readonly walk?: BoxWalk;
  private readonly rate: number;
  private readonly scratch = new Float64Array(3);
  private readonly trial = new Float64Array(3);
  private tried = 0;
  private winner = 0;

  constructor(
    contenders: readonly Contender[],
    private readonly sign: number,
  ) {
    for (const { levelSet } of contenders) {
      const negated = levelSet instanceof Resigned && levelSet.sign < 0 && levelSet.by === 0;
      this.parts.push(negated ? levelSet.inner : levelSet);
      this.signs.push(negated ? -1 : 1);
    }
    const floors = contenders.flatMap(({ floor }, part) => (floor ? [{ ...floor, part }] : []));
    const counts = this.parts.map(({ primitives = 1 }) => primitives);
    this.primitives = counts.reduce((sum, count) => sum + count, 0);
    const pruned = floors.length > 1 && floors.reduce((sum, { part }) => sum + counts[part], 0) > FEW ? floors : [];
    const plain = [...contenders.keys()].filter((part) => pruned.length === 0 || !contenders[part].floor);
    this.order = [...plain, ...pruned.map(({ part }) => part)];
    this.alwaysTried = plain.length;
    this.rate = pruned.reduce((least, { rate }) => Math.min(least, rate), Infinity);
    this.walk = pruned.length > 0 ? new BoxWalk(new BoxTree(flatBoxes(pruned.map(({ box }) => box)))) : undefined;
  }

  value(x: number, y: number, z: number): number {
    let least = Infinity;
    this.winner = 0;
    this.start(x, y, z);
    for (let part = this.next(least, 0); part >= 0; part = this.next(least, 0)) {
      const value = this.signs[part] * this.parts[part].value(x, y, z);
      if (value >= least) continue;
      least = value;
      this.winner = part;
      if (Number.isNaN(value)) break;
    }
    return this.sign * least;
  }

  /** In one pass. To find the winner first would evaluate a part once for each level of nesting above it. */
  gradient(x: number, y: number, z: number, out: Float64Array): number {
    const { trial } = this;
    let least = Infinity;
    let first = true;
    this.start(x, y, z);
    for (let part = this.next(least, 0); part >= 0; part = this.next(least, 0)) {
      const value = this.signs[part] * this.parts[part].gradient(x, y, z, trial);
      if (value >= least && !first) continue;
      first = false;
      least = value;
      for (let a = 0; a < 3; a++) out[a] = this.sign * this.signs[part] * trial[a];
      if (Number.isNaN(value)) break;
    }
    return this.sign * least;
  }

  hessian(x: number, y: number, z: number, out: Float64Array): number {
    this.value(x, y, z);
    const sign = this.sign * this.signs[this.winner];
    return sign * withSign(this.parts[this.winner].hessian(x, y, z, out), sign, out, 12);
  }

  range(x: number, y: number, z: number, radius: number, out: Float64Array): void {
    let low = Infinity;
    let high = Infinity;
    this.start(x, y, z);
    for (let part = this.next(high, radius); part >= 0; part = this.next(high, radius)) {
      this.partRange(part, x, y, z, radius, out);
      low = Math.min(low, out[0]);
      high = Math.min(high, out[1]);
    }
    out[0] = low;
    out[1] = high;
    signRange(this.sign, out);
  }

  pruned(x: number, y: number, z: number, radius: number, out: Float64Array): SmoothLevelSet {
    const near: { levelSet: SmoothLevelSet; low: number }[] = [];
    let low = Infinity;
    let high = Infinity;
    this.start(x, y, z);
    for (let part = this.next(high, radius); part >= 0; part = this.next(high, radius)) {
      const own = prunedTo(this.parts[part], x, y, z, radius, out);
      signRange(this.signs[part], out);
      near.push({ levelSet: this.signs[part] > 0 ? own : new Resigned(own, -1, 0), low: out[0] });
      low = Math.min(low, out[0]);
      high = Math.min(high, out[1]);
    }
    out[0] = low;
    out[1] = high;
    signRange(this.sign, out);
    const rivals = near.filter((part) => !(part.low > high));
    if (rivals.length !== 1) return new Extremum(rivals, this.sign);
    return this.sign > 0 ? rivals[0].levelSet : new Resigned(rivals[0].levelSet, -1, 0);
  }

  /** The worst case among the parts that can be the least somewhere in the ball. */
  slopeSpread(x: number, y: number, z: number, radius: number): number {
    const { scratch } = this;
    this.range(x, y, z, radius, scratch);
    const high = this.sign > 0 ? scratch[1] : -scratch[0];
    this.gradient(x, y, z, scratch);
    const gx = scratch[0];
    const gy = scratch[1];
    const gz = scratch[2];
    let spread = 0;
    this.start(x, y, z);
    for (let part = this.next(high, radius); part >= 0; part = this.next(high, radius)) {
      this.partRange(part, x, y, z, radius, scratch);
      if (scratch[0] > high) continue;
      withSign(this.parts[part].gradient(x, y, z, scratch), this.sign * this.signs[part], scratch, 3);
      const jump = length(scratch[0] - gx, scratch[1] - gy, scratch[2] - gz);
      spread = Math.max(spread, jump + this.parts[part].slopeSpread(x, y, z, radius));
    }
    return Number.isNaN(spread) ? Infinity : spread;
  }

  /**
   * The part that decides at a point. A part can be zero where it has no boundary, as across the mouth of a pocket
   * cut flush with a face. So of those that tie, the one wins that falls lowest within a `step` to either side.
   */
  deciderAt(x: number, y: number, z: number, step: number): number {
    const least = this.sign * this.value(x, y, z);
    const { scratch } = this;
    const tie = least + step / 1024;
    let best = this.winner;
    let lowest = Infinity;
    this.start(x, y, z);
    for (let part = this.next(tie, 0); part >= 0; part = this.next(tie, 0)) {
      const levelSet = this.parts[part];
      const value = this.signs[part] * levelSet.gradient(x, y, z, scratch);
      if (!(value <= tie)) continue;
      const slope = length(scratch[0], scratch[1], scratch[2]);
      const stride = (step + (2 * Math.abs(value)) / slope) / slope;
      for (let side = -1; side <= 1; side += 2) {
        const by = side * stride;
        const beside = this.signs[part] * levelSet.value(x + by * scratch[0], y + by * scratch[1], z + by * scratch[2]);
        // Parts that fall alike keep their order in the text, whatever round-off says.
        const margin = step / 8;
        if (beside < lowest - margin || (beside < lowest + margin && part < best)) {
          lowest = beside;
          best = part;
        }
      }
    }
    return best;
  }

  private partRange(part: number, x: number, y: number, z: number, radius: number, out: Float64Array): void {
    this.parts[part].range(x, y, z, radius, out);
    signRange(this.signs[part], out);
  }

  private start(x: number, y: number, z: number): void {
    this.tried = 0;
    this.walk?.start(x, y, z);
  }

  /** The next part that may fall to `ceiling` within `radius` of the point, or −1. */
  private next(ceiling: number, radius: number): number {
    if (this.tried < this.alwaysTried) return this.order[this.tried++];
    if (!this.walk) return -1;
    const reach = Math.max(ceiling, 0) / this.rate + radius;
    const item = this.walk.next(reach * reach);
    return item < 0 ? -1 : this.order[this.alwaysTried + item];
  }
}
