import { afterEach, expect, test } from "vitest";
import { writeGmsh } from "../../server/src/formats/gmsh/write";
import { fileGroups } from "../../server/src/formats/groups";
import { bytesWritten } from "../../server/src/formats/sink";
import { currentEngine, Engine, useEngine } from "../../server/src/kernels/engine";
import { checkSpec } from "../../server/src/language/check";
import { solve } from "../../server/src/pipeline/solve";
import { complexes, meshes } from "../../server/src/remesh/kernelHost";
import { seeded, solveText } from "../support/meshes";

const LAYERED = `geometry = box([0, 0, 0], [2, 1, 1]) - sphere([1, 0.5, 0.5], 0.3) mesh = grid(tet, size = 0.3)
  fit { layers = [layer(side(xmin), first = 0.01, count = 2)] }
  adapt { tolerance = 1e-3, p_max = 2, sizes = [local(side(xmax), 0.2)] }`;
const PAVED = "geometry = circle(radius = 1) - circle([0.3, 0], 0.2) mesh = grid(quad, size = 0.2)";

afterEach(() => useEngine(new Engine()));

/** Where the next scope would start. */
const topOf = (engine: Engine) => engine.scope(() => engine.reserve(0));

test("lasting blocks are zeros, never overlap, and all come back in any order", () => {
  const [engine, random] = [new Engine(), seeded(3)];
  const start = topOf(engine);
  const blocks: { view: Uint8Array; mark: number }[] = [];
  const freeOne = () => {
    const [{ view, mark }] = blocks.splice(Math.floor(random() * blocks.length), 1);
    expect(view.every((byte) => byte === mark)).toBe(true);
    engine.free(view.byteOffset, view.length);
  };
  for (let step = 1; step < 2000; step++) {
    if (blocks.length > 0 && random() < 0.45) freeOne();
    const bytes = 1 + Math.floor(3000 * random() ** 3);
    const address = engine.allocate(bytes);
    const view = new Uint8Array(engine.reals.buffer, address, bytes);
    expect(view.every((byte) => byte === 0)).toBe(true);
    blocks.push({ view: view.fill(1 + (step % 255)), mark: 1 + (step % 255) });
    engine.scope(() => engine.bytes(500).fill(7));
  }
  while (blocks.length > 0) freeOne();
  expect(topOf(engine)).toBe(start);
});

test("a scope gives no lasting memory, since its end would free that too", () => {
  const engine = new Engine();
  expect(() => engine.scope(() => engine.allocate(8))).toThrow(/within a scope/);
});

test.each([LAYERED, PAVED])("a solve gives back all that it took, also when it is cancelled: %#", (text) => {
  let calls = 0;
  const solveUntil = (last: number) => {
    calls = 0;
    const onProgress = () => {
      if (++calls === last) throw new Error("cancelled");
    };
    return solve(checkSpec(text).spec!, { readFile: () => new Uint8Array(), onProgress });
  };
  const whole = solveUntil(Infinity);
  const [all, top] = [calls, topOf(currentEngine())];
  for (const share of [0.2, 0.4, 0.6, 0.8]) {
    expect(() => solveUntil(Math.ceil(share * all))).toThrow("cancelled");
    expect([meshes.size, complexes.size, topOf(currentEngine())]).toEqual([0, 0, top]);
  }
  expect(solveUntil(Infinity).mesh.nodes).toEqual(whole.mesh.nodes);
});

test("the mesh and its file are the same at addresses that a signed word cannot hold", () => {
  const fileFrom = (address: number) => {
    useEngine(new Engine());
    currentEngine().allocate(address);
    const { mesh } = solveText(LAYERED);
    return Buffer.from(bytesWritten((out) => writeGmsh(mesh, fileGroups(mesh), 4.1, false, out)));
  };
  const usual = fileFrom(64);
  for (const below of [2e6, 1e6, 4e5, 1.5e5, 0]) expect(fileFrom(2 ** 31 - below).equals(usual)).toBe(true);
});

test("a mesh that outgrows the memory is refused with the reason", () => {
  useEngine(new Engine(1, undefined, 2e6));
  expect(() => solveText("geometry = sphere(radius = 1) mesh = grid(tet, size = 0.1)")).toThrow(/would need more than/);
  expect(meshes.size).toBe(0);
});
