/** The kinds of thing that are drawn. View space is measured in CSS pixels, and colours go out as they are. */
import {
  BufferAttribute,
  BufferGeometry,
  DoubleSide,
  InstancedBufferGeometry,
  InstancedInterleavedBuffer,
  InterleavedBufferAttribute,
  Mesh,
  Points,
  ShaderMaterial,
  Vector3,
  type ShaderMaterialParameters,
} from "three";
import type { Drawing } from "../drawing/drawing";

export type Drawable = Mesh<BufferGeometry, ShaderMaterial> | Points<BufferGeometry, ShaderMaterial>;

interface Style {
  readonly colour: number;
  readonly opacity?: number;
  readonly onTop?: boolean;
}

/** Device pixels to a CSS pixel, shared by all materials. */
export const pixelRatio = { value: 1 };

const PRELUDE = `
uniform vec3 colour;
uniform float opacity, lift, size, ratio;
`;
const TO_VIEW = `
vec4 toView(vec3 point) {
  return modelViewMatrix * vec4(point, 1.0) + vec4(0.0, 0.0, lift * length(modelViewMatrix[0].xyz), 0.0);
}
vec3 viewNormal() {
  return normalize(mat3(viewMatrix) * normal);
}`;

function rgb(colour: number): Vector3 {
  return new Vector3(colour >> 16, (colour >> 8) & 255, colour & 255).divideScalar(255);
}

function material(
  style: Style,
  size: number,
  vertex: string,
  fragment: string,
  more: ShaderMaterialParameters = {},
): ShaderMaterial {
  return new ShaderMaterial({
    vertexShader: PRELUDE + TO_VIEW + vertex,
    fragmentShader: PRELUDE + fragment,
    side: DoubleSide,
    transparent: true,
    depthWrite: false,
    depthTest: !style.onTop,
    ...more,
    uniforms: {
      colour: { value: rgb(style.colour) },
      opacity: { value: style.opacity ?? 1 },
      // How far it comes towards the eye, in the model's units, so that a face in the same place does not hide it.
      lift: { value: 0 },
      size: { value: size },
      ratio: pixelRatio,
      ...more.uniforms,
    },
  });
}

function triples(values: ArrayLike<number>): BufferAttribute {
  return new BufferAttribute(new Float32Array(values), 3);
}

const FACE_VERTEX = `
attribute vec3 paint;
varying vec3 tint, facing;
void main() {
  tint = paint;
  facing = size > 0.0 ? viewNormal() : vec3(0.0);
  gl_Position = projectionMatrix * toView(position);
}`;
/** A key light above the left shoulder, a weak fill from the right, and a soft gleam that shows curvature. */
const FACE_FRAGMENT = `
varying vec3 tint, facing;
void main() {
  gl_FragColor = vec4(tint, 1.0);
  if (size == 0.0) return;
  vec3 n = normalize(gl_FrontFacing ? facing : -facing);
  float light = 0.55 + 0.5 * max(dot(n, vec3(-0.36, 0.54, 0.76)), 0.0) + 0.12 * max(dot(n, vec3(0.70, -0.14, 0.70)), 0.0);
  gl_FragColor.rgb = tint * light + 0.09 * pow(max(dot(n, vec3(-0.19, 0.29, 0.94)), 0.0), 40.0);
}`;

/** Lit where the drawing has normals. */
export function faces({ positions, normals, slots, triangles }: Drawing, colourOf: (slot: number) => number): Drawable {
  const paint = new Uint8Array(positions.length);
  for (let i = 0, colour = 0; i < slots.length; i++) {
    if (i === 0 || slots[i] !== slots[i - 1]) colour = colourOf(slots[i]);
    for (let k = 0; k < 3; k++) paint[3 * i + k] = colour >> (16 - 8 * k);
  }
  const geometry = new BufferGeometry()
    .setAttribute("position", triples(positions))
    .setAttribute("paint", new BufferAttribute(paint, 3, true))
    .setIndex(new BufferAttribute(new Uint32Array(triangles), 1));
  if (normals.length > 0) geometry.setAttribute("normal", triples(normals));
  // Faces step back by their slope over a line's width, so that lines lie whole on them.
  const solid = {
    transparent: false,
    depthWrite: true,
    polygonOffset: true,
    polygonOffsetFactor: 1.5 * pixelRatio.value,
    polygonOffsetUnits: 4,
  };
  return new Mesh(geometry, material({ colour: 0 }, Number(normals.length > 0), FACE_VERTEX, FACE_FRAGMENT, solid));
}

const LINE_VERTEX = `
attribute vec3 start, end;
varying float aside;
void main() {
  vec4 from = toView(start), to = toView(end), point = position.x > 0.0 ? to : from;
  vec2 along = (to.xy - from.xy) / max(length(to.xy - from.xy), 1e-20);
  aside = position.y * (size + 1.0 / ratio) / 2.0;
  // Wide lines overlap a little at their ends, which closes the joints.
  point.xy += aside * vec2(-along.y, along.x) + position.x * max(size - 1.2, 0.0) * 0.3 * along;
  gl_Position = projectionMatrix * point;
}`;
const LINE_FRAGMENT = `
varying float aside;
void main() {
  gl_FragColor = vec4(colour, opacity * clamp((size / 2.0 - abs(aside)) * ratio + 0.5, 0.0, 1.0));
}`;

/** Smooth lines of any width, which WebGL's own are not. */
export function lines(ends: ArrayLike<number>, width: number, style: Style): Drawable {
  const buffer = new InstancedInterleavedBuffer(new Float32Array(ends), 6);
  const geometry = new InstancedBufferGeometry()
    .setAttribute("position", triples([-1, -1, 0, 1, -1, 0, 1, 1, 0, -1, 1, 0]))
    .setAttribute("start", new InterleavedBufferAttribute(buffer, 3, 0))
    .setAttribute("end", new InterleavedBufferAttribute(buffer, 3, 3))
    .setIndex([0, 1, 2, 0, 2, 3]);
  geometry.instanceCount = ends.length / 6;
  return new Mesh(geometry, material(style, width, LINE_VERTEX, LINE_FRAGMENT));
}

const DOT_VERTEX = `
void main() {
  gl_PointSize = (size + 1.0) * ratio;
  gl_Position = projectionMatrix * (toView(position) + vec4(0.0, 0.0, 1.5 * size, 0.0));
}`;
const DOT_FRAGMENT = `
uniform vec3 core;
void main() {
  float depth = (size - (size + 1.0) * length(2.0 * gl_PointCoord - 1.0)) / 2.0 * ratio;
  gl_FragColor = vec4(mix(colour, core, clamp(depth - 0.22 * size * ratio + 0.5, 0.0, 1.0)), clamp(depth + 0.5, 0.0, 1.0));
}`;

export function dots(points: ArrayLike<number>, rim: number, core: number): Drawable {
  const geometry = new BufferGeometry().setAttribute("position", triples(points));
  return new Points(
    geometry,
    material({ colour: rim }, 1, DOT_VERTEX, DOT_FRAGMENT, { uniforms: { core: { value: rgb(core) } } }),
  );
}
