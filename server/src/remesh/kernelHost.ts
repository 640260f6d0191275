/** Runs the remesher's kernel on the engine's memory, and answers what it asks: see kernel/host.ts. */
import { footOn, gapTo, unitNormal } from "../geometry/projection";
import type { LevelSet } from "../geometry/shape";
import { currentEngine, type Engine, moduleOf } from "../kernels/engine";
import { isFlat } from "../model/entities";
import { writeFreedom } from "../numerics/freedom";
import { REMESHER_BINARY } from "./binary";
import type { Complex } from "./complex";
import type { EditableMesh } from "./editableMesh";
import { alignmentOverKink } from "./envelope";
import type { KernelExports } from "./kernelExports";
import { Carriers, EntityRecord, Trait } from "./layout";

/** Once `startKernel` has been called. */
export let kernel: KernelExports;
let engine: Engine;

/** The meshes and complexes that have memory, by their addresses as the kernel gives them: as signed words. */
export const meshes = new Map<number, EditableMesh>();
export const complexes = new Map<number, Complex>();

const meshAt = (address: number): EditableMesh => meshes.get(address)!;

/** The kernel's points are copied to and from here. */
const point = new Float64Array(3);
const room = new Float64Array(12);

function read(address: number): Float64Array {
  const { reals } = engine;
  for (let a = 0; a < 3; a++) point[a] = reals[(address >>> 3) + a];
  return point;
}

function write(from: Float64Array, count: number, address: number): void {
  const { reals } = engine;
  for (let a = 0; a < count; a++) reals[(address >>> 3) + a] = from[a];
}

function drop(surfaces: readonly LevelSet[], at: number, reach: number): boolean {
  const foot = footOn(surfaces, read(at), reach);
  if (foot) write(foot, 3, at);
  return foot !== undefined;
}

function traitsOf(mesh: EditableMesh, carriers: number): { traits: [Trait, unknown][]; tolerance: number } {
  if (carriers % 2 === Carriers.OfSupport) {
    const { flat, front, face } = mesh.supports[carriers >> 1];
    const traits: [Trait, unknown][] = [
      [Trait.Flat, flat],
      [Trait.Front, front],
      [Trait.Faceted, face?.faceted],
      [Trait.Promised, face?.promise],
    ];
    return { traits, tolerance: face?.tolerance ?? Infinity };
  }
  const { straight, faceted, definite, joint, tolerance } = mesh.curves[(carriers >> 1) - 1];
  const traits: [Trait, unknown][] = [
    [Trait.Flat, straight],
    [Trait.Faceted, faceted],
    [Trait.Definite, definite],
    [Trait.Joint, joint],
  ];
  return { traits, tolerance };
}

function describe(address: number, carriers: number, out: number): void {
  const mesh = meshAt(address);
  const surfaces = mesh.carriersNamed(carriers);
  const { traits, tolerance } = traitsOf(mesh, carriers);
  const record = new Int32Array(engine.reals.buffer, out >>> 0, EntityRecord.Tolerance);
  record[EntityRecord.Traits] = surfaces.every(isFlat) ? Trait.Planar : 0;
  for (const [trait, has] of traits) if (has) record[EntityRecord.Traits] |= trait;
  surfaces.slice(0, 2).forEach((surface, k) => (record[EntityRecord.Surface + k] = mesh.numberOf(surface)));
  record[EntityRecord.Carriers] = carriers;
  engine.reals[(out >>> 3) + EntityRecord.Tolerance / 2] = tolerance;
}

const HOST = {
  allocate: (mesh: number, bytes: number): number =>
    mesh === 0 ? engine.allocate(bytes >>> 0) : meshAt(mesh).arena.allocate(bytes >>> 0),
  growComplex: (complex: number): void => complexes.get(complex)!.grow(),
  growVertices: (mesh: number): void => meshAt(mesh).reserve(meshAt(mesh).vertexCount),
  sortKeys: (keys: number, count: number): unknown => new BigUint64Array(engine.reals.buffer, keys >>> 0, count).sort(),

  describe,
  resize: (mesh: number, v: number): void => meshAt(mesh).resize(v),
  isFrozen: (mesh: number, a: number, b: number): boolean => meshAt(mesh).isFrozen(a, b),

  valueOf(mesh: number, surface: number, at: number): number {
    const { reals } = engine;
    return meshAt(mesh).surfaces[surface - 1].value(reals[at >>> 3], reals[(at >>> 3) + 1], reals[(at >>> 3) + 2]);
  },
  gradientOf(mesh: number, surface: number, at: number, out: number): number {
    const { reals } = engine;
    const levelSet = meshAt(mesh).surfaces[surface - 1];
    const value = levelSet.gradient(reals[at >>> 3], reals[(at >>> 3) + 1], reals[(at >>> 3) + 2], room);
    write(room, 3, out);
    return value;
  },
  project: (mesh: number, carriers: number, at: number, reach: number): boolean =>
    drop(meshAt(mesh).carriersNamed(carriers), at, reach),
  projectOnto(mesh: number, first: number, second: number, at: number, reach: number): boolean {
    const { surfaces } = meshAt(mesh);
    return drop(second > 0 ? [surfaces[first - 1], surfaces[second - 1]] : [surfaces[first - 1]], at, reach);
  },
  isNear: (mesh: number, carriers: number, at: number, distance: number): boolean =>
    meshAt(mesh)
      .carriersNamed(carriers)
      .every((surface) => gapTo(surface, read(at)) < distance),
  directionsAt(address: number, carriers: number, v: number, out: number): number {
    const mesh = meshAt(address);
    const normals = mesh.carriersNamed(carriers).map((surface) => unitNormal(surface, mesh.point(v)));
    const count = writeFreedom(normals, mesh.dimension, room);
    write(room, count, out);
    return count / 3;
  },
  alignmentOverKink: (mesh: number, f: number, normal: number): number =>
    alignmentOverKink(meshAt(mesh), f, read(normal)),
};

/** Returns the engine whose memory it uses. */
export function startKernel(): Engine {
  if (engine === currentEngine()) return engine;
  engine = currentEngine();
  const imports = { env: { memory: engine.handle.memory }, host: HOST };
  kernel = new WebAssembly.Instance(moduleOf(REMESHER_BINARY), imports).exports as unknown as KernelExports;
  return engine;
}
