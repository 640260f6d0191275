import fc from "fast-check";
import { expect, it } from "vitest";
import { evenLines, makeGrid } from "../../../server/src/mesh/grid";
import { SceneFeed, sceneOfMesh, standalonePage } from "../../../server/src/pipeline/scene";
import { backgroundLines } from "../../../server/src/pipeline/scene/background";
import { pack } from "../../../server/src/pipeline/scene/pack";
import type { SceneUpdate } from "../../../server/src/protocol";
import { unpack } from "../../../webview/src/model/unpack";
import { ballResult, sceneOf } from "../../webview/samples";

it("packs bytes of any length as base64", () => {
  const agrees = (bytes: Uint8Array) => pack("u8", bytes).base64 === Buffer.from(bytes).toString("base64");
  fc.assert(fc.property(fc.uint8Array(), agrees), { seed: 1 });
});

it.each([
  ["quad", "stage geometry stage stage finished"],
  ["hex", "stage stage stage finished geometry"],
] as const)("sends each piece of a solve of %ss once", (element, expected) => {
  const result = ballResult(element, { cells: 4, order: 2 });
  const sent: string[] = [];
  const feed = new SceneFeed(({ type }) => sent.push(type));
  feed.stage(result.stages[0], result.shape);
  feed.finish(result);
  expect(sent.join(" ")).toBe(expected);
});

it("sends only the last of a large mesh's stages", () => {
  const small = ballResult("quad");
  const mesh = makeGrid("quad", evenLines({ min: [-1, -1, 0], max: [1, 1, 0] }, [450, 450]));
  const targetQuality = new Float64Array(mesh.cells.length).fill(1);
  const stages = [
    small.stages[0],
    ...small.stages.slice(1).map((stage) => ({ ...stage, mesh, fitted: [], targetQuality })),
  ];
  const sent: SceneUpdate[] = [];
  new SceneFeed((update) => sent.push(update), false).finish({ ...small, mesh, fitted: [], targetQuality, stages });
  expect(sent.flatMap((update) => (update.type === "stage" ? [[update.index, update.stage.name]] : []))).toEqual([
    [0, stages[0].figures.name],
    [1, stages[2].figures.name],
  ]);
});

it("keeps a 3D mesh's digits far from the origin", () => {
  const result = ballResult("hex", { cells: 4, order: 2, shift: 1e7 });
  const { nodes, centre } = sceneOf(result).mesh(2);
  expect(Math.max(...result.mesh.nodes.map((value, i) => Math.abs(centre[i % 3] + nodes[i] - value)))).toBeLessThan(
    1e-7,
  );
});

it("judges each element against the shape that was asked of it, in the result and in a stage that knows that", () => {
  const plain = ballResult("quad");
  const targetQuality = plain.quality.map((_, e) => 0.5 + e / 256);
  const stages = plain.stages.with(1, { ...plain.stages[1], targetQuality });
  const scene = sceneOf({ ...plain, stages, targetQuality, figures: { ...plain.figures, min_target_quality: 0.5 } });
  expect([1, 2].map((stage) => [...scene.mesh(stage).quality])).toEqual([[...targetQuality], [...targetQuality]]);
  expect([scene.mesh(0).quality[0], scene.summary!.minQuality]).toEqual([1, 0.5]);
});

it("gives the first miss as the reason, not a warning about an input file", () => {
  const findings = ["mended", "miss", "miss"].map((code, i) => ({
    severity: "warning" as const,
    code,
    message: `${code} ${i}`,
  }));
  expect(sceneOf({ ...ballResult("quad"), findings, missed: true }).summary!.missed!.message).toBe("miss 1");
  expect(sceneOf({ ...ballResult("quad"), findings }).summary!.missed).toBeUndefined();
});

it("places a miss where its finding does, or else where the mesh is farthest from the surface", () => {
  const result = ballResult("quad");
  const linear = {
    ...result,
    ...result.stages[1],
    figures: result.figures,
    stages: result.stages.slice(0, 2),
    missed: true,
  };
  const finding = { severity: "warning", code: "tolerance-missed", message: "" } as const;
  expect(sceneOf({ ...linear, findings: [{ ...finding, place: [1, 2, 0] }] }).summary!.missed!.place).toEqual([
    1, 2, 0,
  ]);
  const { place } = sceneOf({ ...linear, findings: [finding] }).summary!.missed!;
  expect(Math.hypot(...place!)).toBeCloseTo(0.6 * Math.cos(Math.atan(0.5) / 2), 10);
});

it("measures a bare mesh, an inverted one too", () => {
  const { mesh, figures } = ballResult("quad");
  expect(sceneOfMesh(mesh)[1]).toMatchObject({
    summary: { dofs: figures.dofs, dofsUniform: figures.dofs_uniform, valid: true },
  });
  const mirrored = { ...mesh, nodes: mesh.nodes.map((value, i) => (i % 2 ? value : -value)) };
  expect(sceneOfMesh(mirrored)[1]).toMatchObject({ summary: { valid: false } });
});

it("gives a background mesh's edges in 2D, and a slice across each axis in 3D", () => {
  const box = { min: [0, 0, 0], max: [1, 1, 1] } as const;
  const [edges] = backgroundLines([makeGrid("quad", evenLines(box, [3, 3]))], [0, 0, 0]);
  expect(unpack(edges).length / 6).toBe(24);
  const slices = backgroundLines([makeGrid("hex", evenLines(box, [3, 3, 3]))], [0.5, 0.5, 0.5]).map((slice) =>
    unpack(slice),
  );
  expect(slices.map((ends) => ends.length / 6)).toEqual([36, 36, 36]);
  slices.forEach((ends, axis) => ends.forEach((value, i) => i % 3 === axis && expect(value).toBeCloseTo(0)));
});

it("keeps a script's meaning where its text would end the element", () => {
  const [, code] = /<script nonce="\w+">(.*?)<\/script>/s.exec(standalonePage('"</SCRIPT><!--</script>"', "", []))!;
  expect(code).not.toContain("<");
  expect(new Function(`return ${code}`)()).toBe("</SCRIPT><!--</script>");
});
