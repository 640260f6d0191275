import type { SceneGeometry, SceneStage, SceneUpdate, Summary } from "../../../server/src/protocol";
import { Mesh } from "./mesh";

/** What has arrived of one solve. A stage is unpacked when it is first looked at. */
export class Scene {
  readonly stages: SceneStage[] = [];
  geometry: SceneGeometry | undefined;
  summary: Summary | undefined;
  private readonly meshes: Mesh[] = [];

  mesh(stage: number): Mesh {
    return (this.meshes[stage] ??= new Mesh(this.stages[stage].mesh));
  }

  finish({ summary, quality, distances, smooth }: Extract<SceneUpdate, { type: "finished" }>): void {
    this.summary = summary;
    this.meshes[this.last] = new Mesh(this.stages[this.last].mesh, {
      quality,
      distances,
      smooth,
      tolerance: summary.tolerance,
    });
  }

  get last(): number {
    return this.stages.length - 1;
  }
}

/** The last finished scene, and the one that is arriving. */
export class Scenes {
  finished: Scene | undefined;
  private arriving: Scene | undefined;
  /** Whether the solve behind `arriving` has failed or was cancelled. */
  stopped = false;

  receive(update: SceneUpdate): void {
    if (update.type === "stage" && update.index === 0) this.arriving = new Scene();
    if (update.type === "stage") this.stopped = false;
    const scene = this.arriving ?? this.finished;
    if (!scene) return;
    if (update.type === "geometry") scene.geometry = update.geometry;
    else if (update.type === "stage") {
      if (update.index === scene.stages.length) scene.stages.push(update.stage);
    } else {
      scene.finish(update);
      [this.finished, this.arriving] = [scene, undefined];
    }
  }

  /** A solve that is quick, or that stopped, leaves the last good mesh on view. */
  onView(slowSolveRunning: boolean): Scene | undefined {
    return slowSolveRunning && !this.stopped ? (this.arriving ?? this.finished) : (this.finished ?? this.arriving);
  }
}
