import * as fs from "node:fs";
import { join } from "node:path";
import { afterEach, describe, expect, it, vi } from "vitest";
import { writeMesh } from "../../server/src/formats";
import { checkReadable, readBytes } from "../../server/src/host/disk/read";
import { checkWritable } from "../../server/src/host/disk/writable";
import { discardAllDrafts, Drafts, fillDraft, writeAll } from "../../server/src/host/disk/write";
import { standalonePage } from "../../server/src/pipeline/scene/page";
import { linearSample } from "../formats/samples";
import { scratchFolders } from "../support/project";

vi.mock("node:fs", async (original) => {
  const real = await original<typeof fs>();
  return { ...real, renameSync: vi.fn(real.renameSync) };
});

const scratch = scratchFolders();
const file = (path: string, text: string) => ({ path, bytes: new TextEncoder().encode(text) });
const listing = (folder: string) => fs.readdirSync(folder, { recursive: true }).sort();
const onWindows = process.platform === "win32";

describe("writeAll", () => {
  it("makes folders, replaces files and leaves nothing else", () => {
    const folder = scratch({ "a.msh": "old" });
    writeAll([file(join(folder, "a.msh"), "new"), file(join(folder, "b", "c", "d.vtu"), "deep")]);
    expect(listing(folder)).toEqual(["a.msh", "b", join("b", "c"), join("b", "c", "d.vtu")]);
    expect(fs.readFileSync(join(folder, "a.msh"), "utf8")).toBe("new");
  });

  it.each([
    ["drafted", join("plain", "x.msh")],
    ["put in place", "taken.msh"],
  ])("leaves the disk as it was when the last file cannot be %s", (_, last) => {
    const folder = scratch({ "a.msh": "old", plain: "", "taken.msh/inner": "" });
    const before = listing(folder);
    const files = ["a.msh", "fresh.msh", join("new", "b.msh"), last].map((name) => file(join(folder, name), "new"));
    expect(() => writeAll(files)).toThrow(/Cannot write .*Nothing was written/);
    expect(listing(folder)).toEqual(before);
    expect(fs.readFileSync(join(folder, "a.msh"), "utf8")).toBe("old");
  });

  it.skipIf(onWindows)("writes through a link, and keeps the file's permissions", () => {
    const folder = scratch({ "real.msh": "old" });
    fs.chmodSync(join(folder, "real.msh"), 0o640);
    fs.symlinkSync("real.msh", join(folder, "link.msh"));
    writeAll([file(join(folder, "link.msh"), "new")]);
    expect(fs.lstatSync(join(folder, "link.msh")).isSymbolicLink()).toBe(true);
    expect(fs.readFileSync(join(folder, "real.msh"), "utf8")).toBe("new");
    expect(fs.statSync(join(folder, "real.msh")).mode & 0o777).toBe(0o640);
  });
});

describe("checkWritable", () => {
  it.skipIf(onWindows)("knows an input by any of its names", () => {
    const folder = scratch({ "data/in.msh": "" });
    const input = join(folder, "data", "in.msh");
    fs.symlinkSync(input, join(folder, "soft.msh"));
    fs.linkSync(input, join(folder, "hard.msh"));
    fs.symlinkSync("data", join(folder, "alias"));
    for (const name of ["data/in.msh", "soft.msh", "hard.msh", "alias/in.msh"]) {
      expect(() => checkWritable(join(folder, name), [input]), name).toThrow(/Will not write/);
    }
    expect(() => checkWritable(join(folder, "alias", "out.msh"), [input])).not.toThrow();
  });

  it("refuses a folder, and a path through a file", () => {
    const folder = scratch({ "taken.msh/inner": "", plain: "" });
    expect(() => checkWritable(join(folder, "taken.msh"), [])).toThrow(/it is a folder/);
    expect(() => checkWritable(join(folder, "plain", "deep", "x.msh"), [])).toThrow(/not a folder/);
  });
});

