/** The user's choices, which outlive any one mesh. */
import type { ViewState } from "../../../server/src/protocol";
import type { Camera } from "./camera";
import type { Bounds } from "./vector";

export const COLOUR_MODES = ["order", "region", "boundary", "quality", "error", "distance", "size"] as const;
export type ColourMode = (typeof COLOUR_MODES)[number];

export interface Cut {
  readonly on: boolean;
  readonly axis: number;
  /** From 0 to 1 across the mesh's box. */
  readonly at: number;
  /** Whether the elements that stay are those above the plane. */
  readonly keepAbove: boolean;
  /** Whether a region that others enclose stays whole, so that its curved surface shows. */
  readonly spareCore: boolean;
}

/** The choices that are on or off, with their defaults. */
const SWITCHES = {
  edges: true,
  nodes: false,
  surface: true,
  background: false,
  shrink: false,
  histogram: false,
  sliders: true,
};
export type Switch = keyof typeof SWITCHES;

/** The first and the last bin of the quality histogram. */
export type BinRange = readonly [number, number];

export type View = Readonly<Record<Switch, boolean>> & {
  readonly colour: ColourMode;
  readonly hiddenRegions: readonly string[];
  readonly hiddenGroups: readonly string[];
  readonly hiddenOrders: readonly string[];
  /** Where it is set, elements of any other quality are hidden. */
  readonly qualityBins?: BinRange;
  /** Until the user chooses, these two follow the mesh. */
  readonly cut?: Cut;
  /** With the box of the mesh that it was set for. */
  readonly camera?: Camera & Bounds;
};

export const UNFILTERED = { hiddenRegions: [], hiddenGroups: [], hiddenOrders: [], qualityBins: undefined } as const;

export const DEFAULT_VIEW: View = { colour: "order", ...SWITCHES, ...UNFILTERED };

export const MIDDLE_CUT: Cut = { on: true, axis: 0, at: 0.5, keepAbove: false, spareCore: true };

/** Whether a value has the example's type throughout. */
function resembles<T>(value: unknown, example: T): value is T {
  if (typeof example === "number") return Number.isFinite(value);
  if (typeof example !== "object" || example === null) return typeof value === typeof example;
  if (typeof value !== "object" || value === null || Array.isArray(value) !== Array.isArray(example)) return false;
  return Object.entries(example).every(([key, part]) => resembles((value as ViewState)[key], part));
}

/** Saved state may come from another version, so each choice is taken only if it is sound. */
export function restoreView(saved: ViewState = {}): View {
  const { colour, qualityBins, cut, camera } = saved;
  const switches = { ...SWITCHES };
  for (const key of Object.keys(switches) as Switch[]) if (typeof saved[key] === "boolean") switches[key] = saved[key];
  const names = (list: unknown): string[] => (Array.isArray(list) ? list.map(String) : []);
  const anyCamera: Camera & Bounds = { yaw: 0, pitch: 0, span: 1, target: [0, 0, 0], min: [0, 0, 0], max: [0, 0, 0] };
  return {
    colour: COLOUR_MODES.find((mode) => mode === colour) ?? DEFAULT_VIEW.colour,
    ...switches,
    hiddenRegions: names(saved.hiddenRegions),
    hiddenGroups: names(saved.hiddenGroups),
    hiddenOrders: names(saved.hiddenOrders),
    qualityBins: resembles<BinRange>(qualityBins, [0, 0]) ? qualityBins : undefined,
    cut: resembles(cut, MIDDLE_CUT) && [0, 1, 2].includes(cut.axis) ? cut : undefined,
    camera: resembles(camera, anyCamera) && camera.span > 0 ? camera : undefined,
  };
}
