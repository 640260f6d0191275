/* The Bézier control points of facets, with a box and a ball around each facet's. */
import { Facets, Form, Hulls, Point } from "../../meshLayout";
import { argument, at, get, put, set, word } from "../simd";
import { add, both, mul, sub } from "./doubles";
import { interpolate } from "./samples";

// @inline
export function formOf(hulls: usize, f: i32): usize {
  return word(word(word(hulls, Hulls.Facets), Facets.Kinds), f);
}

// @inline
function startOf(hulls: usize, f: i32): usize {
  return word(word(word(hulls, Hulls.Facets), Facets.Starts), f);
}

// @inline
export function netOf(hulls: usize, f: i32): usize {
  return word(hulls, Hulls.Nets) + Point.Bytes * startOf(hulls, f);
}

// @inline
export function pointCount(hulls: usize, f: i32): i32 {
  return <i32>(startOf(hulls, f + 1) - startOf(hulls, f));
}

// @inline
export function ballOf(hulls: usize, f: i32): usize {
  return word(hulls, Hulls.Balls) + Point.Bytes * <usize>f;
}

// @inline
export function squaredDistance(p: usize, q: usize): f64 {
  const x = get(p, 0) - get(q, 0);
  const y = get(p, 1) - get(q, 1);
  const z = get(p, 2) - get(q, 2);
  return x * x + y * y + z * z;
}

/** A point as four f32, taken from an origin. Rounding keeps the order of numbers, so boxes that meet still do. */
// @inline
function shortened(point: usize, origin: usize): v128 {
  const xy = f32x4.demote_f64x2_zero(sub(at(point, 0), at(origin, 0)));
  return v128.shuffle<f32>(xy, f32x4.demote_f64x2_zero(sub(at(point, 1), at(origin, 1))), 0, 1, 4, 6);
}

function enclose(hulls: usize, f: i32, origin: usize): void {
  const net = netOf(hulls, f);
  const end = net + Point.Bytes * pointCount(hulls, f);
  const ball = ballOf(hulls, f);
  let low = shortened(net, origin);
  let high = low;
  let xy = both(0);
  let z = both(0);
  for (let point = net; point < end; point += Point.Bytes) {
    low = f32x4.pmin(low, shortened(point, origin));
    high = f32x4.pmax(high, shortened(point, origin));
    xy = add(xy, sub(at(point, 0), at(net, 0)));
    z = add(z, sub(at(point, 1), at(net, 1)));
  }
  put(word(hulls, Hulls.Boxes), 2 * f, low);
  put(word(hulls, Hulls.Boxes), 2 * f + 1, high);
  const share = both(1 / <f64>pointCount(hulls, f));
  put(ball, 0, add(at(net, 0), mul(share, xy)));
  put(ball, 1, add(at(net, 1), mul(share, z)));
  let most: f64 = 0;
  for (let point = net; point < end; point += Point.Bytes) most = max(most, squaredDistance(point, ball));
  set(ball, 3, sqrt(most));
}

/** Argument: the hulls. */
export function findHulls(from: i32, to: i32): void {
  const hulls = argument(0);
  const origin = word(word(hulls, Hulls.Facets), Facets.Nodes);
  for (let f = from; f < to; f++) {
    const form = formOf(hulls, f);
    const nodes = origin + Point.Bytes * startOf(hulls, f);
    const net = netOf(hulls, f);
    const count = pointCount(hulls, f);
    for (let i = 0; i < count; i++)
      interpolate(word(form, Form.FromNodes) + 8 * count * i, nodes, count, net + Point.Bytes * i);
    // Vertices are copied, since facets that share one know it by its bits.
    for (let k = 0; k < <i32>word(form, Form.CornerCount); k++) {
      const corner = 2 * <i32>word(form, Form.Corners + k);
      put(net, corner, at(nodes, corner));
      put(net, corner + 1, at(nodes, corner + 1));
    }
    enclose(hulls, f, origin);
  }
}
