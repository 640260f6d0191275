/*
 * Looks for a plane between two whole facets, by the conditions of verify/crossing.ts. That parts nearly all pairs, and
 * one that it does not part is merely left to the search there. In the scratch memory, the first point is the plane's
 * normal, and the others are the vectors that must all lie on its positive side.
 */
import { Form, Point } from "../../meshLayout";
import { get, set, word } from "../simd";
import { ballOf, formOf, netOf, pointCount, squaredDistance } from "./hulls";

/** The least cosine between the normal and a vector, and the least gap between hulls over their size. Rounding is far less. */
const LEAST_COSINE: f64 = 3e-5;
const LEAST_GAP: f64 = 1e-9;
/** The normal is mended so many times. */
const TRIES = 24;

// @inline
function dot(p: usize, q: usize): f64 {
  return get(p, 0) * get(q, 0) + get(p, 1) * get(q, 1) + get(p, 2) * get(q, 2);
}

// @inline
function write(out: usize, x: f64, y: f64, z: f64): void {
  set(out, 0, x);
  set(out, 1, y);
  set(out, 2, z);
}

// @inline
function writeDifference(out: usize, p: usize, q: usize, scale: f64): void {
  write(out, scale * (get(p, 0) - get(q, 0)), scale * (get(p, 1) - get(q, 1)), scale * (get(p, 2) - get(q, 2)));
}

/** A step of Gilbert's algorithm: the normal moves to the point nearest to the origin on its way to a vector. */
function mend(normal: usize, vector: usize): void {
  const t = min(1, (dot(normal, normal) - dot(normal, vector)) / squaredDistance(normal, vector));
  for (let a: usize = 0; a < 3; a++) set(normal, a, get(normal, a) + t * (get(vector, a) - get(normal, a)));
}

/** Whether the vectors up to `end`, none longer than 1, lie in an open half space. Nothing that is NaN does. */
function inHalfSpace(normal: usize, end: usize): bool {
  const first = normal + Point.Bytes;
  const share = <f64>Point.Bytes / <f64>(end - first);
  for (let a: usize = 0; a < 3; a++) {
    let sum: f64 = 0;
    for (let vector = first; vector < end; vector += Point.Bytes) sum += get(vector, a);
    set(normal, a, share * sum);
  }
  for (let tries = 0; tries < TRIES; tries++) {
    let worst = first;
    let least = dot(normal, first);
    for (let vector = first + Point.Bytes; vector < end; vector += Point.Bytes) {
      const product = dot(normal, vector);
      worst = product < least ? vector : worst;
      least = product < least ? product : least;
    }
    if (least > LEAST_COSINE * sqrt(dot(normal, normal)) && least > f64.MIN_NORMAL_VALUE) return true;
    mend(normal, worst);
  }
  return false;
}

/** The control point that lies farthest along `sign` times the normal. */
function farthest(net: usize, count: i32, normal: usize, sign: f64): usize {
  let found = net;
  let most: f64 = 0;
  for (let point = net + Point.Bytes; point < net + Point.Bytes * count; point += Point.Bytes) {
    let height: f64 = 0;
    for (let a: usize = 0; a < 3; a++) height += get(normal, a) * (get(point, a) - get(net, a));
    found = sign * height > most ? point : found;
    most = sign * height > most ? sign * height : most;
  }
  return found;
}

function hullsApart(hulls: usize, f: i32, g: i32, normal: usize): bool {
  const gap = normal + Point.Bytes;
  writeDifference(normal, ballOf(hulls, f), ballOf(hulls, g), 1);
  const size = sqrt(dot(normal, normal)) + get(ballOf(hulls, f), 3) + get(ballOf(hulls, g), 3);
  for (let tries = 0; tries < TRIES; tries++) {
    const lowest = farthest(netOf(hulls, f), pointCount(hulls, f), normal, -1);
    writeDifference(gap, lowest, farthest(netOf(hulls, g), pointCount(hulls, g), normal, 1), 1);
    const length = sqrt(dot(normal, normal));
    if (dot(normal, gap) > LEAST_GAP * size * length && length > LEAST_GAP * size) return true;
    mend(normal, gap);
  }
  return false;
}

