/** The roots of g(t) = (p − c(t))·c′(t) on one segment. Nothing here allocates once it is made. */
import type { FootVisitor } from "./curve";
import { bernstein, DEGREE, derivative, product, sum } from "./polynomials";
import type { Segment } from "./segment";

/** How often an interval is halved: to part two roots, and to find where g is monotonic. */
const [ROOT_LEVELS, STRETCH_LEVELS] = [30, 8];
const MOST_STEPS = 60;
const WIDTH = 2 * DEGREE;

/** The Bernstein coefficients of g: two rows for each level of halving. */
const nets = new Float64Array(2 * WIDTH * (ROOT_LEVELS + 2));
/** p − c, c′, c″ and c‴, where it was last evaluated. All segments share it. */
const jet = new Float64Array(12);

export class FootEquation {
  readonly jet = jet;
  /** The parameter that `nearest` found. */
  t = 0;
  private least = 0;
  /** The start, and then x, y and z of each higher power. */
  private readonly powers: Float64Array;
  /** For each Bernstein coefficient of g: its factors on p − start, and its constant. */
  private readonly table: Float64Array;
  private readonly count: number;
  private readonly speed: number;
  private readonly second: number;

  constructor(segment: Segment) {
    const { degree, bounds } = segment;
    const axes = segment.channels.slice(0, 3);
    this.powers = Float64Array.from({ length: 3 * (degree + 1) }, (_, i) => axes[i % 3][Math.floor(i / 3)] ?? 0);
    const constant = axes.map((p) => product([0, ...p.slice(1)], derivative(p))).reduce((a, b) => sum(a, b));
    this.count = 2 * degree;
    const columns = [...axes.map(derivative), constant].map((p) => bernstein(p, this.count - 1));
    this.table = Float64Array.from({ length: 4 * this.count }, (_, i) => columns[i % 4][i >> 2]);
    this.speed = bounds.speed;
    this.second = bounds.second;
  }

  /** Fills `jet`. Past an end the curve runs straight on. */
  evaluate(x: number, y: number, z: number, t: number): this {
    const { powers } = this;
    const u = t < 0 ? 0 : t > 1 ? 1 : t;
    for (let axis = 0; axis < 3; axis++) {
      let value = 0;
      let first = 0;
      let second = 0;
      let third = 0;
      for (let at = powers.length - 3 + axis; at >= 0; at -= 3) {
        third = third * u + second;
        second = second * u + first;
        first = first * u + value;
        value = value * u + (at < 3 ? 0 : powers[at]);
      }
      jet[axis] = (axis === 0 ? x : axis === 1 ? y : z) - powers[axis] - value - (t - u) * first;
      jet[3 + axis] = first;
      jet[6 + axis] = u === t ? 2 * second : 0;
      jet[9 + axis] = u === t ? 6 * third : 0;
    }
    return this;
  }

  /** The rounding error of a distance from p. */
  noise(p: Float64Array): number {
    const { powers } = this;
    const reach =
      Math.abs(p[0]) +
      Math.abs(p[1]) +
      Math.abs(p[2]) +
      Math.abs(powers[0]) +
      Math.abs(powers[1]) +
      Math.abs(powers[2]);
    return 16 * Number.EPSILON * (reach + this.speed);
  }

  /** The least squared distance from p. Sets `t`. */
  nearest(p: Float64Array): number {
    this.fill(p);
    this.least = Infinity;
    if (nets[0] <= 0) this.offer(p, 0);
    if (nets[this.count - 1] >= 0) this.offer(p, 1);
    this.isolate(p, 0, 0, 0, 1);
    return this.least;
  }

  /** Visits the stretches that hold the foot of some point of a ball, if they lie within √`squaredReach` of its centre. */
  stretches(p: Float64Array, radius: number, squaredReach: number, segment: number, visitor: FootVisitor): void {
    this.fill(p);
    this.narrow(p, radius + this.noise(p), squaredReach, segment, visitor, 0, 0, 0, 1);
  }

  private fill(p: Float64Array): void {
    const { table, powers } = this;
    const x = p[0] - powers[0];
    const y = p[1] - powers[1];
    const z = p[2] - powers[2];
    for (let k = 0; k < this.count; k++)
      nets[k] = x * table[4 * k] + y * table[4 * k + 1] + z * table[4 * k + 2] - table[4 * k + 3];
  }

  private squaredDistance(p: Float64Array, t: number): number {
    this.evaluate(p[0], p[1], p[2], t);
    return jet[0] * jet[0] + jet[1] * jet[1] + jet[2] * jet[2];
  }

