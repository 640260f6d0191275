/** Reads the files that a spec names, each once, and builds its shapes on them. */
import type { Dimension } from "../fem/cells";
import { FormatError, isSurfaceFile, readField, readMesh, readSurface } from "../formats";
import { shapeBounds } from "../geometry/bounds";
import { type BuildContext, buildShape } from "../geometry/build";
import { distanceShape, sampledShape } from "../geometry/data/background/background";
import type { DataContext } from "../geometry/data/context";
import { FieldSource } from "../geometry/data/field/field";
import { reportGap, reportNoNames, solidOfMesh, solidOfTriangles, solidShape } from "../geometry/data/solid/solid";
import { childrenOf, type DataNode, type ShapeNode, together } from "../geometry/description";
import type { Origin, Shape } from "../geometry/shape";
import { type Finding, InputError, type Located, type Span } from "../geometry/source";
import type { Field } from "../mesh/field";
import type { Mesh } from "../mesh/mesh";
import type { Box } from "../numerics/box";
import type { Host } from "./result";

type FileNode = Extract<DataNode, { file: unknown }>;
type FieldNode = Extract<DataNode, { kind: "field" }>;
/** A file's shape, prepared once, under any name and for any mesh. */
type Prepared = (origin: Origin, domain?: Box, morphed?: Mesh) => Shape;

/** The share of a solve's progress that its inputs may take, and of what is left of that, the share of each job. */
const LAST_FRACTION = 0.3;
const JOB_SHARE = 0.7;

function remember<K, V>(cache: Map<K, V>, key: K, make: () => V): V {
  if (!cache.has(key)) cache.set(key, make());
  return cache.get(key)!;
}

export class Inputs {
  /** Warnings and notes about the files and the shapes made from them. */
  readonly findings: Finding[] = [];
  private readonly files = new Map<string, Uint8Array>();
  /** Those that a reader looked for beside another. */
  private readonly companions: (Uint8Array | undefined)[] = [];
  private readonly meshes = new Map<string, Mesh>();
  private readonly fields = new Map<string, Field>();
  private readonly prepared = new Map<string, Prepared>();
  private morphed?: Mesh;
  private fraction = 0;

  constructor(private readonly host: Host) {}

  /** The bytes of every file that has been asked for. */
  contents(): (Uint8Array | undefined)[] {
    return [...this.files.values(), ...this.companions];
  }

  /** The dimension that the text or a file gives a shape. */
  dimensionOf(root: ShapeNode): Dimension | undefined {
    const nodes = new Set([root]);
    for (const node of nodes) {
      if (node.dimension) return node.dimension;
      if ("file" in node) return this.fileDimension(node);
      for (const child of childrenOf(node)) nodes.add(child);
    }
    return undefined;
  }

  /** A box around a shape's inside. It makes no background mesh. */
  bounds(root: ShapeNode, dimension: Dimension): Box {
    return shapeBounds(root, dimension, (node, own) =>
      "file" in node ? this.prepare(node, own)({ name: "", span: node.span }).bounds : undefined,
    );
  }

  /** `domain` is the box of the mesh to morph. */
  shape(root: ShapeNode, dimension: Dimension, domain?: Box, companions: readonly ShapeNode[] = []): Shape {
    const moved = movedNodes(together(root, companions));
    const buildData: BuildContext["buildData"] = (node, inner, box, origin, own) => {
      if ("file" in node) return this.prepare(node, own)(origin, box, moved.has(node) ? undefined : this.morphed);
      const context = { ...this.job(node.span, ""), origin, domain: box };
      return blame({ value: "", span: node.span }, () =>
        node.kind === "sampled"
          ? sampledShape(inner!, node, context)
          : distanceShape(inner!, node, node.power, context),
      );
    };
    return buildShape(root, dimension, {
      domain,
      companions,
      buildData,
      report: (finding) => this.job(finding.span, "").report(finding),
    });
  }

  /** Reads the mesh to morph. */
  mesh(file: Located<string>): Mesh {
    return (this.morphed = this.meshIn(file));
  }

  private meshIn(file: Located<string>): Mesh {
    return remember(this.meshes, file.value, () => {
      const bytes = this.read(file);
      const { mesh, findings } = blame(file, () => readMesh(file.value, bytes, (path) => this.readIfThere(path)));
      this.findings.push(...findings.map((finding) => ({ ...finding, span: file.span })));
      return mesh;
    });
  }

