/** The reports as a person reads them. */
import { isAbsolute, relative } from "node:path";
import { counted as grouped } from "../../language/wording";
import type { MeshFigures } from "../../pipeline/inspect";
import type { Figures } from "../../pipeline/result";
import { counted, savingOf, WHO_GETS_THE_SAVING } from "../../pipeline/wording";
import { printable } from "./streams";

type Row = readonly string[];

const short = (value: number): string => (value === 0 ? "0" : value.toExponential(1));
const plain = (value: number): string => String(Number(value.toPrecision(10)));

/** Columns after the first are set flush right if they hold numbers. */
function table(rows: readonly Row[], numbers = false): string {
  const widths = rows[0].map((_, i) => Math.max(...rows.map((row) => row[i].length)));
  const pad = (cell: string, i: number): string =>
    numbers && i > 0 ? cell.padStart(widths[i]) : cell.padEnd(widths[i]);
  return rows.map((row) => `  ${row.map(pad).join("  ").trimEnd()}\n`).join("");
}

function listed(counts: Readonly<Record<string, number>>, phrase: (name: string, count: string) => string): string {
  return Object.entries(counts)
    .map(([name, count]) => phrase(name, grouped(count)))
    .join(", ");
}

function worstQuality(figures: Figures | MeshFigures): string {
  const ideal = figures.min_quality.toFixed(3);
  const asked = "min_target_quality" in figures ? figures.min_target_quality.toFixed(3) : ideal;
  return asked === ideal
    ? `${ideal} at the worst`
    : `${asked} at the worst, with stretch allowed for (${ideal} without)`;
}

function commonRows(figures: Figures | MeshFigures): Row[] {
  const { dimension, elements, orders, valid, volume } = figures;
  return [
    ["elements", `${grouped(elements)} (${listed(orders, (order, count) => `${count} of order ${order}`)})`],
    ["quality", `${worstQuality(figures)}; ${valid ? "det J > 0 everywhere, proved" : "NOT VALID"}`],
    [dimension === 2 ? "area" : "volume", plain(volume)],
  ];
}

function dofRows({ dofs, dofs_written, orders }: Figures | MeshFigures): Row[] {
  const highest = Math.max(...Object.keys(orders).map(Number));
  const count = ["DOFs", `${grouped(dofs)}, ${savingOf(dofs, dofs_written, highest)}`];
  return dofs < dofs_written ? [count, ["", WHO_GETS_THE_SAVING]] : [count];
}

export function describeBuild(file: string, figures: Figures, missed = false): string {
  const { dimension, max_distance, tolerance, fit_error, stages, seconds } = figures;
  const main = table([
    ...commonRows(figures),
    ...dofRows(figures),
    ["distance", `${short(max_distance)} at the most${tolerance ? ` (tolerance ${short(tolerance)})` : ""}`],
    ["fit error", short(fit_error)],
  ]);
  const steps = stages.map((stage) => [
    stage.name,
    grouped(stage.dofs),
    short(stage.fit_error),
    String(stage.iterations),
    stage.seconds.toFixed(2),
  ]);
  const verdict = missed ? ", which MISSES the geometry" : "";
  const heading = `${file}: a ${dimension}D mesh in ${seconds.toFixed(2)} s${verdict}`;
  return printable(
    `${heading}\n\n${main}\n${table([["stage", "DOFs", "fit error", "Newton", "seconds"], ...steps], true)}`,
  );
}

export function describeMesh(file: string, figures: MeshFigures): string {
  const { dimension, dofs, kinds, regions, faces, bounds } = figures;
  const groups = (counts: MeshFigures["regions"]): string => listed(counts, (name, count) => `${name} (${count})`);
  const [min, max] = [bounds.min, bounds.max].map((corner) => `[${corner.map(plain).join(", ")}]`);
  const main = table([
    ...commonRows(figures),
    ...dofRows(figures),
    ["types", groups(kinds)],
    ["regions", groups(regions)],
    ["face groups", groups(faces) || "none"],
    ["bounds", `${min} to ${max}`],
  ]);
  return printable(`${file}: a ${dimension}D mesh with ${counted(dofs, "DOF")}\n\n${main}`);
}

export function describeFiles(paths: readonly string[]): string {
  const nearby = (path: string): string => {
    const way = relative(".", path);
    return way.startsWith("..") || isAbsolute(way) ? path : way;
  };
  return paths.length === 0 ? "" : printable(`\n${paths.map((path) => `Wrote ${nearby(path)}\n`).join("")}`);
}
