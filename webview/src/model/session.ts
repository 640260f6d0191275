/** All that the viewer knows, and the user's choices. Free of the DOM and of WebGL. */
import type {
  FacePick,
  Point,
  SceneGeometry,
  SelectorChoice,
  Slider,
  SolveStatus,
  TextSpan,
} from "../../../server/src/protocol";
import {
  fitted,
  FROM_ABOVE,
  isOnScreen,
  OBLIQUE,
  sameScenery,
  type Attitude,
  type Camera,
  type Viewport,
} from "./camera";
import { colouring, type Colouring } from "./colours";
import { defaultCut, innerBodies } from "./cut";
import { memo, steady } from "./memo";
import type { Face, Mesh } from "./mesh";
import { Scenes, type Scene } from "./scene";
import { drawnSlots, filteredElements, shownElements, showsGroupsOnly } from "./selection";
import { clamp, diagonal, middle, type Bounds } from "./vector";
import { DEFAULT_VIEW, type Cut, type View } from "./view";

export interface Theme {
  readonly background: number;
  readonly foreground: number;
  /** The colour of elements about which there is nothing to say. */
  readonly neutral: number;
  readonly surface: number;
  readonly backgroundMesh: number;
  readonly contrast: boolean;
}

export interface Hit {
  readonly element: number;
  readonly face?: Face;
  readonly point: Point;
}

/** An element that the user has gone to. */
export interface Mark {
  readonly element: number;
  /** Its place among the worst, from 0. */
  readonly rank?: number;
  readonly face?: Face;
  /** The point beside it at which the tolerance is missed. */
  readonly place?: Point;
}

/** A face that the user has picked, and the entry for it that is being written. */
export interface FaceDraft {
  readonly pick: FacePick;
  /** The group that the picked facet is in now, and the size of its element. */
  readonly group: string;
  readonly size: number;
  /** Absent until the user asks for one of the three. */
  readonly wanted?: "name" | "size" | "layers";
  /** Absent until the server has answered. */
  readonly choices?: readonly SelectorChoice[];
  /** An index into `choices`. */
  readonly choice: number;
}

/** One picture's worth of state, with every default worked out. */
export interface Frame {
  readonly scene: Scene;
  readonly stage: number;
  readonly mesh: Mesh;
  readonly geometry?: SceneGeometry;
  /** Those of the last stage, so that nothing jumps from one stage to another. */
  readonly bounds: Bounds;
  readonly bodies: readonly Bounds[];
  readonly view: View;
  readonly cut: Cut;
  /** Per element, whether the filters and the cut let it through. */
  readonly shown: Uint8Array;
  /** The facets that are drawn in 3D. */
  readonly slots: readonly number[];
  readonly colouring: Colouring;
  readonly camera: Camera;
  /** What the camera orbits about, and what the keys zoom in on. */
  readonly pivot: Point;
  readonly viewport: Viewport;
  readonly theme: Theme;
  readonly highlight: readonly TextSpan[];
  readonly hovered?: Hit;
  readonly marked?: Mark;
  readonly draft?: FaceDraft;
}

type Source = "spec" | "mesh" | "export";

/** An inner body below this share of the mesh's size is what the user has come to see, and so the first pivot. */
const SMALL_BODY = 0.1;

export class Session {
  source: Source = "spec";

  view = DEFAULT_VIEW;
  status: SolveStatus | undefined;
  /** Whether a solve is running, and has taken long enough for its stages to be worth showing. */
  slow = false;
  highlight: readonly TextSpan[] = [];
  sliders: readonly Slider[] = [];
  follows = false;
  viewport: Viewport = { width: 1, height: 1 };
  readonly scenes = new Scenes();
  /** The last point that was picked on a 3D mesh. */
  picked: Point | undefined;
  /** The ends that have been picked so far. Undefined while the ruler is off. */
  ruler: readonly Point[] | undefined;
  /** Whether the keys are steering, so that a crosshair shows where Enter picks. */
  aiming = false;
  /** Why the last command did nothing. */
  hint: string | undefined;
  /** While a slider is dragged, the camera does not follow the size of the mesh. */
  heldCamera: Camera | undefined;
  /** These hold only for the scene or the mesh that they name. */
  private chosen?: { scene: Scene; stage: number };
  private hovered?: { mesh: Mesh; hit: Hit | undefined };
  private marked?: { mesh: Mesh; mark: Mark };
  private drafted?: { mesh: Mesh; draft: FaceDraft };

  private readonly colouring = memo(colouring);
  private readonly filtered = memo(filteredElements);
  private readonly shown = memo(shownElements);
  /** A cut that slides within one layer of elements needs no new drawing. */
  private readonly steady = memo(steady());
  private readonly slots = memo(drawnSlots);
  private readonly bodies = memo(innerBodies);
  private readonly defaultCut = memo(defaultCut);
  private readonly closed = memo((cut: Cut): Cut => ({ ...cut, on: false }));
  private readonly firstView = memo(firstView);

