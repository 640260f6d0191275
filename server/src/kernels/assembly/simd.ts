/* Short names for the f32x4 instructions, and for reading the records of the layouts. */
import { Control } from "../layout";

export const VECTOR: usize = 16;
export const BLOCK: usize = 48;

// @inline
export function word(record: usize, field: i32): usize {
  return load<u32>(record + ((<usize>field) << 2));
}

// @inline
export function real(record: usize, field: i32): f32 {
  return load<f32>(record + ((<usize>field) << 2));
}

// @inline
export function setWord(record: usize, field: i32, value: usize): void {
  store<u32>(record + ((<usize>field) << 2), <u32>value);
}

/** An entry of an array of f64. */
// @inline
export function get(array: usize, index: usize): f64 {
  return load<f64>(array + (index << 3));
}

// @inline
export function set(array: usize, index: usize, value: f64): void {
  store<f64>(array + (index << 3), value);
}

/** An f32 of a record, in all four lanes. */
// @inline
export function spread(record: usize, field: i32): v128 {
  return v128.load32_splat(record + ((<usize>field) << 2));
}

// @inline
export function argument(index: i32): usize {
  return word(0, Control.Arguments + index);
}

// @inline
export function at(array: usize, index: i32): v128 {
  return v128.load(array + ((<usize>index) << 4));
}

// @inline
export function put(array: usize, index: i32, value: v128): void {
  v128.store(array + ((<usize>index) << 4), value);
}

// @inline
export function increase(array: usize, index: i32, value: v128): void {
  put(array, index, plus(at(array, index), value));
}

// @inline
export function all(value: f32): v128 {
  return f32x4.splat(value);
}

// @inline
export function plus(a: v128, b: v128): v128 {
  return f32x4.add(a, b);
}

// @inline
export function minus(a: v128, b: v128): v128 {
  return f32x4.sub(a, b);
}

// @inline
export function times(a: v128, b: v128): v128 {
  return f32x4.mul(a, b);
}

// @inline
export function over(a: v128, b: v128): v128 {
  return f32x4.div(a, b);
}

/** sum + a·b */
// @inline
export function plusTimes(sum: v128, a: v128, b: v128): v128 {
  return plus(sum, times(a, b));
}

// @inline
export function sumOfLanes(v: v128): f64 {
  const low = <f64>f32x4.extract_lane(v, 0) + <f64>f32x4.extract_lane(v, 1);
  return low + <f64>f32x4.extract_lane(v, 2) + <f64>f32x4.extract_lane(v, 3);
}

/** A block times a vector. */
// @inline
export function blockTimes(block: usize, v: v128): v128 {
  const x = times(at(block, 0), v128.shuffle<f32>(v, v, 0, 0, 0, 0));
  const y = times(at(block, 1), v128.shuffle<f32>(v, v, 1, 1, 1, 1));
  return plusTimes(plus(x, y), at(block, 2), v128.shuffle<f32>(v, v, 2, 2, 2, 2));
}

/** A block's transpose times a vector. */
// @inline
export function transposeTimes(block: usize, v: v128): v128 {
  const a = times(at(block, 0), v);
  const b = times(at(block, 1), v);
  const c = times(at(block, 2), v);
  const ab = plus(v128.shuffle<f32>(a, b, 0, 4, 1, 5), v128.shuffle<f32>(a, b, 2, 6, 3, 7));
  const c0 = plus(v128.shuffle<f32>(c, all(0), 0, 4, 1, 5), v128.shuffle<f32>(c, all(0), 2, 6, 3, 7));
  return plus(v128.shuffle<f32>(ab, c0, 0, 1, 4, 5), v128.shuffle<f32>(ab, c0, 2, 3, 6, 7));
}

/** From four elements' vectors to their x, y and z, one element in each lane. */
// @inline
export function toLanes(a: v128, b: v128, c: v128, d: v128, target: usize): void {
  const abLow = v128.shuffle<f32>(a, b, 0, 4, 1, 5);
  const cdLow = v128.shuffle<f32>(c, d, 0, 4, 1, 5);
  put(target, 0, v128.shuffle<f32>(abLow, cdLow, 0, 1, 4, 5));
  put(target, 1, v128.shuffle<f32>(abLow, cdLow, 2, 3, 6, 7));
  put(
    target,
    2,
    v128.shuffle<f32>(v128.shuffle<f32>(a, b, 2, 6, 3, 7), v128.shuffle<f32>(c, d, 2, 6, 3, 7), 0, 1, 4, 5),
  );
}

/** The way back. The four vectors are written `stride` apart. */
// @inline
export function fromLanes(x: v128, y: v128, z: v128, target: usize, stride: i32): void {
  const xyLow = v128.shuffle<f32>(x, y, 0, 4, 1, 5);
  const xyHigh = v128.shuffle<f32>(x, y, 2, 6, 3, 7);
  const zLow = v128.shuffle<f32>(z, all(0), 0, 4, 1, 5);
  const zHigh = v128.shuffle<f32>(z, all(0), 2, 6, 3, 7);
  put(target, 0, v128.shuffle<f32>(xyLow, zLow, 0, 1, 4, 5));
  put(target, stride, v128.shuffle<f32>(xyLow, zLow, 2, 3, 6, 7));
  put(target, 2 * stride, v128.shuffle<f32>(xyHigh, zHigh, 0, 1, 4, 5));
  put(target, 3 * stride, v128.shuffle<f32>(xyHigh, zHigh, 2, 3, 6, 7));
}

// @inline
export function clear(array: usize, count: i32): void {
  for (let i = 0; i < count; i++) put(array, i, all(0));
}
