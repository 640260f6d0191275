/** What a file's name says. Loads no reader or writer. */

export const MESH_EXTENSIONS: readonly string[] = [".msh", ".mesh", ".vtu", ".inp", ".svg"];

export const SURFACE_EXTENSIONS: readonly string[] = [".stl", ".obj", ".ply", ".off"];

/** In lower case and with its dot, or "". */
export function extensionOf(path: string): string {
  return /\.[^./\\]*$/.exec(path)?.[0].toLowerCase() ?? "";
}

export function isSurfaceFile(path: string): boolean {
  return SURFACE_EXTENSIONS.includes(extensionOf(path));
}

/** Where the true orders of an MFEM mesh are kept. It is not NAME.gf, which is often the user's solution. */
export function ordersFile(path: string): string {
  return `${path.slice(0, path.length - extensionOf(path).length)}.orders.gf`;
}

/** The files that writing a mesh to `path` makes. */
export function filesWritten(path: string): string[] {
  return extensionOf(path) === ".mesh" ? [path, ordersFile(path)] : [path];
}