/** Adds the unit vectors from a vertex of a facet to its other control points, and returns where they end. */
function addCone(hulls: usize, f: i32, vertex: i32, sign: f64, out: usize): usize {
  const net = netOf(hulls, f);
  const apex = net + Point.Bytes * word(formOf(hulls, f), Form.Corners + vertex);
  for (let point = net; point < net + Point.Bytes * pointCount(hulls, f); point += Point.Bytes) {
    if (point === apex) continue;
    writeDifference(out, point, apex, sign / sqrt(squaredDistance(point, apex)));
    out += Point.Bytes;
  }
  return out;
}

/** Adds c × a / (‖c‖·‖a‖) for a unit vector c, and each derivative a that leads from an edge into a facet. */
function addWedge(hulls: usize, f: i32, edge: i32, c: usize, sign: f64, out: usize): usize {
  const net = netOf(hulls, f);
  const pairs = word(formOf(hulls, f), Form.Leading + edge);
  for (let k = 0; k < <i32>word(formOf(hulls, f), Form.LeadingCount + edge); k++, out += Point.Bytes) {
    const from = net + Point.Bytes * word(pairs, 2 * k);
    const to = net + Point.Bytes * word(pairs, 2 * k + 1);
    writeDifference(out, to, from, sign / sqrt(squaredDistance(to, from)));
    const x = get(out, 0);
    const y = get(out, 1);
    const z = get(out, 2);
    write(out, get(c, 1) * z - get(c, 2) * y, get(c, 2) * x - get(c, 0) * z, get(c, 0) * y - get(c, 1) * x);
  }
  return out;
}

/** For facets with a common edge, as each of them numbers it. A diagonal of a quad, or a segment, has nothing leading. */
function wedgeOpen(hulls: usize, f: i32, g: i32, ofF: i32, ofG: i32, normal: usize): bool {
  const form = formOf(hulls, f);
  if (word(form, Form.LeadingCount + ofF) === 0 || word(formOf(hulls, g), Form.LeadingCount + ofG) === 0) return false;
  const along = word(form, Form.Along + ofF);
  let end = normal + Point.Bytes;
  for (let k = 0; k < <i32>word(form, Form.Order); k++) {
    const from = netOf(hulls, f) + Point.Bytes * word(along, k);
    const to = netOf(hulls, f) + Point.Bytes * word(along, k + 1);
    writeDifference(normal, to, from, 1 / sqrt(squaredDistance(to, from)));
    end = addWedge(hulls, g, ofG, normal, -1, addWedge(hulls, f, ofF, normal, 1, end));
  }
  return inHalfSpace(normal, end);
}

/** True only if the facets meet nowhere but at their common vertices, or along their common edge. */
export function areApart(hulls: usize, f: i32, g: i32, scratch: usize): bool {
  const formF = formOf(hulls, f);
  const formG = formOf(hulls, g);
  const netF = netOf(hulls, f);
  const netG = netOf(hulls, g);
  let common = 0;
  // The common vertices as each facet numbers them, two bits each.
  let ofF = 0;
  let ofG = 0;
  for (let u = 0; u < <i32>word(formF, Form.CornerCount); u++) {
    const p = netF + Point.Bytes * word(formF, Form.Corners + u);
    for (let v = 0; v < <i32>word(formG, Form.CornerCount); v++) {
      const q = netG + Point.Bytes * word(formG, Form.Corners + v);
      if (get(p, 0) !== get(q, 0) || get(p, 1) !== get(q, 1) || get(p, 2) !== get(q, 2)) continue;
      common++;
      ofF = 4 * ofF + u;
      ofG = 4 * ofG + v;
    }
  }
  if (common === 0) return hullsApart(hulls, f, g, scratch);
  if (common > 1) return common === 2 && wedgeOpen(hulls, f, g, ofF, ofG, scratch);
  return inHalfSpace(scratch, addCone(hulls, g, ofG, -1, addCone(hulls, f, ofF, 1, scratch + Point.Bytes)));
}
