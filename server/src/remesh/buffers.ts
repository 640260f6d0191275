/** The growing arrays through which lists pass to and from the kernel. A view lasts until the kernel next fills its buffer. */
import type { EditableMesh } from "./editableMesh";
import { kernel } from "./kernelHost";
import type { Buffered } from "./layout";

export function bytesIn({ address, arena }: EditableMesh, buffer: Buffered): Uint8Array {
  const start = kernel.bufferAddress(address, buffer) >>> 0;
  return new Uint8Array(arena.engine.reals.buffer, start, kernel.bufferBytes(address, buffer) >>> 0);
}

export function intsIn(mesh: EditableMesh, buffer: Buffered): Int32Array {
  const bytes = bytesIn(mesh, buffer);
  return new Int32Array(bytes.buffer, bytes.byteOffset, bytes.length / 4);
}

export function fillBuffer(mesh: EditableMesh, buffer: Buffered, items: Int32Array | Uint8Array): void {
  kernel.resizeBuffer(mesh.address, buffer, items.byteLength);
  bytesIn(mesh, buffer).set(new Uint8Array(items.buffer, items.byteOffset, items.byteLength));
}
