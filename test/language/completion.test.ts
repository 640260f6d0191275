import { describe, expect, test } from "vitest";
import type { TextEdit } from "vscode-languageserver-types";
import { FUNCTIONS } from "../../server/src/language/builtins";
import type { FolderEntry } from "../../server/src/language/service";
import { DISC, edited, expanded, findingsIn, open } from "./support";

const FOLDERS = { "": ["b.STL", "a.stl", "notes.txt", "rho.vti", ".git/", "data/"], "data/": ["wing.msh", "old/"] };
const listFolder = (folder: string): FolderEntry[] =>
  (FOLDERS[folder] ?? []).map((name: string) => ({ name: name.replace("/", ""), isFolder: name.endsWith("/") }));

function offered(marked: string) {
  const { document, position } = open(marked);
  return { document, items: document.complete(position, listFolder) };
}

function accept(marked: string, label: string) {
  const { document, items } = offered(marked);
  const edit = items.find((item) => item.label === label)!.textEdit as TextEdit;
  return edited(document, [{ ...edit, newText: expanded(edit.newText) }]);
}

describe("what is offered", () => {
  /** `expected` is the whole list, or its start if it ends in "…". `absent` must not be anywhere in it. */
  function check(marked: string, expected: string, absent = "") {
    test(marked.replaceAll("\n", " ⏎ "), () => {
      const labels = offered(marked).items.map(({ label }) => label);
      const words = expected.split(" ").filter((word) => word && word !== "…");
      expect(expected.endsWith("…") ? labels.slice(0, words.length) : labels).toEqual(words);
      expect(labels.filter((label) => absent.split(" ").includes(label))).toEqual([]);
    });
  }

  check("¦", "geometry mesh let regions boundaries fit adapt output");
  check(`${DISC}¦\nfit { keep = both }`, "mesh let regions boundaries adapt output");
  check(`${DISC}me¦`, "mesh let regions boundaries fit adapt output");
  check("output { ¦ }", "files solver msh_version msh_binary");
  check("output {\n  ¦\n  files = []\n}", "solver msh_version msh_binary");
  check("output { files = [] ms¦", "solver msh_version msh_binary");
  check("fit { keep = ¦ }", "inside outside both");
  check("fit { keep = in¦side }", "inside outside both");
  check("fit { keep = ¦\n buffer = true }", "inside outside both");
  check("fit { buffer = ¦ }", "true false");
  check("geometry = sphere(radius = 1) fit { metric = ¦ }", "shape size shape_size 301 302 303 316 321 328");
  check("let a = circle(radius = 1) fit { mark = ¦ }", "auto regions a circle …");
  check("adapt { refine = ¦ }", "absolute relative");
  check("adapt { derefine = ¦ }", "none threshold growth size");
  check("mesh = ¦", "grid file");
  check("mesh = grid(¦)", "triangle quad tet hex prism element cells size min max pattern slices");
  check("mesh = grid(quad, size = 1, ¦, max = [1, 1])", "cells min pattern slices");
  check("geometry = circle(¦", "center radius origin");
  check("geometry = circle([0, 0], ¦\nmesh = grid(quad)", "radius pi sqrt …", "center circle x");
  check("geometry = circle(ra¦d = 1)", "center radius");
  check("let r = 1 let a = circle(radius = r) geometry = circle(radius = 2 * ¦) let late = 2", "r pi sqrt …", "a late");
  check("let r = 1 geometry = circle([r, ¦", "r pi …", "circle");
  check("let r = 1 let a = circle(radius = r) geometry = a - ¦", "a circle …", "r sqrt grid");
  check("mesh = grid(hex) geometry = ¦", "sphere …");
  check("geometry = extrude(¦", "circle …", "sphere");
  check("geometry = implicit(¦", "pi x y z sqrt …", "circle");
  check("let a = 1 let b = ¦", "a circle …", "b");
  check("regions { ¦ }", "");
  check("let a = circle(radius = 1) let r = 1 regions { core = ¦ }", "a circle …", "r side");
  check("let s = side(xmin) let r = 1 boundaries { a = ¦ }", "s side on at within between named");
  check("boundaries { a = [side(xmin), ¦] }", "side on at within between named");
  check("boundaries { a = side(¦) }", "xmin xmax ymin ymax zmin zmax side");
  check('regions { a = circle(radius = 1) } boundaries { w = between("¦") }', "a inside outside");
  check('regions { a = circle(radius = 1) } boundaries { w = between("a", ¦) }', '"a" "inside" "outside" b');
  check(`let c = circle(radius = 1) boundaries { w = on(c) } adapt { sizes = [local(named("¦"))] }`, "w c surface");
  check("adapt { sizes = [¦] }", "pi x y z local …", "circle side");
  check("let c = circle(radius = 1) adapt { sizes = [local(¦)] }", "c origin circle …", "local");
  check("let a = 1 let l = layer(side(xmin), a, 2) fit { layers = [¦] }", "l layer …", "a pi circle side");
  check("fit { layers = [layer(¦)] }", "side on at within between named where first count growth region");
  check('regions { a = circle(radius = 1) } fit { layers = [layer(side(xmin), region = "¦")] }', "a inside outside");
  check("let a = 1 fit { periodic = [[¦]] }", "a pi …", "circle layer");
  check("let ¦", "");
  check("let a ¦", "");
  check("let a = 1¦", "");
  check("let a = 1 /¦", "");
  check("# a no¦te", "");
  check('output { files = "a.msh"¦ }', "");
  check('geometry = solid("¦")', "a.stl b.STL data/");
  check('geometry = field("r¦', "rho.vti data/");
  check('mesh = file("data\\¦")', "wing.msh old/");
  check('output { files = ["data/¦"] }', "wing.msh old/");
  check('geometry = field("a.vtu", name = "¦")', "");
});

describe("what is inserted", () => {
  test.each([
    ["geometry = cir¦", "circle", "geometry = circle(center = [0, 0], radius = 1)"],
    ["geometry = cir¦cel([0, 0], 1)", "circle", "geometry = circle([0, 0], 1)"],
    ["mesh = grid(tet) geometry = ¦", "translate", "mesh = grid(tet) geometry = translate(shape, by = [0, 0, 0])"],
    ["boundaries { a = ¦ }", "side", "boundaries { a = side(xmin) }"],
    ["adapt { si¦ }", "sizes", "adapt { sizes = [local([0, 0], 0.01)] }"],
    ["fit { k¦ }", "keep", "fit { keep = inside }"],
    ["fit { k¦ = both }", "keep", "fit { keep = both }"],
    ['mesh = file("data/w¦ign.msh")', "wing.msh", 'mesh = file("data/wing.msh")'],
  ])("%s + %s", (marked, label, expected) => expect(accept(marked, label)).toBe(expected));

  test("a client without snippets gets the bare word", () => {
    const { document, position } = open("mesh = ¦");
    expect(document.complete(position, undefined, false).map((item) => item.textEdit?.newText)).toEqual([
      "grid",
      "file",
    ]);
  });

  test("every function that needs no file comes out sound", () => {
    const lets = "let shape = circle([2, 0], 1) let a = shape let b = shape let where = shape\n";
    const standalone = FUNCTIONS.filter((f) => f.returns !== "number" && !("path" in f.parameters));
    for (const { name } of standalone) expect(findingsIn(accept(`${DISC}${lets}let it = ¦`, name)), name).toEqual([]);
  });
});
