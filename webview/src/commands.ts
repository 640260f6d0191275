/** The one table behind the toolbar, the keys and the list of keys. */
import type { FromViewer } from "../../server/src/protocol";
import { alongAxis, orbited, panned, zoomed } from "./model/camera";
import { hasCore, steppedCut } from "./model/cut";
import { frameShape, stepThroughWorst } from "./model/navigation";
import { pick, REACH } from "./model/picking";
import type { FaceDraft, Frame, Hit, Session } from "./model/session";
import { isFiltered } from "./model/subsets";
import { COLOUR_MODES, UNFILTERED, type Switch } from "./model/view";
import type { IconName } from "./ui/icons";

/** What commands act on. */
export interface Context {
  readonly session: Session;
  readonly frame: Frame;
  post(message: FromViewer): void;
  /** What is under a pixel of the picture. */
  hitAt(x: number, y: number, reach?: number): Hit | undefined;
  /** Gives the keyboard to a part of the page, and opens that part if need be. */
  focusOn(part: "picture" | "legend" | "histogram" | "sliders" | "cut" | "element" | "face"): void;
  savePicture(): void;
  toggleKeys(): void;
}

interface Command {
  readonly title: string;
  /** Values of `KeyboardEvent.key`, letters in lower case. `run` is told which it was. */
  readonly keys: readonly string[];
  /** For the list, where the keys themselves would not read well. */
  readonly keyLabels?: readonly string[];
  readonly button?: {
    readonly icon: IconName;
    readonly group: "layers" | "solid" | "camera" | "tools" | "page";
    readonly label?: string;
  };
  available?(context: Context): boolean;
  pressed?(context: Context): boolean;
  run(context: Context, key: number, shift: boolean): void;
}

const in3D = ({ frame }: Context): boolean => frame.mesh.dimension === 3;

const ofSpec = ({ session }: Context): boolean => session.source === "spec";

function toggle(key: Switch): Pick<Command, "pressed" | "run"> {
  return {
    pressed: ({ session }) => session.view[key],
    run: ({ session }) => session.choose({ [key]: !session.view[key] }),
  };
}

/** Picks the point under a pixel. A fitted facet's shape is selected in the text, unless the ruler is on. */
export function pickAt({ session, frame, hitAt, post }: Context, x: number, y: number, by: "pointer" | "keys"): void {
  const hit = hitAt(x, y, REACH[by]);
  const origin = hit?.face?.origin;
  if (origin && !session.ruler) post({ type: "reveal", span: origin.span, text: "solved" });
  pick(session, frame, hit, by);
}

/** Opens the form for the picked face, and asks which selectors pick it. */
export function draftEntry({ session, frame: { draft }, post, focusOn }: Context, wanted: FaceDraft["wanted"]): void {
  if (!draft) {
    session.hint = "Click a face of the finished mesh first, or aim at one with the arrows and press Enter.";
    return;
  }
  session.changeDraft({ wanted });
  post({ type: "selectorsFor", pick: draft.pick });
  focusOn("face");
}

const ARROW_STEP = 34;

