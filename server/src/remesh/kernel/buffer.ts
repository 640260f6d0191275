import { allocate } from "./host";
import { Mesh } from "./mesh";

/** A growing array that lasts as long as its mesh. Zeros are an empty one. */
@unmanaged
export class Buffer {
  address: usize;
  bytes: usize;
  private room: usize;

  /** The address of so many more bytes at its end, which are zeros unless it has been longer before. */
  @inline
  extend(mesh: Mesh, bytes: usize): usize {
    if (this.bytes + bytes > this.room) this.grow(mesh, this.bytes + bytes);
    this.bytes += bytes;
    return this.address + this.bytes - bytes;
  }

  /** Starts again with so many bytes, whatever they hold. */
  resize(mesh: Mesh, bytes: usize): usize {
    this.bytes = 0;
    return this.extend(mesh, bytes);
  }

  /** Starts again with so many zeros. */
  reset(mesh: Mesh, bytes: usize): usize {
    memory.fill(this.resize(mesh, bytes), 0, bytes);
    return this.address;
  }

  @inline
  push(mesh: Mesh, item: i32): void {
    store<i32>(this.extend(mesh, 4), item);
  }

  /** How many whole numbers it holds. */
  @inline
  get length(): i32 {
    return <i32>(this.bytes >> 2);
  }

  @inline
  @operator("[]")
  get(i: i32): i32 {
    return load<i32>(this.address + ((<usize>i) << 2));
  }

  private grow(mesh: Mesh, bytes: usize): void {
    const old = this.address;
    this.room = max<usize>(256, 2 * bytes);
    this.address = allocate(mesh, this.room);
    memory.copy(this.address, old, this.bytes);
  }
}
