/** Bytes to meshes and fields, and meshes to bytes. Nothing here touches the disk. */
export { FormatError } from "./error";
export { isSurfaceFile } from "./fileNames";
export { readField, readMesh, type ReadBeside } from "./read";
export { readSurface } from "./surfaces/read";
export { meshFiles, writeMesh, writtenGroups, type FileBytes, type FileWriter, type FormatOptions } from "./write";
