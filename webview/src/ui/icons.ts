import { svg } from "./dom";

const dot = (x: number, y: number, radius: number): string =>
  `M${x - radius} ${y}a${radius} ${radius} 0 1 0 ${2 * radius} 0a${radius} ${radius} 0 1 0 ${-2 * radius} 0`;

/** Strokes on a 16 × 16 grid. */
const PATHS = {
  edges: "M2.5 2.5h11v11h-11zM2.5 8h11M8 2.5v11",
  nodes: `${dot(3.5, 12.5, 1.5)}${dot(12.5, 12.5, 1.5)}${dot(8, 3.5, 1.5)}M5.5 12.5h5M4.4 10.7l2.7-5.4M11.6 10.7l-2.7-5.4`,
  surface: "M1.5 11.5C3 2 6.5 2 8 8s5 6 6.5-3.5",
  background: "M2.5 2.5h11v11h-11zM2.5 8h11M8 2.5v11M8 5.25h5.5M10.75 2.5v5.5",
  cut: "M6.5 3.5h-4v9h4zM8.5 1v14M10.5 3.5h1M13.5 3.5v1.5M13.5 7.2v1.6M13.5 11v1.5M10.5 12.5h1",
  shrink: "M2.5 2.5h4v4h-4zM9.5 2.5h4v4h-4zM2.5 9.5h4v4h-4zM9.5 9.5h4v4h-4z",
  fit: "M2.5 6V2.5H6M10 2.5h3.5V6M13.5 10v3.5H10M6 13.5H2.5V10",
  worst: `${dot(8, 8, 4.5)}M8 1v4M8 11v4M1 8h4M11 8h4`,
  shape: `M1.5 5V1.5H5M11 1.5h3.5V5M14.5 11v3.5H11M5 14.5H1.5V11${dot(8, 8, 3.2)}`,
  number: "M6.5 2.5l-1.5 11M11 2.5l-1.5 11M3 6h10.5M2.5 10H13",
  histogram: "M1.5 13.5h13M3.5 13.5v-3h3v3M6.5 10.5v-4h3v7M9.5 6.5v-4h3v11",
  ruler: "M1.5 5.5h13v5h-13zM4.5 5.5V8M8 5.5v3M11.5 5.5V8",
  sliders: `M1.5 4.5h2M7.5 4.5h7M1.5 11.5h7M12.5 11.5h2${dot(5.5, 4.5, 1.8)}${dot(10.5, 11.5, 1.8)}`,
  follow: "M7 4.5H5a3.5 3.5 0 0 0 0 7h2M9 4.5h2a3.5 3.5 0 0 1 0 7H9M5.5 8h5",
  only: `M1.5 8C4 3 12 3 14.5 8 12 13 4 13 1.5 8z${dot(8, 8, 1.8)}`,
  picture: `M1.5 4.5h3l1-2h5l1 2h3v9h-13z${dot(8, 8.7, 2.4)}`,
  export: "M8 2v8M5 7l3 3 3-3M2.5 10.5v3h11v-3",
  keys: `${dot(8, 8, 6.5)}M6 6.4a2 2 0 1 1 3 1.7c-.7.4-1 .7-1 1.4M8 11.3v.4`,
  previous: "M10 3.5 5.5 8l4.5 4.5",
  next: "M6 3.5 10.5 8 6 12.5",
  flip: "M2.5 5.5h11L11 3M13.5 10.5h-11L5 13",
  core: `M8 4.5v-2H2.5v11H8v-2${dot(8, 8, 3.5)}`,
  warning: "M8 2 1.5 13.5h13zM8 6.5v3.3M8 11.5v.3",
  mesh: "M2 14V2a12 12 0 0 1 12 12zM2 8a6 6 0 0 1 6 6M2 14l8.5-8.5",
};

export type IconName = keyof typeof PATHS;

export function icon(name: IconName): SVGElement {
  return svg("svg", { class: "icon", viewBox: "0 0 16 16", "aria-hidden": "true" }, svg("path", { d: PATHS[name] }));
}
