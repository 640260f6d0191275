/* A tree of the boxes of facets, which finds the pairs that may cross. A node is followed by its descendants. */
import { Facets, Hulls } from "../../meshLayout";
import { all, argument, at, minus, plus, put, setWord, word } from "../simd";
import { areApart } from "./separation";

const LEAF_SIZE = 6;
/** From this depth on the items are halved as they come, which bounds the stack. */
const DEEPEST = 64;

/** Twice the centre of an item's box. */
// @inline
function centreOf(hulls: usize, i: i32): v128 {
  const f = <i32>word(word(hulls, Hulls.Items), i);
  return plus(at(word(hulls, Hulls.Boxes), 2 * f), at(word(hulls, Hulls.Boxes), 2 * f + 1));
}

/** Divides some items at the middle of the longest side of their centres, and returns where the second part begins. */
function partition(hulls: usize, from: i32, to: i32): i32 {
  const items = word(hulls, Hulls.Items);
  let low = all(Infinity);
  let high = all(-Infinity);
  for (let i = from; i < to; i++) {
    low = f32x4.pmin(low, centreOf(hulls, i));
    high = f32x4.pmax(high, centreOf(hulls, i));
  }
  const x = f32x4.extract_lane(minus(high, low), 0);
  const y = f32x4.extract_lane(minus(high, low), 1);
  const z = f32x4.extract_lane(minus(high, low), 2);
  const axisBit = x >= y && x >= z ? 1 : y >= z ? 2 : 4;
  const middle = f32x4.mul(plus(low, high), all(0.5));
  let split = from;
  for (let i = from; i < to; i++) {
    if ((i32x4.bitmask(f32x4.lt(centreOf(hulls, i), middle)) & axisBit) === 0) continue;
    const item = word(items, i);
    setWord(items, i, word(items, split));
    setWord(items, split++, item);
  }
  return split;
}

/** Returns the node after this one's descendants. */
function grow(hulls: usize, node: i32, from: i32, to: i32, depth: i32): i32 {
  const bounds = word(hulls, Hulls.Bounds);
  let low = all(Infinity);
  let high = all(-Infinity);
  let after = node + 1;
  if (to - from > LEAF_SIZE) {
    let split = depth < DEEPEST ? partition(hulls, from, to) : from;
    if (split === from || split === to) split = (from + to) >> 1;
    const second = grow(hulls, node + 1, from, split, depth + 1);
    after = grow(hulls, second, split, to, depth + 1);
    low = f32x4.pmin(at(bounds, 2 * node + 2), at(bounds, 2 * second));
    high = f32x4.pmax(at(bounds, 2 * node + 3), at(bounds, 2 * second + 1));
  } else {
    for (let i = from; i < to; i++) {
      const f = <i32>word(word(hulls, Hulls.Items), i);
      low = f32x4.pmin(low, at(word(hulls, Hulls.Boxes), 2 * f));
      high = f32x4.pmax(high, at(word(hulls, Hulls.Boxes), 2 * f + 1));
    }
  }
  put(bounds, 2 * node, low);
  put(bounds, 2 * node + 1, high);
  setWord(word(hulls, Hulls.Ranges), 2 * node, from);
  setWord(word(hulls, Hulls.Ranges), 2 * node + 1, to);
  setWord(word(hulls, Hulls.Skips), node, after);
  return after;
}

export function plantTree(hulls: usize): void {
  const count = <i32>word(word(hulls, Hulls.Facets), Facets.Count);
  for (let f = 0; f < count; f++) setWord(word(hulls, Hulls.Items), f, f);
  grow(hulls, 0, 0, count, 0);
}

// @inline
function misses(boxes: usize, box: i32, low: v128, high: v128): bool {
  return v128.any_true(v128.or(f32x4.gt(at(boxes, 2 * box), high), f32x4.lt(at(boxes, 2 * box + 1), low)));
}

/**
 * Lists the facets after one item that no plane is found to part from it, and returns how many. With 0 for the list, it
 * stops at the first.
 */
export function listDoubtful(hulls: usize, item: i32, partners: usize, scratch: usize): i32 {
  const items = word(hulls, Hulls.Items);
  const boxes = word(hulls, Hulls.Boxes);
  const bounds = word(hulls, Hulls.Bounds);
  const ranges = word(hulls, Hulls.Ranges);
  const skips = word(hulls, Hulls.Skips);
  const f = <i32>word(items, item);
  const low = at(boxes, 2 * f);
  const high = at(boxes, 2 * f + 1);
  let count = 0;
  for (let node = 0, end = <i32>word(skips, 0); node < end;) {
    const last = <i32>word(ranges, 2 * node + 1) - 1;
    const after = <i32>word(skips, node);
    if (last <= item || misses(bounds, node, low, high)) node = after;
    else if (++node === after) {
      for (let i = max(item + 1, <i32>word(ranges, 2 * node - 2)); i <= last; i++) {
        const g = <i32>word(items, i);
        if (misses(boxes, g, low, high) || areApart(hulls, f, g, scratch)) continue;
        if (partners === 0) return 1;
        setWord(partners, count++, g);
      }
    }
  }
  return count;
}

/** Over the items. Argument: the hulls. */
export function partHulls(from: i32, to: i32, scratch: usize): void {
  const hulls = argument(0);
  for (let i = from; i < to; i++) store<u8>(word(hulls, Hulls.Doubtful) + i, <u8>listDoubtful(hulls, i, 0, scratch));
}
