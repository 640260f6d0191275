import { InputError, type Finding } from "../geometry/source";

export type FormatCode =
  | "unknown-format"
  | "corrupt-file"
  | "unsupported-mesh"
  | "nonconforming-mesh"
  | "file-limit"
  | "unknown-field"
  | "unusable-field"
  | "cannot-write";

/** A file that cannot be read or written. Its message starts with the path and, where known, the line or byte. */
export class FormatError extends InputError {
  constructor(
    override readonly code: FormatCode,
    readonly reason: string,
    readonly place?: string,
    readonly path?: string,
  ) {
    const where = [path, place].filter(Boolean).join(", ");
    super(code, where ? `${where}: ${reason}` : reason);
  }
}

/** Puts a file's path on the errors of some work, unless they are about another file. */
export function inFile<T>(path: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (error instanceof FormatError && !error.path) throw new FormatError(error.code, error.reason, error.place, path);
    throw error;
  }
}

/** What is out of scope, each with a way out. */
const OUT_OF_SCOPE = {
  pyramid:
    "it has pyramids, which are not supported. Mesh it with tets, prisms and hexes alone, or split them into tets.",
  polytope: "it has general polygons or polyhedra, which are not supported. Split them into triangles or tets first.",
  nurbs:
    "it is a NURBS (rational) mesh, which is not supported. Make it polynomial first, in MFEM with SetCurvature, and save that.",
  surface:
    "it is a surface mesh: its triangles or quads do not lie in one plane of constant z. Mesh the volume, turn a flat " +
    "mesh into the xy plane, or save a closed surface as STL and give it to solid(...).",
  hanging:
    "it is non-conforming: it has hanging nodes. Use a conforming mesh, such as the one before the local refinement. " +
    "A mesh with hanging nodes can still carry a field(...).",
  seam:
    "it is non-conforming: two parts meet in a seam, and their facets there do not match, as where each cuts a " +
    "square along another diagonal. Mesh the parts together, so that they share the facets between them.",
} as const;

export function outOfScope(what: keyof typeof OUT_OF_SCOPE, place?: string): FormatError {
  return new FormatError(
    what === "hanging" || what === "seam" ? "nonconforming-mesh" : "unsupported-mesh",
    OUT_OF_SCOPE[what],
    place,
  );
}

/** A warning that something in a file is not in the mesh that was read from it. */
export function ignored(message: string): Finding {
  return { severity: "warning", code: "file-part-ignored", message };
}

/** Text from a file, made safe and short enough for a message. */
export function quoted(text: string): string {
  const shown = text.replace(/\p{C}/gu, "?");
  return `"${shown.length > 40 ? `${shown.slice(0, 40)}…` : shown}"`;
}

export function pointText(point: ArrayLike<number>): string {
  return `[${Array.from(point, (x) => Number(x.toPrecision(6))).join(", ")}]`;
}

export function noElements(hint = ""): FormatError {
  return new FormatError("unsupported-mesh", `it has no triangles, quads, tets, prisms or hexes.${hint}`);
}
