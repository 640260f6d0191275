/** The messages between server, client and viewer. All are plain JSON, and this file imports nothing. */

/** A stretch of text as UTF-16 offsets. In a scene, the text is the one that was solved. */
export interface TextSpan {
  readonly start: number;
  readonly end: number;
}

// The scene

export type PackedType = "f64" | "f32" | "i32" | "u8" | "i8";

/** A little-endian typed array in base64. */
export interface Packed<Type extends PackedType> {
  readonly type: Type;
  readonly base64: string;
}

export type Point = readonly [number, number, number];

/** An axis-aligned box in the model's coordinates. */
export interface Bounds {
  readonly min: Point;
  readonly max: Point;
}

/** The primitive in the spec that a piece of surface comes from. */
export interface SceneOrigin {
  readonly name: string;
  readonly span: TextSpan;
}

/** A 2D element, whose sides are its facets, or a facet of a 3D element, wound outwards. */
export interface ElementPatch {
  readonly sides: 3 | 4;
  /** Its nodes (i, j), i running fastest. */
  readonly nodes: readonly number[];
}

/** What elements of one cell and order have in common, so that the viewer needs no tables of its own. */
export interface ElementKind {
  readonly name: string;
  readonly order: number;
  readonly nodeCount: number;
  /** The nodes on its vertices. */
  readonly corners: readonly number[];
  readonly patches: readonly ElementPatch[];
  /** By a patch's sides: the square matrix, by rows, from its nodes to its Bézier control points in the same order. */
  readonly toBezier: Readonly<Record<number, Packed<"f64">>>;
}

/** The facets that belong to a group, as parallel arrays. */
export interface SceneFaces {
  readonly elements: Packed<"i32">;
  readonly facets: Packed<"u8">;
  /** An index into `groupNames`. */
  readonly groups: Packed<"i32">;
  readonly groupNames: readonly string[];
  /** An index into `origins`; −1 where the facet is not fitted. */
  readonly sources: Packed<"i32">;
  readonly origins: readonly SceneOrigin[];
  /** ∫σ² over a fitted facet. */
  readonly errors: Packed<"f64">;
  /** Lengths in 2D, areas in 3D. */
  readonly measures: Packed<"f64">;
}

export interface SceneMesh {
  readonly dimension: 2 | 3;
  /** Coordinates are relative to this point, so that a far origin costs no digits. */
  readonly centre: Point;
  readonly kinds: readonly ElementKind[];
  /** Per element, an index into `kinds`. */
  readonly elementKinds: Packed<"u8">;
  /** The nodes of each element in turn, `dimension` coordinates each. 2D is zoomed deep, and needs doubles. */
  readonly nodes: Packed<"f64" | "f32">;
  /** Per node, 1 where it follows a neighbour of lower order. */
  readonly constrained: Packed<"u8">;
  /** For each facet of each element in turn, the element across it, or −1. */
  readonly neighbours: Packed<"i32">;
  /** Per element, an index into `regionNames`. */
  readonly regions: Packed<"i32">;
  readonly regionNames: readonly string[];
  /** Per element, against the shape that was asked of it where that is known, and otherwise against the ideal one. */
  readonly quality: Packed<"f32">;
  /** Per element, its area or volume. */
  readonly measures: Packed<"f64">;
  /** Per element, the mean length of its edges from vertex to vertex. */
  readonly sizes: Packed<"f32">;
  readonly faces: SceneFaces;
  /** The closed voids in a 3D mesh, the largest first. */
  readonly cavities: readonly Bounds[];
}

export interface SceneStage {
  readonly name: string;
  readonly dofs: number;
  /** Absent for a mesh file. */
  readonly fitError?: number;
  readonly mesh: SceneMesh;
}

/** The exact surface in 2D: Bézier arcs. */
export interface SceneCurves {
  readonly dimension: 2;
  readonly degree: number;
  /** x and y of `degree + 1` control points for each arc. */
  readonly points: Packed<"f64">;
  /** Per arc, an index into `SceneGeometry.origins`. */
  readonly sources: Packed<"i32">;
}

/** The exact surface in 3D: triangles, wound outwards, whose vertices lie on it. */
export interface SceneSurface {
  readonly dimension: 3;
  readonly points: Packed<"f32">;
  readonly triangles: Packed<"i32">;
  /** A normal of length 127 for each corner of each triangle. */
  readonly normals: Packed<"i8">;
  /** Per triangle, an index into `SceneGeometry.origins`. */
  readonly sources: Packed<"i32">;
  /** Pairs of vertices along sharp edges. */
  readonly creases: Packed<"i32">;
}

export interface SceneGeometry {
  /** Coordinates are relative to this point. */
  readonly centre: Point;
  readonly origins: readonly SceneOrigin[];
  readonly surface: SceneCurves | SceneSurface;
  /** Lines of the background meshes, x, y, z of both ends: their edges, or in 3D a slice across each axis. */
  readonly background: readonly Packed<"f32">[];
}