  private offer(p: Float64Array, t: number): void {
    const squared = this.squaredDistance(p, t);
    if (!(squared < this.least)) return;
    this.least = squared;
    this.t = t;
  }

  /** De Casteljau's algorithm. The first half goes to the row that it returns, and the second to the next. */
  private halve(row: number, level: number): number {
    const { count } = this;
    const first = 2 * WIDTH * (level + 1);
    const second = first + WIDTH;
    nets.copyWithin(second, row, row + count);
    for (let k = 0; k < count; k++) {
      nets[first + k] = nets[second];
      for (let i = second; i < second + count - 1 - k; i++) nets[i] = (nets[i] + nets[i + 1]) / 2;
    }
    return first;
  }

  /** The distance has a minimum wherever g falls through 0. */
  private isolate(p: Float64Array, row: number, level: number, low: number, high: number): void {
    let changes = 0;
    for (let k = row + 1; k < row + this.count; k++) if (nets[k] > 0 !== nets[k - 1] > 0) changes++;
    if (changes === 0 || (changes === 1 && !(nets[row] > 0))) return;
    if (changes === 1) return this.offer(p, this.root(p, row, low, high));
    const middle = (low + high) / 2;
    if (level === ROOT_LEVELS) return this.offer(p, middle);
    const first = this.halve(row, level);
    this.isolate(p, first, level + 1, low, middle);
    this.isolate(p, first + WIDTH, level + 1, middle, high);
  }

  /** Newton's method, with bisection as its safeguard, where g falls through 0 once. */
  private root(p: Float64Array, row: number, low: number, high: number): number {
    let t = low + ((high - low) * nets[row]) / (nets[row] - nets[row + this.count - 1]);
    for (let count = 0; count < MOST_STEPS && this.count > 2; count++) {
      this.evaluate(p[0], p[1], p[2], t);
      const g = jet[0] * jet[3] + jet[1] * jet[4] + jet[2] * jet[5];
      const fall =
        jet[3] * jet[3] + jet[4] * jet[4] + jet[5] * jet[5] - jet[0] * jet[6] - jet[1] * jet[7] - jet[2] * jet[8];
      if (g > 0) low = t;
      else high = t;
      const step = g / fall;
      // Convergence is quadratic, so what is left after a step this short is rounding.
      if (Math.abs(step) < 1e-8) return Math.min(Math.max(t + step, low), high);
      t = t + step > low && t + step < high ? t + step : (low + high) / 2;
    }
    return t;
  }

  /** Moving p by the radius changes g by at most radius·speed, and g′ by at most radius·second. */
  private narrow(
    p: Float64Array,
    radius: number,
    squaredReach: number,
    segment: number,
    visitor: FootVisitor,
    row: number,
    level: number,
    low: number,
    high: number,
  ): void {
    const last = row + this.count - 1;
    const slack = radius * this.speed;
    let least = nets[row];
    let most = least;
    let leastRise = Infinity;
    let mostRise = -Infinity;
    for (let k = row + 1; k <= last; k++) {
      least = Math.min(least, nets[k]);
      most = Math.max(most, nets[k]);
      leastRise = Math.min(leastRise, nets[k] - nets[k - 1]);
      mostRise = Math.max(mostRise, nets[k] - nets[k - 1]);
    }
    const scale = (this.count - 1) / (high - low);
    if (least > slack || most < -slack || leastRise * scale > radius * this.second) return;
    const fall = -mostRise * scale;
    const middle = (low + high) / 2;
    const isFine = level === STRETCH_LEVELS || (least >= -slack && most <= slack);
    if (fall > 0 && (isFine || 2 * mostRise <= leastRise)) {
      const t = nets[row] <= 0 ? low : nets[last] >= 0 ? high : this.root(p, row, low, high);
      if (this.squaredDistance(p, t) > squaredReach) return;
      const reach = (slack - Math.max(0, -nets[row], nets[last])) / fall;
      visitor.stretch(segment, t, Math.max(low, t - reach), Math.min(high, t + reach), fall - radius * this.second);
    } else if (isFine) {
      const gap = Math.sqrt(this.squaredDistance(p, middle)) - (this.speed * (high - low)) / 2;
      if (gap <= Math.sqrt(squaredReach)) visitor.stretch(segment, middle, low, high, 0);
    } else {
      const first = this.halve(row, level);
      this.narrow(p, radius, squaredReach, segment, visitor, first, level + 1, low, middle);
      this.narrow(p, radius, squaredReach, segment, visitor, first + WIDTH, level + 1, middle, high);
    }
  }
}
