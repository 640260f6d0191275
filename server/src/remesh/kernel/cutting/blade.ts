/* The surface that is being cut along, and the signed distances of vertices from it, each measured when it is first needed. */
import { Buffered, Trait } from "../../layout";
import { gradientOf } from "../host";
import { Entity, Mesh } from "../mesh";
import { Point } from "../points";

/** Stands for the distance where σ has no gradient. */
const FAR = 1e100;
/** By vertex: the surface's gradient, and then the distance or NaN. */
const RECORD: usize = 32;
const DISTANCE: usize = 24;

export let surface: i32 = 0;
export let isPlane = false;
/** Another surface may be tangent to it where their normals have a larger cosine. */
export let shallow = 0.0;
/** A vertex is on the surface within this share of its size, and the second length more. */
let coincident = 0.0;
let noise = 0.0;

export function takeBlade(mesh: Mesh, blade: Entity, share: f64, slack: f64, cosine: f64): void {
  surface = blade.surface;
  isPlane = blade.is(Trait.Planar);
  coincident = share;
  noise = slack;
  shallow = cosine;
  mesh.buffer(Buffered.Distances).bytes = 0;
  makeRoom(mesh);
}

/** For the vertices that have been added. */
export function makeRoom(mesh: Mesh): void {
  while (mesh.buffer(Buffered.Distances).bytes < RECORD * <usize>mesh.vertexCount)
    store<f64>(mesh.buffer(Buffered.Distances).extend(mesh, RECORD), NaN, DISTANCE);
}

/** At a vertex whose distance has been asked for. */
// @inline
export function slopeAt(mesh: Mesh, v: i32): Point {
  return changetype<Point>(mesh.buffer(Buffered.Distances).address + RECORD * <usize>v);
}

/** σ / ‖∇σ‖. It is exactly 0 on the surface, and finite where σ has no gradient. */
export function distanceAt(mesh: Mesh, point: Point, size: f64, slope: Point): f64 {
  const value = gradientOf(mesh, surface, point, slope);
  const distance = value === 0 ? 0 : value / sqrt(slope.dot(slope));
  if (abs(distance) <= coincident * size + noise) return 0;
  return isFinite(distance) ? distance : distance < 0 ? -FAR : FAR;
}

/** `isOn` says that the vertex has been put on the surface. */
export function measure(mesh: Mesh, v: i32, isOn: bool): f64 {
  const distance = distanceAt(mesh, mesh.target(v), mesh.sizes[v], slopeAt(mesh, v));
  store<f64>(changetype<usize>(slopeAt(mesh, v)), isOn ? 0 : distance, DISTANCE);
  return isOn ? 0 : distance;
}

/** From where the vertex belongs. */
// @inline
export function distanceOf(mesh: Mesh, v: i32): f64 {
  const known = load<f64>(changetype<usize>(slopeAt(mesh, v)), DISTANCE);
  return isNaN(known) ? measure(mesh, v, false) : known;
}
