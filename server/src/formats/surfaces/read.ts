import type { TriangleSoup } from "../../mesh/field";
import { narrowed } from "../decode";
import { refuseImpostor } from "../detect";
import { inFile } from "../error";
import { extensionOf } from "../fileNames";
import { checkFileSize } from "../limits";
import { Scanner } from "../scanner";
import { readObj } from "./obj";
import { readOff } from "./off";
import { readPly } from "./ply";
import { readStl } from "./stl";

const READERS: Readonly<Record<string, (input: Scanner) => TriangleSoup>> = {
  ".obj": readObj,
  ".off": readOff,
  ".ply": readPly,
};

/** The triangles of a surface file. These formats have no reliable mark, so the extension tells them apart. */
export function readSurface(path: string, bytes: Uint8Array): TriangleSoup {
  return inFile(path, () => {
    checkFileSize(bytes.length);
    const read = READERS[extensionOf(path)];
    if (!read) return readStl(bytes);
    const text = narrowed(bytes);
    refuseImpostor(text);
    return read(new Scanner(text));
  });
}
