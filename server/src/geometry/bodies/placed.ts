import type { Dimension } from "../../fem/cells";
import type { Mesh } from "../../mesh/mesh";
import { vectorOf } from "../../numerics/box";
import { carry, carryBox, carrySupport, type Frame } from "../frame";
import { place, Pullback } from "../levelSets/mapped";
import { type Body, mapSplit } from "./body";
import { mapRegion } from "./region";

/** A body carried by a frame. */
export function placed(body: Body, frame: Frame, dimension: Dimension): Body {
  const { gain, stretch } = frame;
  const back = new Pullback(frame);
  return {
    levelSet: place(body.levelSet, frame),
    floor: body.floor && { box: carryBox(frame, body.floor.box, dimension), rate: (body.floor.rate * gain) / stretch },
    support: (direction, level) => carrySupport(frame, (local) => body.support(local, level / gain), direction),
    region: (level) =>
      mapRegion(body.region(level / gain), {
        label: [...frame.matrix, ...frame.from, ...frame.to].join(),
        stretch,
        surface: (surface) => place(surface, frame),
        near: (near) => (x, y, z, radius, visit) => {
          const p = back.locate(x, y, z);
          near(p[0], p[1], p[2], radius / gain, visit);
        },
      }),
    originAt(x, y, z, step) {
      const p = back.locate(x, y, z);
      return body.originAt(p[0], p[1], p[2], step / gain);
    },
    split: (low, high) => mapSplit(body.split?.(low / gain, high / gain), (term) => placed(term, frame, dimension)),
    kink: body.kink === undefined ? undefined : body.kink * gain,
    opposite: body.opposite && (() => placed(body.opposite!(), frame, dimension)),
    backgrounds: () => body.backgrounds?.().map((mesh) => carryMesh(frame, mesh)) ?? [],
  };
}

function carryMesh(frame: Frame, mesh: Mesh): Mesh {
  const { dimension } = mesh;
  const nodes = new Float64Array(mesh.nodes.length);
  for (let at = 0; at < nodes.length; at += dimension) {
    const node = vectorOf((i) => (i < dimension ? mesh.nodes[at + i] : 0));
    nodes.set(carry(frame, node).slice(0, dimension), at);
  }
  return { ...mesh, nodes };
}