  constructor(public theme: Theme) {}

  /** Undefined until there is a mesh. */
  frame(): Frame | undefined {
    const scene = this.scenes.onView(this.slow);
    if (!scene) return undefined;
    const { view, viewport, theme } = this;
    const stage = this.chosen?.scene === scene ? this.chosen.stage : scene.last;
    const [mesh, last] = [scene.mesh(stage), scene.mesh(scene.last)];
    const { bounds } = last;
    const bodies = this.bodies(last);
    const first = this.defaultCut(last, bodies);
    // These filters open the mesh by themselves.
    const seeThrough = view.qualityBins !== undefined || showsGroupsOnly(mesh, view.hiddenGroups);
    const cut = view.cut ?? (seeThrough ? this.closed(first) : first);
    const filtered = this.filtered(mesh, view.hiddenRegions, view.hiddenOrders, view.qualityBins);
    const shown = this.steady(this.shown(mesh, filtered, cut, bounds));
    const asAtFirst = cut.on && cut.axis === first.axis && cut.keepAbove === first.keepAbove;
    const camera =
      this.heldCamera ??
      (view.camera && sameScenery(view.camera, bounds)
        ? view.camera
        : this.firstView(last, asAtFirst ? first : this.closed(first), viewport));
    const small = bodies.length === 1 && diagonal(bodies[0]) < SMALL_BODY * diagonal(bounds);
    const pivots = [this.picked, small ? middle(bodies[0]) : undefined];
    return {
      scene,
      stage,
      mesh,
      geometry: scene.geometry,
      bounds,
      bodies,
      view,
      cut,
      shown,
      slots: this.slots(mesh, shown, view.shrink, view.hiddenGroups),
      colouring: this.colouring(mesh, view.colour, theme.neutral),
      camera,
      pivot: pivots.find((point) => point && isOnScreen(camera, viewport, point)) ?? camera.target,
      viewport,
      theme,
      highlight: this.highlight,
      hovered: this.hovered?.mesh === mesh ? this.hovered.hit : undefined,
      marked: this.marked?.mesh === mesh ? this.marked.mark : undefined,
      draft: this.drafted?.mesh === mesh && !this.ruler ? this.drafted.draft : undefined,
    };
  }

  choose(choices: Partial<View>): void {
    this.view = { ...this.view, ...choices };
  }

  aim({ bounds }: Frame, camera: Camera): void {
    this.choose({ camera: { ...camera, ...bounds } });
  }

  /** Fills the viewport with the elements on view, seen from some side. */
  face(frame: Frame, attitude: Attitude): void {
    const { mesh, view, slots, shown, viewport } = frame;
    let wanted = shown;
    if (showsGroupsOnly(mesh, view.hiddenGroups)) {
      wanted = new Uint8Array(mesh.count);
      for (const slot of slots) wanted[mesh.slotElements[slot]] = 1;
    }
    this.aim(frame, fittedTo(mesh, wanted, attitude, viewport));
  }

  goToStage(scene: Scene, stage: number): void {
    this.chosen = stage >= scene.last ? undefined : { scene, stage: clamp(stage, 0, scene.last) };
  }

  hover({ mesh }: Frame, hit: Hit | undefined): void {
    this.hovered = { mesh, hit };
  }

  mark({ mesh }: Frame, mark: Mark): void {
    this.marked = { mesh, mark };
    this.hovered = this.picked = undefined;
  }

  pickFace({ mesh }: Frame, draft: FaceDraft): void {
    this.drafted = { mesh, draft };
  }

  changeDraft(changes: Partial<FaceDraft>): void {
    this.drafted &&= { ...this.drafted, draft: { ...this.drafted.draft, ...changes } };
  }

  unmark(): void {
    this.marked = this.picked = this.drafted = undefined;
  }
}

function fittedTo(mesh: Mesh, shown: Uint8Array, attitude: Attitude, viewport: Viewport): Camera {
  const all = !shown.includes(0) || !shown.includes(1);
  const points = all ? mesh.nodes : mesh.nodesOf([...shown.keys()].filter((e) => shown[e]));
  return fitted(points, mesh.dimension, mesh.centre, attitude, viewport);
}

/** The camera until the user moves it. It stays put while a cut slides. */
function firstView(mesh: Mesh, cut: Cut, viewport: Viewport): Camera {
  const shown = shownElements(mesh, new Uint8Array(mesh.count).fill(1), cut, mesh.bounds);
  return fittedTo(mesh, shown, mesh.dimension === 2 ? FROM_ABOVE : OBLIQUE, viewport);
}
