// Retakes the pictures of the editor in docs/images. Usage: npm run pictures -- [FILE]...
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { Preview } from "./driver/preview";
import { packageExtension, ROOT, startSession } from "./driver/session";
import { Workbench } from "./driver/workbench";

interface Picture {
  readonly file: string;
  readonly theme: string;
  readonly name: string;
  readonly spec: string;
  /** The text that the cursor stands before. */
  readonly cursor: string;
  /** Pressed in the preview. */
  readonly keys: readonly string[];
  /** Clicked after that. */
  readonly button?: string;
  /** A turn of the wheel, at a place given in shares of the canvas. */
  readonly zoom?: { across: number; down: number; by: number };
  /** Whether the rest of the window is left out. */
  readonly previewOnly?: boolean;
}

const PICTURES: readonly Picture[] = [
  {
    file: "editor.png",
    theme: "Dark Modern",
    name: "flange.rpmesh",
    spec: `# A flange with bolt holes and a keyed bore.
let holes = 6 # 3 .. 12
let r = 6 # 2 .. 9

let rim = circle(radius = 50)
let bore = circle(radius = 17)
let keyway = rectangle(min = [-5, 0], max = [5, 23])
let bolt = circle(center = [35, 0], radius = r)

geometry = rim - bore - keyway - ring(bolt, count = holes)
mesh = grid(triangle, size = 5.5)

# How far the mesh may stray from the geometry.
adapt { tolerance = 1e-5, p_max = 4 }

output { files = ["flange.msh", "flange.vtu"] }
`,
    cursor: "How far",
    keys: [],
  },
  ...[
    { file: "editor-3d.png", name: "junction.rpmesh", keys: ["c"], button: "Cut across y", previewOnly: false },
    { file: "preview-2d.png", name: "plate.rpmesh", keys: [] },
    { file: "preview-3d.png", name: "squircle-3d.rpmesh", keys: ["2"] },
    { file: "motor.png", name: "motor.rpmesh", keys: ["2"] },
    {
      file: "airfoil-layers.png",
      name: "airfoil-layers.rpmesh",
      keys: [],
      zoom: { across: 0.69, down: 0.528, by: 1200 },
    },
  ].map((picture) => {
    const spec = fs
      .readFileSync(path.join(ROOT, "examples", picture.name), "utf8")
      // A near far field, so that the wheel can be aimed at the trailing edge.
      .replace("circle([0.5, 0], 15)", "circle([0.5, 0], 1.2)");
    return { theme: "Light Modern", spec, cursor: "#", previewOnly: true, ...picture };
  }),
];

async function take(picture: Picture, vsix: string): Promise<void> {
  const settings = {
    "workbench.colorTheme": picture.theme,
    "breadcrumbs.enabled": false,
    "editor.fontSize": 14,
    "editor.codeLensFontSize": 12,
  };
  const session = await startSession(process.env.CHROMIUM ?? "/usr/bin/chromium", { vsix, settings });
  try {
    const vscode = await Workbench.open(session, { width: 1280, height: 760 }, 1.5);
    const preview = new Preview(vscode);
    await vscode.openFile(picture.name, picture.spec);
    await preview.open();
    await preview.find("#legend").getByText("exact surface").waitFor();
    for (const key of picture.keys) await preview.find("canvas").press(key);
    if (picture.button) await preview.find(`button[aria-label="${picture.button}"]`).click();
    if (picture.zoom) {
      const { x, y, width, height } = (await preview.find("canvas").boundingBox())!;
      await vscode.page.mouse.move(x + picture.zoom.across * width, y + picture.zoom.down * height);
      for (let turned = 0; turned < picture.zoom.by; turned += 100) await vscode.page.mouse.wheel(0, -100);
    }
    await vscode.command("Notifications: Clear All Notifications");
    await vscode.putCursorBefore(picture.cursor);
    await vscode.page.keyboard.press("End");
    await vscode.lens(/DOFs/).waitFor();
    await vscode.page.mouse.move(0, 0);
    // For transitions, and highlights that fade.
    await vscode.page.waitForTimeout(3000);
    const clip = picture.previewOnly ? (await preview.find("body").boundingBox())! : undefined;
    await vscode.page.screenshot({ path: path.join(ROOT, "docs/images", picture.file), clip });
  } finally {
    await session.stop();
  }
}

async function main(): Promise<void> {
  const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "rpmesh-package-"));
  try {
    const vsix = packageExtension(scratch);
    for (const picture of PICTURES.filter(({ file }) => process.argv.length === 2 || process.argv.includes(file)))
      await take(picture, vsix);
  } finally {
    fs.rmSync(scratch, { recursive: true, force: true });
  }
}

main().catch((error) => {
  console.error(error);
  process.exitCode = 1;
});
