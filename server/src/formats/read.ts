import type { Field } from "../mesh/field";
import { readAbaqus } from "./abaqus/read";
import { assembleField, assembleMesh, unfinished, type ReadMesh } from "./assembly";
import type { Contents, FileField, FileMesh } from "./contents";
import { narrowed } from "./decode";
import { formatOf, type Format } from "./detect";
import { FormatError, ignored, inFile, quoted } from "./error";
import { ordersFile } from "./fileNames";
import { readGmsh } from "./gmsh/read";
import { checkFileSize } from "./limits";
import { readMfem, readMfemField } from "./mfem/read";
import { readLegacyVtk } from "./vtk/legacy";
import { readXmlVtk } from "./vtk/xml";
import type { FileBytes } from "./write";

/** Gives the bytes of a file that may lie beside a mesh, or nothing where there is none. */
export type ReadBeside = (path: string) => Uint8Array | undefined;

interface FieldOptions {
  /** May be left out where the file has one scalar field, or one that is given at nodes. A .gf has no names. */
  readonly name?: string;
  /** The MFEM mesh of a .gf. */
  readonly mesh?: FileBytes;
}

function open<T>(path: string, given: Uint8Array, read: (format: Format, bytes: Uint8Array) => T): T {
  return inFile(path, () => {
    checkFileSize(given.length);
    const bytes = narrowed(given);
    return read(formatOf(path, bytes), bytes);
  });
}

function contentsOf(format: Format, bytes: Uint8Array): Contents {
  if (format === "gmsh") return readGmsh(bytes);
  if (format === "legacyVtk") return readLegacyVtk(bytes);
  if (format === "xmlVtk") return readXmlVtk(bytes);
  if (format === "abaqus") return { mesh: readAbaqus(bytes), fields: new Map() };
  return { mesh: format === "mfem" ? readMfem(bytes) : undefined, fields: new Map() };
}

/** The orders only spare nodes, so a file of them that cannot be used does not keep the mesh from being read. */
function withOrders(mesh: FileMesh, path: string, bytes: Uint8Array | undefined): FileMesh {
  try {
    return bytes ? { ...mesh, orders: inFile(path, () => readMfemField(narrowed(bytes), mesh).values) } : mesh;
  } catch (error) {
    if (!(error instanceof FormatError)) throw error;
    const message = `The mesh keeps one order throughout, since its true orders cannot be read from ${error.message}`;
    return { ...mesh, findings: [...mesh.findings, ignored(message)] };
  }
}

/** A conforming mesh. It may have inverted elements. */
export function readMesh(path: string, given: Uint8Array, readBeside?: ReadBeside): ReadMesh {
  return open(path, given, (format, bytes) => {
    const { mesh } = contentsOf(format, bytes);
    if (!mesh) {
      const what = format === "gridFunction" ? "an MFEM grid function" : "a voxel image";
      throw new FormatError("unsupported-mesh", `it is ${what}, not a mesh. Give it to field(...) in a spec.`);
    }
    return assembleMesh(format === "mfem" ? withOrders(mesh, ordersFile(path), readBeside?.(ordersFile(path))) : mesh);
  });
}

function chooseField(fields: Contents["fields"], wanted: string | undefined): [string, FileField] {
  const names = [...fields.keys()].filter((name) => fields.get(name)!.components === 1);
  const choices = names.length > 1 ? names.filter((name) => !fields.get(name)!.constant) : names;
  const name =
    wanted === undefined
      ? choices.find(() => choices.length === 1)
      : [...fields.keys()].find((own) => own.normalize() === wanted.normalize());
  const field = name === undefined ? undefined : fields.get(name)!;
  if (field?.components === 1) return [name!, field];
  const listed = names.slice(0, 50).map(quoted).join(", ") + (names.length > 50 ? ", …" : "");
  const offer = names.length > 0 ? `Its scalar fields are ${listed}.` : "It has no scalar fields at all.";
  if (field) throw new FormatError("unusable-field", `${quoted(name!)} has ${field.components} components. ${offer}`);
  const problem = wanted === undefined ? "name the field to use" : `it has no field ${quoted(wanted)}`;
  throw new FormatError("unknown-field", `${problem}. ${offer}`);
}

function readGridFunctionOn(bytes: Uint8Array, carrier: FileBytes | undefined): Field {
  const advice = 'needs the MFEM mesh that was saved with it, as in mesh = "background.mesh".';
  if (!carrier) throw new FormatError("unusable-field", `a grid function ${advice}`);
  const mesh = open(carrier.path, carrier.bytes, (format, meshBytes) => {
    const read = format === "mfem" ? readMfem(meshBytes) : undefined;
    if (read?.numbered) return read;
    throw new FormatError(
      "unusable-field",
      `it does not give MFEM's numbering of the nodes. A grid function ${advice}`,
    );
  });
  const values = readMfemField(bytes, mesh);
  if (values.stride > 1)
    throw new FormatError("unusable-field", `it has ${values.stride} components; a level set has 1.`);
  return assembleField(mesh, values, "in it");
}

/** A scalar field, on a mesh that may have hanging nodes or on a voxel image. A wrong name gets a list of the right ones. */
export function readField(path: string, given: Uint8Array, options: FieldOptions = {}): Field {
  return open(path, given, (format, bytes) => {
    if (format === "gridFunction") return readGridFunctionOn(bytes, options.mesh);
    if (options.mesh) throw new FormatError("unusable-field", "only an MFEM .gf takes a mesh; this file has its own.");
    const { mesh, fields } = contentsOf(format, bytes);
    const [name, source] = chooseField(fields, options.name);
    const field = source.load();
    if (!("kind" in field)) return assembleField(mesh!, field, quoted(name));
    const broken = field.values.findIndex((value) => !Number.isFinite(value));
    if (broken >= 0) throw unfinished(quoted(name), `sample ${broken}`);
    return field;
  });
}
