/** The names of output files. Apart from the writers, so that names can be checked without loading those. */
import type { Dimension } from "../fem/cells";
import type { FormatOptions } from "../formats";
import { extensionOf, MESH_EXTENSIONS } from "../formats/fileNames";
import { InputError } from "../geometry/source";
import type { OutputSpec } from "../language/spec";

export function isPage(path: string): boolean {
  return extensionOf(path) === ".html";
}

/** Throws an InputError unless the name's extension stands for a format that can hold such a mesh. */
export function checkOutputName(path: string, dimension?: Dimension): void {
  const extension = extensionOf(path);
  if (!isPage(path) && !MESH_EXTENSIONS.includes(extension)) {
    const message = `${path} has no known extension. Use ${MESH_EXTENSIONS.join(", ")} or .html.`;
    throw new InputError("output-format", message);
  }
  if (extension === ".svg" && dimension === 3) {
    throw new InputError("output-format", `${path}: .svg holds only 2D meshes. Use .html for a picture of a 3D mesh.`);
  }
}

export function formatOptionsOf({ solver, mshVersion, mshBinary }: OutputSpec): FormatOptions {
  return { solver: solver?.value, mshVersion: mshVersion?.value, mshBinary: mshBinary.value };
}
