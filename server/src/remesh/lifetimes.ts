/** An editable mesh lies in the kernel's memory, which no garbage collector frees. */
import type { EditableMesh } from "./editableMesh";
import { meshes } from "./kernelHost";

/** Releases the meshes that `body` makes once it ends, however it does, but for one that is `spared`. */
export function releasingMeshes<T>(body: () => T, spared?: () => EditableMesh | undefined): T {
  const earlier = new Set(meshes.values());
  try {
    return body();
  } finally {
    for (const mesh of [...meshes.values()]) if (!earlier.has(mesh) && mesh !== spared?.()) mesh.release();
  }
}
