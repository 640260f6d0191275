/** Colours are 0xRRGGBB. The categories follow Okabe and Ito's palette, and the ramp follows viridis. */
import type { Face, Mesh } from "./mesh";
import { formatNumber } from "./numbers";
import type { Subset } from "./subsets";
import { clamp } from "./vector";
import type { ColourMode } from "./view";

const CATEGORIES = [
  0xe69f00, 0x56b4e9, 0x009e73, 0xf0e442, 0xcc79a7, 0x0072b2, 0xd55e00, 0x99ddcc, 0x8866cc, 0x999933, 0xffccaa,
  0x884455,
];
/** From order 2. Order 1 is neutral, so that the curved band stands out. */
const ORDERS = [0x6fc0ed, 0x26b38c, 0xf0b033, 0xf0e442, 0xd55e00, 0xcc79a7, 0x0072b2];
export const RAMP = [0x482878, 0x3e4989, 0x31688e, 0x26828e, 0x1f9e89, 0x35b779, 0x6ece58, 0xb5de2b, 0xfde725];
/** For inverted elements, and for those beyond the tolerance. */
const ALARM = 0xff5030;
/** Smaller errors, against the largest, share the ramp's first colour. Flat facets would stretch it otherwise. */
const ERROR_DECADES = 8;

export const COLOUR_TITLES: Record<ColourMode, string> = {
  order: "Order",
  region: "Region",
  boundary: "Boundary",
  quality: "Quality",
  error: "Fit error",
  distance: "Distance",
  size: "Size",
};

export interface LegendEntry {
  readonly label: string;
  readonly colour: number;
  readonly count?: number;
  /** Present where the entry can be hidden, isolated and framed. */
  readonly subset?: Subset;
  /** The length, area or volume of the subset. */
  readonly measure?: number;
}

export interface Legend {
  readonly title: string;
  /** The labels at the two ends of `RAMP`. */
  readonly ramp?: readonly [string, string];
  readonly entries: readonly LegendEntry[];
}

export interface Colouring {
  readonly legend: Legend;
  ofElement(element: number): number;
  /** Present where faces have colours of their own. */
  ofFace?(face: Face): number;
}

export function cssColour(colour: number): string {
  return `#${colour.toString(16).padStart(6, "0")}`;
}

function rampColour(share: number): number {
  const place = clamp(share || 0, 0, 1) * (RAMP.length - 1);
  const low = Math.min(Math.floor(place), RAMP.length - 2);
  let colour = 0;
  for (let shift = 0; shift < 24; shift += 8) {
    const from = (RAMP[low] >> shift) & 255;
    colour |= Math.round(from + (place - low) * (((RAMP[low + 1] >> shift) & 255) - from)) << shift;
  }
  return colour;
}

/** The ramp runs from the tenth below the least quality up to 1. */
export function qualityRamp(qualities: Float32Array): { low: number; colourOf(quality: number): number } {
  const least = qualities.reduce((low, each) => (each > 0 ? Math.min(low, each) : low), 0.9);
  const low = Math.floor(10 * least) / 10;
  return { low, colourOf: (quality) => (quality > 0 ? rampColour((quality - low) / (1 - low)) : ALARM) };
}

interface Total {
  readonly key: number;
  count: number;
  measure: number;
}

/** The count and the measure of the items that have each key, by ascending key. */
function tally(keys: ArrayLike<number>, measures: ArrayLike<number>): Total[] {
  const totals = new Map<number, Total>();
  for (let i = 0; i < keys.length; i++) {
    let total = totals.get(keys[i]);
    if (!total) totals.set(keys[i], (total = { key: keys[i], count: 0, measure: 0 }));
    total.count++;
    total.measure += measures[i];
  }
  return [...totals.values()].sort((a, b) => a.key - b.key);
}

/** Hands out colours to the groups that occur, in the order given. */
function categories(totals: Total[], kind: Subset["kind"], names: readonly string[]): Map<number, LegendEntry> {
  return new Map(
    totals.map(({ key, count, measure }, i) => [
      key,
      {
        label: names[key],
        colour: CATEGORIES[i % CATEGORIES.length],
        count,
        measure,
        subset: { kind, name: names[key] },
      },
    ]),
  );
}

type Scheme = (mesh: Mesh, neutral: number) => Omit<Colouring, "legend"> & Partial<Legend> & Pick<Legend, "entries">;

