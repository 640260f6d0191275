/* Lists edges in the mesh's `edges`, each once, by way of a hash table with linear probing. */
import { Buffered } from "../../layout";
import { Ints } from "../arrays";
import { Mesh } from "../mesh";

const FIRST_SLOTS = 256;

/** A slot holds 1 + where its edge starts, or 0. */
function slotOf(mesh: Mesh, a: i32, b: i32): i32 {
  const table = mesh.buffer(Buffered.Table);
  const hash = (a * 0x3c6ef35f + b) * 0x2c1b3c6d;
  let slot = (hash ^ (hash >>> 15)) & (table.length - 1);
  while (table[slot] > 0 && (mesh.edges[table[slot] - 1] !== a || mesh.edges[table[slot]] !== b))
    slot = (slot + 1) & (table.length - 1);
  return slot;
}

function rehash(mesh: Mesh, slots: i32): void {
  const table = mesh.buffer(Buffered.Table).reset(mesh, 4 * <usize>slots);
  for (let at = 0; at < mesh.edges.length; at += 2)
    changetype<Ints>(table)[slotOf(mesh, mesh.edges[at], mesh.edges[at + 1])] = 1 + at;
}

export function clearEdges(mesh: Mesh): void {
  mesh.edges.bytes = 0;
  rehash(mesh, FIRST_SLOTS);
}

export function addEdge(mesh: Mesh, a: i32, b: i32): void {
  const slot = slotOf(mesh, a, b);
  if (mesh.buffer(Buffered.Table)[slot] > 0) return;
  changetype<Ints>(mesh.buffer(Buffered.Table).address)[slot] = 1 + mesh.edges.length;
  mesh.edges.push(mesh, a);
  mesh.edges.push(mesh, b);
  if (mesh.edges.length > mesh.buffer(Buffered.Table).length) rehash(mesh, 4 * mesh.buffer(Buffered.Table).length);
}
