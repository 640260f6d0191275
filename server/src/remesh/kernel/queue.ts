/* What a pass works on, the most urgent first. A `rounded` key fills the upper half of a u64, and its item the lower. */
import { sortKeys } from "./host";
import { Mesh } from "./mesh";

/** Items with equal keys go in their own order. */
export function enqueue(mesh: Mesh, key: f64, item: i32): void {
  const high = <i32>(reinterpret<u64>(key === 0 ? 0.0 : key) >> 32);
  const entry = mesh.queue.extend(mesh, 8);
  store<i32>(entry, item);
  // As unsigned integers, negative doubles run backwards and come last.
  store<i32>(entry, high < 0 ? ~high : high | i32.MIN_VALUE, 4);
}

// @inline
export function clearQueue(mesh: Mesh): void {
  mesh.queue.bytes = 0;
}

/** Returns its length. */
export function sortQueue(mesh: Mesh): i32 {
  const count = mesh.queue.length >> 1;
  if (count > 1) sortKeys(mesh.queue.address, count);
  return count;
}

// @inline
export function itemAt(mesh: Mesh, i: i32): i32 {
  return mesh.queue[2 * i];
}

// @inline
export function keyAt(mesh: Mesh, i: i32): f64 {
  const high = mesh.queue[2 * i + 1];
  return reinterpret<f64>((<u64>(high < 0 ? high & i32.MAX_VALUE : ~high)) << 32);
}
