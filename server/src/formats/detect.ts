/** Tells a file's format from how it starts, whatever its name. */
import { FormatError } from "./error";
import { extensionOf, isSurfaceFile } from "./fileNames";
import { otherVersion } from "./gmsh/input";
import { Scanner } from "./scanner";

export type Format = "gmsh" | "mfem" | "gridFunction" | "legacyVtk" | "xmlVtk" | "abaqus";

const READ = "Gmsh .msh, MFEM .mesh and .gf, VTK .vtk, .vtu and .vti, and Abaqus .inp";

const FORMATS: [RegExp, Format][] = [
  [/^\$(MeshFormat|Comments)/, "gmsh"],
  [/^(MFEM\s+)?FiniteElementSpace/, "gridFunction"],
  [/^MFEM\s/, "mfem"],
  [/^</, "xmlVtk"],
  [/^\*/, "abaqus"],
];

/** Files that are easily taken for ours. */
const OTHERS: [RegExp, string][] = [
  [/^MeshVersionFormatted/, "it is a Medit mesh, not an MFEM one. Open it in Gmsh and save it as .msh."],
  [/^\(\d+\s/, "it is a Fluent mesh, not a Gmsh one. Convert it to Gmsh's format or to .vtu."],
];

/** Refuses what often stands under the name of the file that was meant. `bytes` have been `narrowed`. */
export function refuseImpostor(bytes: Uint8Array): void {
  const input = new Scanner(bytes);
  if (!input.more()) throw new FormatError("corrupt-file", "the file is empty.");
  if ((bytes[0] === 0x1f && bytes[1] === 0x8b) || input.text(0, 4) === "PK\x03\x04")
    throw new FormatError("unknown-format", "it is a gzip or zip archive. Unpack it first.");
  if (input.text(input.at, input.at + 40).startsWith("version https://git-lfs"))
    throw new FormatError("unknown-format", "it is a Git LFS pointer. Fetch the file itself with git lfs pull.");
}

/** `bytes` have been `narrowed`. */
export function formatOf(path: string, bytes: Uint8Array): Format {
  refuseImpostor(bytes);
  const input = new Scanner(bytes);
  input.more();
  if (/^#\s*vtk\s+DataFile/i.test(input.text(input.at, input.at + 40))) return "legacyVtk";
  if (isSurfaceFile(path)) {
    throw new FormatError(
      "unsupported-mesh",
      `it is ${extensionOf(path) === ".stl" ? "an STL" : "a"} surface. To mesh what it encloses, give it to solid(...) in a spec.`,
    );
  }
  input.comments = true;
  input.more();
  const start = input.text(input.at, Math.min(input.end, input.at + 40));
  const format = FORMATS.find(([pattern]) => pattern.test(start));
  if (format) return format[1];
  if (/^\$NOD\s/.test(start)) throw otherVersion("1.0");
  const reason = OTHERS.find(([pattern]) => pattern.test(start))?.[1];
  throw new FormatError(
    "unknown-format",
    reason ?? `it does not start like any of the formats that are read: ${READ}.`,
  );
}