/** A connected piece of the boundary or of an interface with no crease in it. */
export interface SmoothFace {
  /** The side of the mesh's bounding box that it lies in, such as `xmin`. */
  readonly side?: string;
  /** The regions on its two sides, if it is an interface. */
  readonly between?: readonly [string, string];
  /** Equal for faces that go on smoothly into each other, and that only their regions tell apart. */
  readonly sheet: number;
  readonly origins: readonly SceneOrigin[];
}

export interface SmoothFaces {
  readonly faces: readonly SmoothFace[];
  /** For each facet of `SceneFaces`, an index into `faces`. */
  readonly ofFacets: Packed<"i32">;
  /** For each such facet, a point near its middle with few digits: `dimension` of the model's own coordinates. */
  readonly points: Packed<"f64">;
}

/** The report's main figures. A mesh file has only those that are not optional. */
export interface Summary {
  readonly elements: number;
  readonly highestOrder: number;
  readonly dofs: number;
  readonly dofsUniform: number;
  readonly valid: boolean;
  readonly minQuality: number;
  readonly fitError?: number;
  readonly maxDistance?: number;
  readonly tolerance?: number;
  readonly seconds?: number;
  /** Whether it is the stored result of an earlier run of the editor. */
  readonly restored?: boolean;
  /** Why the mesh misses the tolerance or the surface, where it does. */
  readonly missed?: Problem;
}

export interface Problem {
  readonly message: string;
  /** In the text as it is now. */
  readonly span?: TextSpan;
  /** Where it is in the model. */
  readonly place?: Point;
}

/** A scene arrives in pieces, each sent once. Stage 0 begins a new scene; `geometry` comes any time after it. */
export type SceneUpdate =
  | { readonly type: "stage"; readonly index: number; readonly stage: SceneStage }
  | { readonly type: "geometry"; readonly geometry: SceneGeometry }
  /** The last stage is the result. `quality` replaces that stage's quick estimate. */
  | {
      readonly type: "finished";
      readonly summary: Summary;
      readonly quality: Packed<"f32">;
      /** For each of the last stage's faces, its largest distance from the geometry. Absent for a mesh file. */
      readonly distances?: Packed<"f32">;
      /** Of the last stage. Absent where there is no spec to write to. */
      readonly smooth?: SmoothFaces;
    };

export type SolveStatus =
  /** Nothing is solved yet, and nothing will be until the user saves or asks. */
  | { readonly state: "idle" }
  | { readonly state: "solving"; readonly message: string; readonly fraction: number }
  | { readonly state: "done"; readonly summary: Summary }
  /** The last finished scene stays on view, marked as out of date. `problem` is the first error. */
  | { readonly state: "failed"; readonly problem: Problem }
  | { readonly state: "cancelled" }
  /** The text has changed in meaning since it was solved. */
  | { readonly state: "edited" };

/**
 * The updates that a viewer which starts now needs: the last finished scene, and what has come of the next.
 * Call it with each update, and send the list again when a viewer says that it is ready.
 */
export function remember(earlier: readonly SceneUpdate[], update: SceneUpdate): SceneUpdate[] {
  const begins = (each: SceneUpdate): boolean => each.type === "stage" && each.index === 0;
  const start = Math.max(0, earlier.findLastIndex(begins));
  if (update.type === "finished") return [...earlier.slice(start), update];
  const abandoned = begins(update) && !earlier.slice(start).some(({ type }) => type === "finished");
  return [...(abandoned ? earlier.slice(0, start) : earlier), update];
}

// Client and viewer

/** A `let` whose value is written as a plain number. All its figures are in the unit that it is written in. */
export interface Slider {
  readonly name: string;
  readonly value: number;
  readonly unit: "" | "deg";
  /** The text of the value. */
  readonly span: TextSpan;
  /** Whether the spec takes only whole numbers for it. */
  readonly whole: boolean;
  /** From a comment such as `# 0.1 .. 0.5 step 0.05`. */
  readonly range?: { readonly min: number; readonly max: number; readonly step?: number };
}

/** A face of the last finished scene: an index into `SmoothFaces.faces`, and the point of the facet that was picked. */
export interface FacePick {
  readonly face: number;
  readonly point: readonly number[];
}

/** A selector as spec text, and the smooth faces that it picks. */
export interface SelectorChoice {
  readonly text: string;
  readonly faces: readonly number[];
}

/** An entry for `boundaries`, for `sizes` or for `layers`. */
export type FaceEntry = { readonly selector: string } & (
  { readonly name: string } | { readonly size: number } | { readonly first: number; readonly count: number }
);

/** The viewer's camera, cut and choices. Only the viewer looks inside. */
export type ViewState = Readonly<Record<string, unknown>>;

/** What the viewer gives to VS Code's `setState`, and so what a panel's serializer gets back. */
export interface PanelState {
  readonly uri: string;
  readonly view: ViewState;
  readonly follows?: boolean;
}

