/** Usage: npm run bench -- [paper | everyday | editor | threads | scaling | million | scan | gmsh]... It prints the tables of docs/performance.md. */
import { cpSync } from "node:fs";
import { cpus } from "node:os";
import { dirname, join } from "node:path";
import { type Case, EVERYDAY, FOLDER, writeScan } from "./cases";
import { benchEditor } from "./editor";
import { build, figure, median, table, timed } from "./measure";
import { benchPreview } from "./preview";

const PYTHON = process.env.PYTHON ?? (process.platform === "linux" ? "/usr/bin/python3" : "python3");

/** The arguments with which the authors' mesh-fitting is fastest at a like error. */
const PEER_RUNS: [Case, string][] = [
  [
    "squircle A",
    "-m square01.mesh -rs 3 -o 1 -oi 2 -mo 3 -mi 2 -preft 1e-14 -diff -1 -no-ro -qo 5 -sfc 1e7 -sft 5e-7 -ls 3 -li 50",
  ],
  ["squircle, uniform", "-m square01.mesh -rs 3 -o 3 -mi 1 -qo 6 -sfc 1e6 -sft 5e-7 -li 50"],
  [
    "3D squircle",
    "-m cube.mesh -rs 3 -mid 303 -o 1 -oi 2 -mo 3 -mi 2 -preft 1e-30 -diff 1 -pderef -1e-3 -det 1 -qo 5 -sfc 1e5 -sft 8e-6 -ls 3 -li 40 -bgrs 0",
  ],
];

function peer(program: string, options: string, repeats: number) {
  for (const name of ["square01.mesh", "cube.mesh"]) cpSync(join(dirname(program), name), join(FOLDER, name));
  const runs = Array.from({ length: repeats }, () =>
    timed(program, `-no-vis -no-visit -sbgmesh -lsf 1 ${options}`.split(" ")),
  );
  const error = /Final info: .* : (.*)/.exec(runs[0].stdout)![1].split(",")[5];
  return { seconds: median(runs.map(({ seconds }) => seconds)), error: Number(error) };
}

function paper() {
  const program = process.env.RPMESH_PEER;
  if (!program) console.log("\nSet RPMESH_PEER to MFEM's mesh-fitting program to run it too.");
  const rows = PEER_RUNS.map(([name, options]) => {
    const { seconds, megabytes, report } = build(name);
    const ours = [name, seconds, megabytes, report.fit_error.toExponential(1)];
    const theirs = program && peer(program, options, report.dimension === 2 ? 5 : 1);
    return theirs
      ? [...ours, theirs.seconds, theirs.error.toExponential(1), `${figure(theirs.seconds / seconds)}×`]
      : ours;
  });
  table(
    "The paper's cases",
    ["case", "s", "peak MB", "e_F", ...(program ? ["authors' code, s", "its e_F", "ratio"] : [])],
    rows,
  );
}

function everyday() {
  const ratios: number[] = [];
  const rows = (Object.keys(EVERYDAY) as Case[]).map((name) => {
    const turns = Array.from({ length: 3 }, () => ({
      ours: build(name, ["--out", "ours.msh"], 1),
      theirs: timed(PYTHON, [join(__dirname, "gmsh_everyday.py"), name, "theirs.msh"]),
    }));
    const [ours, theirs] = (["ours", "theirs"] as const).map((who) => median(turns.map((turn) => turn[who].seconds)));
    const { elements, min_quality: quality } = turns[0].ours.report;
    const counts = [elements, Number(turns[0].theirs.stdout)].map((count) => count.toLocaleString("en"));
    ratios.push(ours / theirs);
    return [name, counts[0], quality, ours, counts[1], theirs, `${figure(ours / theirs)}×`];
  });
  const mean = ratios.reduce((product, ratio) => product * ratio) ** (1 / ratios.length);
  const head = ["case", "elements", "least quality", "s", "Gmsh's elements", "its s", "ours over its"];
  table("Everyday parts", head, [...rows, ["geometric mean", "", "", "", "", "", `${figure(mean)}×`]]);
}