describe("someone's work", () => {
  const ours = (name: string) =>
    name.endsWith(".html") ? standalonePage("", "a", []) : writeMesh(name, linearSample("quad")).at(-1)!.bytes;

  it.each(["a.html", "a.svg", "a.inp"])("is safe under the name %s, and our own file is replaced", (name) => {
    const theirs = { "a.html": "<!DOCTYPE html>", "a.svg": "<svg/>", "a.inp": "*STEP" }[name]!;
    expect(() => checkWritable(join(scratch({ [name]: theirs }), name), [])).toThrow(/not one that rpmesh wrote/);
    for (const content of [ours(name), ""]) checkWritable(join(scratch({ [name]: content }), name), []);
  });

  it("is safe where it was added to our .inp", () => {
    const path = join(scratch({ "a.inp": ours("a.inp") }), "a.inp");
    fs.appendFileSync(path, "*STEP\n");
    expect(() => checkWritable(path, [])).toThrow(/has been added to/);
  });

  it.skipIf(onWindows).each(["a.msh", "a.orders.gf", "a.vtu", "a.html"])("is safe behind a link named %s", (name) => {
    const own = ours(name.replace("orders.gf", "mesh"));
    const folder = scratch({ "notes.txt": "mine", "empty.py": "", [`notes ${name}`]: "mine", own });
    const through = (target: string) => () => {
      fs.rmSync(join(folder, name), { force: true });
      fs.symlinkSync(target, join(folder, name));
      checkWritable(join(folder, name), []);
    };
    for (const target of ["notes.txt", "empty.py", `notes ${name}`]) expect(through(target)).toThrow(/is a link to/);
    expect(through("own")).not.toThrow();
  });
});

describe("a file that another program holds", () => {
  const busy = () => {
    throw Object.assign(new Error("held"), { code: "EBUSY" });
  };
  afterEach(() => vi.mocked(fs.renameSync).mockReset());

  it("is replaced once it is let go", () => {
    const folder = scratch({ "a.msh": "old" });
    vi.mocked(fs.renameSync).mockImplementationOnce(busy).mockImplementationOnce(busy);
    writeAll([file(join(folder, "a.msh"), "new")]);
    expect([listing(folder), fs.readFileSync(join(folder, "a.msh"), "utf8")]).toEqual([["a.msh"], "new"]);
  });

  it("stays as it was, with no spare file, if it never is", () => {
    const folder = scratch({ "a.msh": "old" });
    vi.mocked(fs.renameSync).mockImplementation(busy);
    expect(() => writeAll([file(join(folder, "a.msh"), "new")])).toThrow(/another program is using it/);
    expect([listing(folder), fs.readFileSync(join(folder, "a.msh"), "utf8")]).toEqual([["a.msh"], "old"]);
  });
});

it("does not bring back a draft that was discarded before its writer came to it", () => {
  const folder = scratch();
  const path = join(folder, "new", "a.msh");
  const drafts = new Drafts([path]);
  discardAllDrafts();
  expect(() => fillDraft(drafts.names, path, () => {})).toThrow(/Nothing was written/);
  expect(listing(folder)).toEqual([]);
});

describe("reading", () => {
  it("refuses a file above the limit by its size alone", () => {
    const path = join(scratch({ "big.stl": "" }), "big.stl");
    fs.truncateSync(path, 3 * 2 ** 20);
    expect(() => readBytes(path, 2 ** 20)).toThrow(/has 3 MiB, and the limit is 1 MiB/);
  });

  it("refuses a folder", () => {
    expect(() => checkReadable(scratch())).toThrow(/it is a folder/);
  });

  it.skipIf(process.platform !== "linux")("offers a name that differs only in case", () => {
    expect(() => checkReadable(join(scratch({ "Part.STL": "" }), "part.stl"))).toThrow(/Did you mean "Part.STL"/);
  });
});