  private fileDimension(node: FileNode): Dimension {
    if (node.kind === "solid") return isSurfaceFile(node.file.value) ? 3 : this.meshIn(node.file).dimension;
    const field = this.field(node);
    return field.kind === "image" ? field.dimension : field.mesh.dimension;
  }

  private prepare(node: FileNode, dimension: Dimension): Prepared {
    const { file } = node;
    const own = this.fileDimension(node);
    if (own !== dimension) {
      const way = own === 2 ? "Turn it into a 3D shape with extrude(...) or revolve(...), or use" : "Use";
      const message = `${file.value} is ${own}D, but a ${dimension}D shape is needed here. ${way} it with ${own}D shapes and a ${own}D mesh.`;
      throw new InputError("dimension-mismatch", message, file.span);
    }
    const key = JSON.stringify(
      node.kind === "solid"
        ? [file.value, node.angle, node.close, node.names, node.frame]
        : [fieldKey(node), node.level, node.inside],
    );
    return remember(this.prepared, key, () => {
      const context = this.job(file.span, `${file.value}: `);
      return blame(file, (): Prepared => {
        if (node.kind === "field") {
          const source = new FieldSource(this.field(node), node.level, node.inside, context);
          return (origin, domain, morphed) => source.shape(origin, domain, morphed);
        }
        const solid = isSurfaceFile(file.value)
          ? solidOfTriangles(readSurface(file.value, this.read(file)), node, context)
          : solidOfMesh(this.meshIn(file), node.angle, context);
        if (node.names && !isSurfaceFile(file.value)) reportNoNames(context);
        reportGap(solid, context);
        return (origin) => solidShape(solid, origin);
      });
    });
  }

  private field(node: FieldNode): Field {
    return remember(this.fields, fieldKey(node), () => {
      const bytes = this.read(node.file);
      const mesh = node.mesh && { path: node.mesh.value, bytes: this.read(node.mesh) };
      try {
        return readField(node.file.value, bytes, { name: node.field?.value, mesh });
      } catch (error) {
        if (!(error instanceof FormatError)) throw error;
        const culprit = error.code === "unknown-field" ? node.field : error.path === mesh?.path ? node.mesh : undefined;
        throw new InputError(error.code, error.message, (culprit ?? node.file).span);
      }
    });
  }

  private read(file: Located<string>): Uint8Array {
    return remember(this.files, file.value, () => {
      this.host.onProgress?.({ message: `Reading ${file.value}`, fraction: this.fraction });
      try {
        return this.host.readFile(file.value);
      } catch (error) {
        throw new InputError("unreadable-file", error instanceof Error ? error.message : String(error), file.span);
      }
    });
  }

  private readIfThere(path: string): Uint8Array | undefined {
    try {
      this.companions.push(this.host.readFile(path));
    } catch {
      this.companions.push(undefined);
    }
    return this.companions.at(-1);
  }

  private job(span: Span | undefined, prefix: string): DataContext {
    const start = this.fraction;
    return {
      progress: (message, share) => {
        this.fraction = Math.max(this.fraction, start + share * JOB_SHARE * (LAST_FRACTION - start));
        this.host.onProgress?.({ message, fraction: this.fraction });
      },
      report: (finding) => {
        const message = prefix + finding.message;
        if (!this.findings.some((known) => known.message === message))
          this.findings.push({ ...finding, message, span });
      },
    };
  }
}

/** The nodes that are used under anything but Boolean operations, and so perhaps in another place. */
function movedNodes(root: ShapeNode): Set<ShapeNode> {
  const [still, moved] = [new Set([root]), new Set<ShapeNode>()];
  for (const node of still) {
    for (const child of childrenOf(node)) ("shapes" in node || node.kind === "complement" ? still : moved).add(child);
  }
  for (const node of moved) for (const child of childrenOf(node)) moved.add(child);
  return moved;
}

function fieldKey({ file, field, mesh }: FieldNode): string {
  return JSON.stringify([file.value, field?.value, mesh?.value]);
}

/** Puts errors that have no place on a file's name. Those of a reader start with that name already. */
function blame<T>(file: Located<string>, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof InputError) || error.span) throw error;
    const prefix = file.value && !(error instanceof FormatError) ? `${file.value}: ` : "";
    throw new InputError(error.code, prefix + error.message, file.span);
  }
}