function threads() {
  const rows = (["3D squircle", "block", "strut lattice"] as const).map((name) => {
    const [one, two] = [1, 2].map((count) => build(name, ["--threads", `${count}`], 3));
    return [name, one.seconds, two.seconds, `${figure(one.seconds / two.seconds)}×`, one.coresBusy, two.coresBusy];
  });
  table("Threads", ["case", "one thread, s", "two, s", "ratio", "cores busy with one", "with two"], rows);
}

async function million() {
  const sizes = ["h=0.044", "h=0.0202"];
  const runs = sizes.map((size) => build("block", ["--set", size, "--out", "block.msh"], 1));
  const rows = runs.map(({ report, seconds, megabytes }) => [
    report.elements.toLocaleString("en"),
    seconds,
    `${figure(seconds / runs[0].seconds)}×`,
    megabytes,
  ]);
  table("A million tets", ["elements", "s", "ratio", "peak MB"], rows);
  build("block", ["--set", sizes[1], "--out", "block.html"], 1);
  await benchPreview(join(FOLDER, "block.html"));
}

function scaling() {
  const pairs: [Case, string, string][] = [
    ["squircle A", "n=100", "n=316"],
    ["3D squircle", "n=16", "n=34"],
  ];
  const rows = pairs.map(([name, ...settings]) => {
    const [small, large] = settings.map((setting) => build(name, ["--set", setting], 1));
    const both = (of: (run: typeof small) => number) =>
      `${figure(of(small))} → ${figure(of(large))} (${figure(of(large) / of(small))}×)`;
    const linear = ({ report }: typeof small) => report.stages[1].krylov_iterations / report.stages[1].iterations;
    const counts = [small, large].map(({ report }) => report.elements.toLocaleString("en")).join(" → ");
    const krylov = both(linear);
    return [name, counts, both(({ seconds }) => seconds), both(({ megabytes }) => megabytes), krylov];
  });
  table("Ten times the elements", ["case", "elements", "s", "peak MB", "Krylov steps a Newton step, linear fit"], rows);
}

function scan() {
  const runs = [50_000, 500_000].map((triangles) => {
    writeScan(triangles);
    return { triangles, ...build("scan", [], 1) };
  });
  const rows = runs.map(({ triangles, seconds, megabytes, report }) => [
    triangles.toLocaleString("en"),
    seconds,
    `${figure(seconds / runs[0].seconds)}×`,
    megabytes,
    report.elements.toLocaleString("en"),
    report.tolerance,
    report.min_quality,
  ]);
  table("A noisy scan", ["triangles", "s", "ratio", "peak MB", "elements", "tolerance", "least quality"], rows);
}

function gmsh() {
  const rows = (
    [
      ["plate", 0.04],
      ["part", 0.1],
    ] as const
  ).flatMap(([name, size]) => {
    const { seconds, report } = build(name);
    const theirs = JSON.parse(
      timed(PYTHON, [join(__dirname, "gmsh_rival.py"), name, `${size}`, `${report.tolerance}`]).stdout,
    );
    const row = (who: string, time: number, mesh: typeof theirs) => [
      name,
      who,
      time,
      `${mesh.elements}`,
      `${mesh.dofs}`,
      mesh.min_quality,
      mesh.max_distance.toExponential(1),
    ];
    return [
      row("rpmesh", seconds, report),
      row(`Gmsh ${theirs.version}, order ${theirs.order}`, theirs.seconds, theirs),
    ];
  });
  table("Beside Gmsh", ["case", "by", "s", "elements", "DOFs", "least quality", "distance"], rows);
}

async function main() {
  const parts = { paper, everyday, editor: benchEditor, threads, scaling, million, scan, gmsh };
  console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.versions.node}`);
  for (const [name, run] of Object.entries(parts))
    if (process.argv.length === 2 || process.argv.includes(name)) await run();
}

void main();
