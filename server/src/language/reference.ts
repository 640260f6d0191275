/** The text of docs/reference.md. `npm run reference` writes it. */
import { GROUPS } from "./builtins";
import { defaultText, signatureText } from "./builtins/describe";
import { CONSTANTS } from "./builtins/math";
import type { Builtin, Parameter, Signature } from "./builtins/model";
import { SECTIONS, TOP_LEVEL } from "./builtins/sections";

const INTRODUCTION = `<!-- Generated from server/src/language/builtins/ by \`npm run reference\`. -->

# Language reference

\`\`\`rpmesh
let hole  = circle(center = [0.5, 0.5], radius = 0.2)
let plate = rectangle(min = [0.1, 0.2], max = [0.9, 0.8])

geometry = plate - hole
mesh = grid(triangle, size = 0.06)

adapt { tolerance = 1e-6 }
output { files = ["plate.msh", "plate.vtu"] }
\`\`\`

## Syntax

- A spec is made of \`let NAME = value\`, \`geometry = shape\`, \`mesh = ...\` and the sections \`regions\`, \`boundaries\`, \`fit\`, \`adapt\` and \`output\`, in any order. It needs \`geometry\` or \`regions\`, and nothing else.
- A name is defined once, above its first use. It may be that of a function (\`let box = box(...)\`), and it may hide a constant or a choice word.
- \`let NAME(a, b) = value\` defines a function, \`[value for i in list]\` makes a list, and \`list[i]\` picks an item, from 0. See [Functions and lists](functions.md).
- Line breaks mean nothing. Commas between a section's entries are optional, and trailing commas are allowed. A comment runs from \`#\` or \`//\` to the end of its line.
- Arguments are positional, then named. In the signatures below, \`name?\` may be left out, and \`...\` stands for any number more.
- A spec is data. It reads and writes only the files that it names, relative to its own folder.

### Values

${table(
  ["value", "written as", "notes"],
  [
    ["number", "`2`, `.5`, `1e-3`, `30deg`", "Always finite. A bare angle is in radians. Lengths have no unit."],
    ["vector", "`[1, 2]`, `[1, 2, 3]`", "Vectors can be added, subtracted and scaled."],
    ["list", '`[[0, 0], [1, 0], [0, 1]]`, `["a.msh"]`', "May hold values of any kind."],
    ["string", '`"part.stl"`', "There are no escapes. In a file name, `\\` and `/` both separate folders."],
    ["choice word", "`quad`, `inside`", "Written without quotes."],
    [
      "formula",
      "`x^2 + y^2 - 1`",
      "Depends on the coordinates. It can be named by `let`, and ends up in `implicit(...)` or `sizes`. One in `t` ends up in `curve(...)`.",
    ],
    [
      "shape",
      "`circle(radius = 1)`",
      "A level set σ, negative inside. A primitive's σ is its signed distance where a closed form exists.",
    ],
    [
      "selector",
      "`side(xmin)`, `on(hole)`",
      "Picks facets, for `boundaries`, `local` and `layer`. A list picks what any of its selectors does.",
    ],
  ],
)}

The dimension follows from the shapes and the mesh. A formula without \`z\` fits either, and is 2D if nothing else decides.

### Operators

From the tightest binding to the loosest:

${table(
  ["operator", "on numbers and formulas", "on shapes"],
  [
    ["`^`", "power, from right to left", ""],
    ["`-a`", "negative", ""],
    ["`*` `/`", "product, quotient", ""],
    ["`+` `-`", "sum, difference", "`-` is the difference"],
    ["`&`", "", "intersection"],
    ["`|`", "", "union"],
  ],
)}

### Names in the output

The regions are those of \`regions\`, and \`inside\` and \`outside\` for the rest. A facet that \`boundaries\` picks has the name given there. Any other fitted facet takes the name of the innermost \`let\` around the primitive that it lies on (\`hole\` and \`plate\` above), or else \`surface\`. A grid's sides are \`xmin\`, \`xmax\`, \`ymin\`, \`ymax\`, \`zmin\` and \`zmax\`. A mesh from a file keeps its own groups.`;

function table(header: readonly string[], rows: readonly (readonly string[])[]): string {
  const line = (cells: readonly string[]): string =>
    `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`;
  return [header, header.map(() => "---"), ...rows].map(line).join("\n");
}

function parameterRow([name, parameter]: [string, Parameter]): string[] {
  const { rest, type, doc, symbol, fallback, unlessList } = parameter;
  const words = Object.entries(type.words ?? {}).map(([word, meaning]) => `<br>\`${word}\`: ${meaning}`);
  const meaning = `${doc}${symbol && symbol !== name ? ` In the paper: ${symbol}.` : ""}${words.join("")}`;
  return [
    `\`${rest ? "..." : name}\``,
    type.text,
    fallback ? (defaultText(parameter) ?? "") : unlessList ? "" : "required",
    meaning,
  ];
}

function parameterTable(what: string, { parameters, each }: Signature): string {
  return table(
    [what, "takes", "default", "meaning"],
    Object.entries(each ? { NAME: each } : parameters).map(parameterRow),
  );
}

function group([title, builtins]: [string, readonly Builtin[]]): string[] {
  if (builtins.every(({ returns }) => returns === "number")) {
    const rows = builtins.map((entry) => [`\`${signatureText(entry)}\``, entry.doc]);
    return [`## ${title}`, "Each function takes numbers or formulas.", table(["function", "meaning"], rows)];
  }
  const entry = (builtin: Builtin): string[] => [
    `### ${builtin.name}`,
    `\`${signatureText(builtin)}\``,
    builtin.doc,
    parameterTable("argument", builtin),
  ];
  return [`## ${title}`, ...builtins.flatMap(entry)];
}

/** Markdown, before Prettier lines up its tables. */
export function referencePage(): string {
  const constants = CONSTANTS.map(({ name, doc }) => [`\`${name}\``, doc]);
  return [
    INTRODUCTION,
    "## Statements",
    parameterTable("statement", TOP_LEVEL),
    ...SECTIONS.flatMap((section) => [`### ${section.name}`, section.doc, parameterTable("key", section)]),
    ...Object.entries(GROUPS).flatMap(group),
    "## Constants",
    table(["name", "meaning"], constants),
  ].join("\n\n");
}