const SCHEMES: Record<ColourMode, Scheme> = {
  order(mesh, neutral) {
    const colourOf = (order: number): number => (order === 1 ? neutral : ORDERS[(order - 2) % ORDERS.length]);
    const orders = mesh.regions.map((_, e) => mesh.kind(e).order);
    return {
      entries: tally(orders, mesh.measures).map(({ key, count, measure }) => ({
        label: `p = ${key}`,
        colour: colourOf(key),
        count,
        measure,
        subset: { kind: "order", name: String(key) },
      })),
      ofElement: (e) => colourOf(orders[e]),
    };
  },
  region(mesh) {
    const entries = categories(tally(mesh.regions, mesh.measures), "region", mesh.regionNames);
    return { entries: [...entries.values()], ofElement: (e) => entries.get(mesh.regions[e])!.colour };
  },
  boundary(mesh, neutral) {
    const faces = [...new Set(mesh.faces.values())];
    const fitted = new Set(faces.filter(({ origin }) => origin).map(({ group }) => group));
    const totals = tally(
      faces.map(({ group }) => group),
      faces.map(({ measure }) => measure),
    ).sort((a, b) => Number(fitted.has(b.key)) - Number(fitted.has(a.key)));
    const entries = categories(totals, "group", mesh.groupNames);
    return {
      entries: faces.length > 0 ? [...entries.values()] : [{ label: "no named facets", colour: neutral }],
      ofElement: () => neutral,
      ofFace: ({ group }) => entries.get(group)!.colour,
    };
  },
  quality({ quality }) {
    const { low, colourOf } = qualityRamp(quality);
    const count = quality.filter((each) => !(each > 0)).length;
    return {
      ramp: [String(low), "1"],
      entries: count > 0 ? [{ label: "inverted", colour: ALARM, count }] : [],
      ofElement: (e) => colourOf(quality[e]),
    };
  },
  error({ errors }, neutral) {
    const decades = errors.filter((error) => error > 0).map(Math.log10);
    const high = decades.length > 0 ? Math.ceil(decades.reduce((a, b) => Math.max(a, b))) : -30;
    const least = Math.floor(decades.reduce((a, b) => Math.min(a, b), high - 1));
    const low = Math.max(least, high - ERROR_DECADES);
    const label = (decade: number): string => formatNumber(Number(`1e${decade}`));
    return {
      ramp: errors.some((error) => error >= 0) ? [(low > least ? "≤ " : "") + label(low), label(high)] : undefined,
      entries: [{ label: "no fitted facet", colour: neutral }],
      ofElement: (e) => (errors[e] < 0 ? neutral : rampColour((Math.log10(errors[e]) - low) / (high - low))),
    };
  },
  distance({ distances, errors, tolerance }, neutral) {
    const largest = distances.reduce((a, b) => Math.max(a, b), -1);
    if (largest < 0) {
      const label = errors.some((error) => error >= 0) ? "measured at the last stage" : "no fitted facet";
      return { entries: [{ label, colour: neutral }], ofElement: () => neutral };
    }
    const limit = tolerance ?? largest;
    const count = distances.filter((each) => each > limit).length;
    return {
      title: tolerance ? "Distance / tolerance" : undefined,
      ramp: ["0", tolerance ? "1" : formatNumber(largest)],
      entries: [
        ...(count > 0 ? [{ label: "over 1", colour: ALARM, count }] : []),
        { label: "no fitted facet", colour: neutral },
      ],
      ofElement: (e) => (distances[e] < 0 ? neutral : distances[e] > limit ? ALARM : rampColour(distances[e] / limit)),
    };
  },
  size({ sizes }) {
    const high = sizes.reduce((a, b) => Math.max(a, b), 0);
    const least = sizes.reduce((low, each) => (each > 0 ? Math.min(low, each) : low), high);
    // The ramp spans a factor of 2 at least, or a uniform mesh would be coloured by its rounding errors.
    const low = Math.min(least, high / 2);
    return {
      ramp: [formatNumber(low), formatNumber(high)],
      entries: [],
      ofElement: (e) => rampColour(Math.log(sizes[e] / low) / Math.log(high / low)),
    };
  },
};

export function colouring(mesh: Mesh, mode: ColourMode, neutral: number): Colouring {
  const { title = COLOUR_TITLES[mode], ramp, entries, ofElement, ofFace } = SCHEMES[mode](mesh, neutral);
  return { legend: { title, ramp, entries }, ofElement, ofFace };
}
