/** Polynomials of one variable on [0, 1], as their coefficients from the constant term up. */
export type Polynomial = readonly number[];

export function valueAt(p: Polynomial, t: number): number {
  return p.reduceRight((sum, c) => sum * t + c, 0);
}

export function derivative(p: Polynomial): Polynomial {
  return p.length > 1 ? p.slice(1).map((c, k) => (k + 1) * c) : [0];
}

/** p + factor·q */
export function sum(p: Polynomial, q: Polynomial, factor = 1): Polynomial {
  const result = [...p];
  q.forEach((c, k) => (result[k] = (result[k] ?? 0) + factor * c));
  return result;
}

export function product(p: Polynomial, q: Polynomial): Polynomial {
  const result = Array<number>(p.length + q.length - 1).fill(0);
  for (let i = 0; i < p.length; i++) for (let j = 0; j < q.length; j++) result[i + j] += p[i] * q[j];
  return result;
}

/** p(from + (to − from)·t), by a Taylor shift. */
export function restricted(p: Polynomial, from: number, to: number): Polynomial {
  const shifted = [...p];
  for (let i = 0; i < p.length - 1; i++) for (let k = p.length - 2; k >= i; k--) shifted[k] += from * shifted[k + 1];
  return shifted.map((c, k) => c * (to - from) ** k);
}

/** The coefficients in the Bernstein basis of the given degree. Their range holds that of the polynomial. */
export function bernstein(p: Polynomial, degree = p.length - 1): number[] {
  const result: number[] = [];
  for (let i = 0; i <= degree; i++) {
    let coefficient = 0;
    for (let k = 0, weight = 1; k <= i && k < p.length; weight *= (i - k) / (degree - k), k++)
      coefficient += weight * p[k];
    result.push(coefficient);
  }
  return result;
}

/** A bound on the length of a vector of polynomials. */
export function largest(components: readonly Polynomial[]): number {
  const degree = Math.max(...components.map((p) => p.length - 1));
  const nets = components.map((p) => bernstein(p, degree));
  return Math.sqrt(Math.max(...nets[0].map((_, i) => nets.reduce((squares, net) => squares + net[i] ** 2, 0))));
}

/** Through the given values, by Newton's divided differences. */
export function interpolant(nodes: readonly number[], values: readonly number[]): Polynomial {
  const differences = [...values];
  for (let order = 1; order < nodes.length; order++) {
    for (let i = nodes.length - 1; i >= order; i--) {
      differences[i] = (differences[i] - differences[i - 1]) / (nodes[i] - nodes[i - order]);
    }
  }
  return differences
    .slice(0, -1)
    .reduceRight<Polynomial>((p, c, i) => sum(product(p, [-nodes[i], 1]), [c]), [differences.at(-1)!]);
}

/** The cubic with these values and slopes at 0 and 1. */
export function hermite(from: number, to: number, firstSlope: number, lastSlope: number): Polynomial {
  return [from, firstSlope, 3 * (to - from) - 2 * firstSlope - lastSlope, firstSlope + lastSlope - 2 * (to - from)];
}

/** The degree at which curves that are no polynomials are interpolated. A fifth of a radian of a circle is then exact to rounding. */
export const DEGREE = 7;

/** The Chebyshev–Lobatto points of that degree. */
export const NODES = Array.from({ length: DEGREE + 1 }, (_, k) => (1 - Math.cos((Math.PI * k) / DEGREE)) / 2);

/** Where a function changes sign between 0 and 1, by bisection. */
export function signChange(f: (t: number) => number): number {
  const negativeFirst = f(0) < 0;
  let [low, high] = [0, 1];
  while (high - low > Number.EPSILON) {
    const middle = (low + high) / 2;
    if (f(middle) < 0 === negativeFirst) low = middle;
    else high = middle;
  }
  return high;
}
