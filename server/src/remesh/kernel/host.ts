/* What the kernel asks of TypeScript, which knows the model and owns the memory. See ../kernelHost.ts. */
import { Complex } from "./complex";
import { Entity, Mesh } from "./mesh";
import { Point } from "./points";

/** Zeros that last as long as the mesh. With no mesh, they last for good. */
export declare function allocate(mesh: Mesh | null, bytes: usize): usize;
export declare function growComplex(complex: Complex): void;
export declare function growVertices(mesh: Mesh): void;
export declare function sortKeys(keys: usize, count: i32): void;

export declare function describe(mesh: Mesh, carriers: i32, out: Entity): void;
export declare function resize(mesh: Mesh, v: i32): void;
export declare function isFrozen(mesh: Mesh, a: i32, b: i32): bool;

export declare function valueOf(mesh: Mesh, surface: i32, point: Point): f64;
/** Returns the value too. */
export declare function gradientOf(mesh: Mesh, surface: i32, point: Point, out: Point): f64;
/** Moves a point to the nearest one of some carriers, if there is one within `reach`. */
export declare function project(mesh: Mesh, carriers: i32, point: Point, reach: f64): bool;
/** The same for a surface, or for where it meets a second one that is not 0. */
export declare function projectOnto(mesh: Mesh, first: i32, second: i32, point: Point, reach: f64): bool;
/** Whether a point is within a distance of each of some carriers. */
export declare function isNear(mesh: Mesh, carriers: i32, point: Point, distance: f64): bool;
/** Writes up to three orthonormal directions in which a vertex can move along some carriers, and returns how many. */
export declare function directionsAt(mesh: Mesh, carriers: i32, v: i32, out: Point): i32;
export declare function alignmentOverKink(mesh: Mesh, f: i32, normal: Point): f64;