export const COMMANDS: readonly Command[] = [
  {
    title: "Colour by order, region, boundary, quality, fit error, distance, size",
    keys: COLOUR_MODES.map((_, i) => String(i + 1)),
    keyLabels: [`1 – ${COLOUR_MODES.length}`],
    run: ({ session }, key) => session.choose({ colour: COLOUR_MODES[key] }),
  },
  { title: "Edges", keys: ["e"], button: { icon: "edges", group: "layers", label: "Edges" }, ...toggle("edges") },
  { title: "Nodes", keys: ["n"], button: { icon: "nodes", group: "layers", label: "Nodes" }, ...toggle("nodes") },
  {
    title: "Exact surface",
    keys: ["s"],
    button: { icon: "surface", group: "layers", label: "Surface" },
    available: ({ session, frame }) => session.source === "spec" || frame.geometry !== undefined,
    ...toggle("surface"),
  },
  {
    title: "Background mesh",
    keys: ["b"],
    button: { icon: "background", group: "layers", label: "Background" },
    available: ({ frame }) => Boolean(frame.geometry?.background.length),
    ...toggle("background"),
  },
  {
    title: "Cut open",
    keys: ["c"],
    button: { icon: "cut", group: "solid", label: "Cut" },
    available: in3D,
    pressed: ({ frame }) => frame.cut.on,
    run: ({ session, frame: { cut } }) => session.choose({ cut: { ...cut, on: !cut.on } }),
  },
  {
    title: "Move the cut",
    keys: [",", "."],
    available: in3D,
    run: ({ session, frame: { cut, camera, bodies, bounds } }, key) =>
      session.choose({ cut: steppedCut(cut, key ? 1 : -1, camera.span, bodies, bounds) }),
  },
  {
    title: "Type the place of the cut",
    keys: ["t"],
    available: in3D,
    run({ session, frame: { cut }, focusOn }) {
      session.choose({ cut: { ...cut, on: true } });
      focusOn("cut");
    },
  },
  {
    title: "Leave the inner region uncut",
    keys: ["i"],
    available: ({ frame }) => hasCore(frame.mesh),
    run: ({ session, frame: { cut } }) => session.choose({ cut: { ...cut, on: true, spareCore: !cut.spareCore } }),
  },
  {
    title: "Shrink elements",
    keys: ["k"],
    button: { icon: "shrink", group: "solid", label: "Shrink" },
    available: in3D,
    ...toggle("shrink"),
  },
  {
    title: "Show one region after another",
    keys: ["r"],
    available: ({ frame }) => frame.mesh.regionsInUse.length > 1,
    run({ session, frame }) {
      const names = frame.mesh.regionsInUse;
      const visible = names.filter((name) => !session.view.hiddenRegions.includes(name));
      const next = names[visible.length === 1 ? names.indexOf(visible[0]) + 1 : 0];
      session.choose({ hiddenRegions: next === undefined ? [] : names.filter((name) => name !== next) });
    },
  },
  { title: "Go to the legend", keys: ["l"], run: ({ focusOn }) => focusOn("legend") },
  {
    title: "Show all that is hidden",
    keys: ["u"],
    available: ({ frame }) => isFiltered(frame.view, frame.mesh),
    run: ({ session }) => session.choose(UNFILTERED),
  },
  {
    title: "Fit to the view",
    keys: ["f", "Home"],
    keyLabels: ["F"],
    button: { icon: "fit", group: "camera" },
    run(context) {
      const { session, frame } = context;
      session.unmark();
      if (in3D(context) || frame.shown.includes(0)) session.face(frame, frame.camera);
      else session.choose({ camera: undefined });
    },
  },
  {
    title: "Frame the shape at the cursor",
    keys: ["g"],
    button: { icon: "shape", group: "camera" },
    available: ofSpec,
    run: ({ session, frame }) => frameShape(session, frame),
  },
  {
    title: "Go to the next worst element; with Shift, back",
    keys: ["w"],
    button: { icon: "worst", group: "camera", label: "Worst" },
    run: ({ session, frame }, _, shift) => stepThroughWorst(session, frame, shift ? -1 : 1),
  },
  {
    title: "Go to an element by its number",
    keys: ["j"],
    button: { icon: "number", group: "camera" },
    run: ({ focusOn }) => focusOn("element"),
  },
  {
    title: "Quality histogram",
    keys: ["h"],
    button: { icon: "histogram", group: "tools" },
    pressed: ({ session }) => session.view.histogram,
    run({ session, focusOn }) {
      session.choose({ histogram: !session.view.histogram, qualityBins: undefined });
      focusOn(session.view.histogram ? "histogram" : "picture");
    },
  },
  {
    title: "Measure between two points",
    keys: ["m"],
    button: { icon: "ruler", group: "tools" },
    pressed: ({ session }) => session.ruler !== undefined,
    run({ session, focusOn }) {
      session.ruler = session.ruler ? undefined : [];
      focusOn("picture");
    },
  },
  {
    title: "Sliders",
    keys: ["v"],
    button: { icon: "sliders", group: "tools" },
    available: ({ session }) => session.sliders.length > 0,
    pressed: ({ session }) => session.view.sliders,
    run({ session, focusOn }) {
      session.choose({ sliders: !session.view.sliders });
      focusOn(session.view.sliders ? "sliders" : "picture");
    },
  },
  {
    title: "Pick the point in the middle of the view",
    keys: ["Enter"],
    keyLabels: ["Enter"],
    run(context) {
      const { width, height } = context.frame.viewport;
      context.session.aiming = true;
      pickAt(context, width / 2, height / 2, "keys");
    },
  },
  { title: "Name the picked face", keys: ["d"], available: ofSpec, run: (context) => draftEntry(context, "name") },
  {
    title: "Set the size of elements on the picked face; with Shift, add layers",
    keys: ["q"],
    available: ofSpec,
    run: (context, _, shift) => draftEntry(context, shift ? "layers" : "size"),
  },
  {
    title: "Look along an axis; with Shift, from behind",
    keys: ["x", "y", "z"],
    available: in3D,
    run: ({ session, frame }, axis, shift) => session.face(frame, alongAxis(axis, shift)),
  },
  {
    title: "Back to the first view",
    keys: ["0"],
    available: in3D,
    run({ session }) {
      session.unmark();
      session.choose({ camera: undefined, cut: undefined });
    },
  },
  {
    title: "Pan; in 3D orbit, and pan with Shift",
    keys: ["ArrowLeft", "ArrowRight", "ArrowUp", "ArrowDown"],
    keyLabels: ["←", "→", "↑", "↓"],
    run(context, key, shift) {
      const { camera, viewport, pivot } = context.frame;
      context.session.aiming = true;
      const step = key & 1 ? -ARROW_STEP : ARROW_STEP;
      const [dx, dy] = key < 2 ? [step, 0] : [0, step];
      context.session.aim(
        context.frame,
        in3D(context) && !shift ? orbited(camera, dx, dy, pivot) : panned(camera, viewport, dx, dy),
      );
    },
  },
  {
    title: "Zoom",
    keys: ["+", "-", "=", "_"],
    keyLabels: ["+", "−"],
    run: ({ session, frame }, key) =>
      session.aim(frame, zoomed(frame.camera, key & 1 ? 1 / 1.5 : 1.5, frame.pivot, frame.bounds)),
  },
  {
    title: "Previous and next stage",
    keys: ["[", "]"],
    available: ({ frame }) => frame.scene.last > 0,
    run: ({ session, frame }, key) => session.goToStage(frame.scene, frame.stage + (key ? 1 : -1)),
  },
  {
    title: "Follow the active spec",
    keys: ["a"],
    button: { icon: "follow", group: "page" },
    available: ofSpec,
    pressed: ({ session }) => session.follows,
    run: ({ post }) => post({ type: "toggleFollow" }),
  },
  {
    title: "Save a PNG",
    keys: ["p"],
    button: { icon: "picture", group: "page" },
    run: (context) => context.savePicture(),
  },
  {
    title: "Export the mesh",
    keys: ["o"],
    button: { icon: "export", group: "page", label: "Export" },
    available: ({ session }) => session.source !== "export",
    run: ({ post }) => post({ type: "export" }),
  },
  {
    title: "Keys and mouse",
    keys: ["?"],
    button: { icon: "keys", group: "page" },
    run: (context) => context.toggleKeys(),
  },
];

export function keyLabels({ keys, keyLabels }: Command): readonly string[] {
  return keyLabels ?? keys.map((key) => key.toUpperCase());
}
