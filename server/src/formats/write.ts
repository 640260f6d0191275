import type { Finding } from "../geometry/source";
import type { Mesh } from "../mesh/mesh";
import { writeAbaqus } from "./abaqus/write";
import { FormatError, inFile } from "./error";
import { extensionOf, MESH_EXTENSIONS, ordersFile } from "./fileNames";
import type { MshVersion } from "./gmsh/output";
import { writeGmsh } from "./gmsh/write";
import { fileGroups, type FileGroups } from "./groups";
import { writeMfem, writeMfemOrders } from "./mfem/write";
import { bytesWritten, type Writer } from "./sink";
import { groupsUnder } from "./solvers/groups";
import { profilesFor } from "./solvers/limits";
import { type SolverName, type SolverProfile, SOLVERS } from "./solvers/profiles";
import { changedTags } from "./storedTags";
import { writeSvg } from "./svg";
import { writeVtu } from "./vtk/write";

export interface FileBytes {
  readonly path: string;
  readonly bytes: Uint8Array;
}

/** A file that is made only as it is written. */
export interface FileWriter {
  readonly path: string;
  readonly write: Writer;
}

export interface FormatOptions {
  /** It chooses the names and tags, and the version of a format that none is given for. The mesh must suit it. */
  readonly solver?: SolverName;
  readonly mshVersion?: MshVersion;
  readonly mshBinary?: boolean;
}

interface WriteOptions extends FormatOptions {
  /** One value for each element, for the cell data of a .vtu. */
  readonly quality?: ArrayLike<number>;
  readonly targetQuality?: ArrayLike<number>;
  readonly error?: ArrayLike<number>;
  /** The first `NAMING_BYTES` of the file that is at a path now, as text. */
  readonly startOf?: (path: string) => string;
}

function writersOf(path: string, mesh: Mesh, groups: FileGroups, options: WriteOptions): FileWriter[] {
  const profile = options.solver && SOLVERS[options.solver];
  const { mshVersion = profile?.mshVersion ?? 4.1, mshBinary = false, quality, targetQuality, error } = options;
  const file = (write: Writer, name = path): FileWriter => ({
    path: name,
    write: (out) => inFile(name, () => write(out)),
  });
  switch (extensionOf(path)) {
    case ".msh":
      return [file((out) => writeGmsh(mesh, groups, mshVersion, mshBinary, out))];
    case ".vtu":
      return [file((out) => writeVtu(mesh, groups, { quality, error, target_quality: targetQuality }, out))];
    case ".inp":
      return [file((out) => writeAbaqus(mesh, groups, out))];
    case ".svg":
      return [file((out) => writeSvg(mesh, groups, out))];
    case ".mesh":
      return [
        file((out) => writeMfem(mesh, groups, profile?.attributeSets === true, out)),
        file((out) => writeMfemOrders(mesh, out), ordersFile(path)),
      ];
    default:
      throw new FormatError("cannot-write", `a mesh is written as ${MESH_EXTENSIONS.join(", ")}.`, undefined, path);
  }
}

/** The groups of a mesh under the names and tags that these files give them, which are the same in each. */
export function writtenGroups(mesh: Mesh, profiles: readonly SolverProfile[]): FileGroups {
  return profiles.reduce((groups, profile) => groupsUnder(profile.groups, mesh, groups), fileGroups(mesh));
}

/** The files of a mesh, in the formats that the paths' extensions name, and what they change of its groups. */
export function meshFiles(
  paths: readonly string[],
  mesh: Mesh,
  options: WriteOptions = {},
): { files: FileWriter[]; findings: readonly Finding[] } {
  if (paths.length === 0) return { files: [], findings: [] };
  const groups = writtenGroups(mesh, profilesFor(options.solver, paths));
  const retagged = paths.flatMap((path) =>
    changedTags(path, options.startOf ?? (() => ""), groups.faces, mesh.dimension),
  );
  const files = paths.flatMap((path) => writersOf(path, mesh, groups, options));
  return { files, findings: [...groups.findings, ...retagged.slice(0, 1)] };
}

/** The files of one format, in memory. */
export function writeMesh(path: string, mesh: Mesh, options?: WriteOptions): FileBytes[] {
  return meshFiles([path], mesh, options).files.map((file) => ({ path: file.path, bytes: bytesWritten(file.write) }));
}
