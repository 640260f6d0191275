/** From a finished mesh to the writers of its files. */
import { type FileWriter, type FormatOptions, meshFiles } from "../formats";
import type { Finding } from "../geometry/source";
import type { Mesh } from "../mesh/mesh";
import type { SceneUpdate } from "../protocol";
import { checkOutputName, isPage } from "./outputs";
import type { Result } from "./result";
import { sceneOfMesh, sceneOfResult, standalonePage } from "./scene";

export interface FileOrder extends FormatOptions {
  readonly paths: readonly string[];
  /** The heading of an .html page. */
  readonly title: string;
}

export interface Files {
  readonly files: readonly FileWriter[];
  /** What the files change of the mesh's groups. */
  readonly findings: readonly Finding[];
}

/** What the writers need to read. */
export interface Disk {
  /** The viewer's script, which only a page needs. */
  readonly viewer: () => string;
  /** The start of the file that an output replaces, or "". */
  readonly startOf: (path: string) => string;
}

interface Subject {
  readonly mesh: Mesh;
  readonly quality: Float64Array;
  readonly targetQuality?: Float64Array;
  /** Per element, ∫σ² over its fitted facets. */
  readonly error?: Float64Array;
  scene(): SceneUpdate[];
}

function filesOf(subject: Subject, { paths, title, ...format }: FileOrder, { viewer, startOf }: Disk): Files {
  const { mesh, quality, targetQuality, error } = subject;
  for (const path of paths) checkOutputName(path, mesh.dimension);
  const meshPaths = paths.filter((path) => !isPage(path));
  const { files, findings } = meshFiles(meshPaths, mesh, { ...format, quality, targetQuality, error, startOf });
  const pages = paths
    .filter(isPage)
    .map((path): FileWriter => ({ path, write: (out) => out.text(standalonePage(viewer(), title, subject.scene())) }));
  return { files: [...files, ...pages], findings };
}

export function filesOfResult(result: Result, order: FileOrder, disk: Disk): Files {
  const { mesh, quality, targetQuality, fitted } = result;
  const error = new Float64Array(mesh.cells.length);
  for (const facet of fitted) error[mesh.faces[facet.face].element] += facet.error;
  return filesOf({ mesh, quality, targetQuality, error, scene: () => sceneOfResult(result) }, order, disk);
}

export function filesOfMesh(mesh: Mesh, quality: Float64Array, order: FileOrder, disk: Disk): Files {
  return filesOf({ mesh, quality, scene: () => sceneOfMesh(mesh) }, order, disk);
}
