import type { Engine } from "./engine";

type List = Int32Array | Uint8Array | Float64Array;

interface ListType<T extends List> {
  new (buffer: ArrayBufferLike, offset: number, length: number): T;
  readonly BYTES_PER_ELEMENT: number;
}

/** Memory of an engine that is all given back at once. Until then, an array that has been outgrown stays as it was. */
export class Arena {
  private blocks: [address: number, bytes: number][] = [];

  constructor(readonly engine: Engine) {}

  /** The address of zeros. */
  allocate(bytes: number): number {
    const address = this.engine.allocate(bytes);
    this.blocks.push([address, bytes]);
    return address;
  }

  /** Zeros. Its address is its `byteOffset`. */
  array<T extends List>(type: ListType<T>, length: number): T {
    const address = this.allocate(length * type.BYTES_PER_ELEMENT);
    return new type(this.engine.reals.buffer, address, length);
  }

  /** A longer array that starts as the first `used` entries of another. Room that is never written takes no memory. */
  grown<T extends List>(array: T, length: number, used = array.length): T {
    const longer = this.array(array.constructor as ListType<T>, length);
    longer.set(array.subarray(0, used));
    return longer;
  }

  free(): void {
    for (const [address, bytes] of this.blocks) this.engine.free(address, bytes);
    this.blocks = [];
  }
}