export type ToViewer =
  /** The first answer to `ready`. `view` is used where the panel has no state of its own for this `uri`. */
  | {
      readonly type: "open";
      readonly uri: string;
      readonly title: string;
      readonly source: "spec" | "mesh";
      readonly view?: ViewState;
    }
  | SceneUpdate
  | { readonly type: "status"; readonly status: SolveStatus }
  /** Outlines the primitives whose text lies within any of these spans. */
  | { readonly type: "highlight"; readonly spans: readonly TextSpan[] }
  | { readonly type: "sliders"; readonly sliders: readonly Slider[] }
  /** Whether the preview turns to each spec that becomes active. */
  | { readonly type: "follows"; readonly follows: boolean }
  /** Moves the camera to the outlined shape. */
  | { readonly type: "frameShape" }
  /** The answer to `selectorsFor`, the plainest first. */
  | { readonly type: "selectors"; readonly pick: FacePick; readonly choices: readonly SelectorChoice[] }
  /** Asks for a `png` message. */
  | { readonly type: "capture" };

export type FromViewer =
  /** Sent whenever the page loads, which it does again after it has been hidden. */
  | { readonly type: "ready" }
  /** Select this text. A span of the solved text goes through `rpmesh/locate` first. Only `edit` moves the keyboard. */
  | { readonly type: "reveal"; readonly span: TextSpan; readonly text: "solved" | "current"; readonly edit?: boolean }
  /** A slider is moved, which leaves the text as it is, or let go, which writes the value. `value` is spec text. */
  | { readonly type: "slide" | "release"; readonly name: string; readonly value: string }
  /** A slider's move is given up. */
  | { readonly type: "revert" }
  | { readonly type: "selectorsFor"; readonly pick: FacePick }
  /** Writes the entry into the text, and solves. */
  | { readonly type: "addEntry"; readonly entry: FaceEntry }
  | { readonly type: "png"; readonly base64: string }
  | { readonly type: "view"; readonly uri: string; readonly view: ViewState }
  | { readonly type: "toggleFollow" }
  | { readonly type: "solve" | "cancel" | "export" };

// Client and server

type SolveTrigger = "onSave" | "onType" | "onDemand";

/** Given as `initializationOptions`, and again by `rpmesh/settings` on each change. */
export interface Settings {
  readonly solve: SolveTrigger;
  /** 0 means every core. */
  readonly threads: number;
  /** Whether the workspace is trusted. */
  readonly trusted: boolean;
  /** A folder in which the server may store the scenes of previews, to show them again after a restart. */
  readonly storage?: string;
}

export interface DocumentParams {
  readonly uri: string;
}

/** Notifications from the client, by method. */
export interface ClientNotifications {
  "rpmesh/settings": Settings;
  /** Scenes are built only for these documents. One that joins the list gets its scene and status at once. */
  "rpmesh/previews": { readonly uris: readonly string[] };
  "rpmesh/solve": DocumentParams;
  "rpmesh/cancel": DocumentParams;
  /** Solves with other values for some `let`s, until the text changes. With none, it solves the text again. */
  "rpmesh/try": DocumentParams & { readonly values?: Readonly<Record<string, string>> };
}

/** Notifications from the server, by method. */
export interface ServerNotifications {
  /** For every open spec, with a preview or not. */
  "rpmesh/status": DocumentParams & { readonly status: SolveStatus };
  "rpmesh/scene": DocumentParams & { readonly update: SceneUpdate };
}

/** Requests from the client, by method. A failure is a response error whose message is fit to show. */
export interface Requests {
  /** The absolute paths of a spec's `output.files`, so that the client can ask before any is written. */
  "rpmesh/outputs": { params: DocumentParams; result: { readonly paths: readonly string[] } };
  /** Writes a spec's mesh, solving it first if need be, or converts a mesh file. Paths are absolute. `solver` replaces the spec's own. */
  "rpmesh/export": {
    params: DocumentParams & { readonly paths: readonly string[]; readonly solver?: string };
    /** `notes` say how the files differ from the mesh that is on view. */
    result: { readonly written: readonly string[]; readonly missed?: Problem; readonly notes?: readonly string[] };
  };
  "rpmesh/meshScene": { params: DocumentParams; result: { readonly updates: readonly SceneUpdate[] } };
  /** The primitives of the shape at an offset of the current text, as spans of the solved text. */
  "rpmesh/shapeSpans": {
    params: DocumentParams & { readonly offset: number };
    result: { readonly spans: readonly TextSpan[] };
  };
  "rpmesh/sliders": { params: DocumentParams; result: { readonly sliders: readonly Slider[] } };
  "rpmesh/selectors": {
    params: DocumentParams & { readonly pick: FacePick };
    result: { readonly choices: readonly SelectorChoice[] };
  };
  /** The edits that write an entry into the current text. */
  "rpmesh/entryEdits": {
    params: DocumentParams & { readonly entry: FaceEntry };
    result: { readonly edits: readonly { readonly span: TextSpan; readonly text: string }[] };
  };
  /** Where a span of the solved text is in the current text. */
  "rpmesh/locate": { params: DocumentParams & { readonly span: TextSpan }; result: { readonly span: TextSpan } };
}
