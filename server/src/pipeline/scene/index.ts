/** From a solve, or a bare mesh, to what the viewer draws. */
import type { Shape } from "../../geometry/shape";
import { resample } from "../../mesh/builder";
import { highestOrder, type Mesh } from "../../mesh/mesh";
import { numberNodes } from "../../mesh/numbering";
import { elementQualities, sampledQualities } from "../../mesh/quality";
import type { SceneUpdate } from "../../protocol";
import { invalidElements } from "../../verify/validity";
import type { Result, Stage } from "../result";
import { sceneGeometry } from "./geometry";
import { faceDistances } from "./measures";
import { pack } from "./pack";
import { sceneMesh } from "./sceneMesh";
import { smoothFaces } from "./smoothFaces";
import { summaryOf } from "./summary";

export { standalonePage } from "./page";

/** Of a larger mesh only the last stage is sent, since each takes about 100 bytes an element and seconds to unpack. */
const MOST_STAGED = 200_000;

/** Sends the scene of one solve piece by piece, while the solve runs. */
export class SceneFeed {
  private stagesSeen = 0;
  private stagesSent = 0;

  /** `editable`: whether the viewer can write to the spec, which an exported page cannot. `tick` may throw to cancel. */
  constructor(
    private readonly send: (update: SceneUpdate) => void,
    private readonly editable = true,
    private readonly tick?: () => void,
  ) {}

  stage(stage: Stage, shape: Shape): void {
    this.stagesSeen++;
    if (stage.mesh.cells.length <= MOST_STAGED) this.sendStage(stage, shape);
  }

  private sendStage({ figures, mesh, fitted, regions, targetQuality }: Stage, shape: Shape): void {
    // Sampled only as densely as the nodes; the result's own figures follow with `finished`.
    const quality = targetQuality ?? sampledQualities(mesh, 1, 0);
    const { name, dofs, fit_error: fitError } = figures;
    const index = this.stagesSent++;
    this.send({ type: "stage", index, stage: { name, dofs, fitError, mesh: sceneMesh(mesh, fitted, quality) } });
    if (index === 0 && mesh.dimension === 2)
      this.send({ type: "geometry", geometry: sceneGeometry(shape, [mesh], regions) });
  }

  /** Sends any stages that are still missing, and the figures. A 3D surface takes longer, so it comes last. */
  finish(result: Result): void {
    for (const stage of result.stages.slice(this.stagesSeen)) this.stage(stage, result.shape);
    if (result.mesh.cells.length > MOST_STAGED) this.sendStage(result.stages.at(-1)!, result.shape);
    const summary = summaryOf(result);
    const { distances, farthest } = faceDistances(result.mesh, result.fitted, result.shape.levelSet);
    const missed = summary.missed && { ...summary.missed, place: summary.missed.place ?? farthest };
    this.send({
      type: "finished",
      summary: { ...summary, missed },
      quality: pack("f32", result.targetQuality),
      distances: pack("f32", distances),
      smooth: this.editable ? smoothFaces(result) : undefined,
    });
    if (result.mesh.dimension === 2) return;
    const [{ mesh: start, regions }] = result.stages;
    this.send({ type: "geometry", geometry: sceneGeometry(result.shape, [start, result.mesh], regions, this.tick) });
  }
}

export function sceneOfResult(result: Result, editable = false): SceneUpdate[] {
  const updates: SceneUpdate[] = [];
  new SceneFeed((update) => updates.push(update), editable).finish(result);
  return updates;
}

export function sceneOfMesh(mesh: Mesh): SceneUpdate[] {
  const quality = elementQualities(mesh);
  const order = highestOrder(mesh);
  const mixed = mesh.orders.some((each) => each < order);
  const dofsOf = (each: Mesh): number => mesh.dimension * numberNodes(each).trueCount;
  const dofs = dofsOf(mesh);
  const summary = {
    elements: mesh.cells.length,
    highestOrder: order,
    dofs,
    dofsUniform: mixed ? dofsOf(resample(mesh, new Uint8Array(mesh.orders.length).fill(order))) : dofs,
    valid: invalidElements(mesh).length === 0,
    minQuality: quality.reduce((a, b) => Math.min(a, b), 1),
  };
  return [
    { type: "stage", index: 0, stage: { name: "mesh", dofs, mesh: sceneMesh(mesh, [], quality) } },
    { type: "finished", summary, quality: pack("f32", quality) },
  ];
}
