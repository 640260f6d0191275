/*
 * Memory for the points and lists of one edit. Nothing is freed until `clearScratch`, which each pass calls between
 * edits and each export at its start. So the host must not start an edit while the kernel waits for it.
 */
import { allocate } from "./host";

const FIRST_BYTES: usize = 1 << 16;

let base: usize = 0;
let top: usize = 0;
let end: usize = 0;

// @inline
export function clearScratch(): void {
  top = base;
}

/** Goes on in a larger block. What is in the old one stays valid. */
function moveOn(bytes: usize): void {
  const size = max(FIRST_BYTES, 2 * (end - base + bytes));
  top = base = allocate(null, size);
  end = base + size;
}

/** `bytes` is a multiple of 8. */
// @inline
export function scratch(bytes: usize): usize {
  if (top + bytes > end) moveOn(bytes);
  top += bytes;
  return top - bytes;
}

/** Whole numbers. Only the latest thing in the scratch memory can grow. */
@unmanaged
export class List {
  length: i32;
  private items: usize;

  @inline
  static empty(): List {
    const list = changetype<List>(scratch(8));
    list.length = 0;
    list.items = top;
    return list;
  }

  @inline
  @operator("[]")
  get(i: i32): i32 {
    return load<i32>(this.items + ((<usize>i) << 2));
  }

  @inline
  push(item: i32): void {
    if (top + 8 > end) this.move();
    if ((this.length & 1) === 0) top += 8;
    store<i32>(this.items + ((<usize>this.length) << 2), item);
    this.length++;
  }

  includes(item: i32): bool {
    for (let i = 0; i < this.length; i++) if (this[i] === item) return true;
    return false;
  }

  private move(): void {
    const bytes = top - this.items;
    moveOn(bytes);
    memory.copy(top, this.items, bytes);
    this.items = top;
    top += bytes;
  }
}
