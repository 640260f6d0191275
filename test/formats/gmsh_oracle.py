"""Gmsh's own view of mesh files, as JSON.

    gmsh_oracle.py read FILE...      what Gmsh finds in each file
    gmsh_oracle.py write FOLDER      meshes made and saved by Gmsh, and what is in each
"""
import itertools
import json
import sys

import gmsh
import numpy as np

KINDS = {"triangle": (2, False), "quad": (2, True), "tet": (3, False), "hex": (3, True), "prism": (3, False)}


def bend(x, y, z):
    """Quadratic, so that elements of order 2 and up hold it exactly, with or without inner nodes."""
    return [x + 0.1 * y * y + 0.05 * x * y, y + 0.08 * x * x - 0.04 * x * z, z * (1 + 0.07 * x + 0.03 * z)]


def blocks(dimension):
    """The elements by entity and type: where their nodes lie on the unit cell, and in space."""
    tags, flat, _ = gmsh.model.mesh.getNodes()
    position = dict(zip(tags, np.reshape(flat, (-1, 3)).tolist()))
    found = []
    for _, entity in gmsh.model.getEntities(dimension):
        groups = gmsh.model.getPhysicalGroupsForEntity(dimension, entity)
        for kind, labels, nodes in zip(*gmsh.model.mesh.getElements(dimension, entity)):
            name, _, _, count, local, corners = gmsh.model.mesh.getElementProperties(kind)
            local = np.reshape(local, (count, -1))
            # Gmsh's segments run from -1 to 1.
            centred = slice({"Tri": 2, "Tet": 3, "Pri": 2}.get(name[:3], 0), None)
            local[:, centred] = (local[:, centred] + 1) / 2
            found.append({
                "corners": corners,
                "groups": [[int(tag), gmsh.model.getPhysicalName(dimension, tag)] for tag in groups],
                "labels": [int(label) for label in labels],
                "local": local.tolist(),
                "elements": [[position[node] for node in row] for row in np.reshape(nodes, (-1, count))],
            })
    return sorted(found, key=lambda block: block["labels"][0])


def links():
    """For each entity that is a copy of another: its groups, its map, and where its nodes and their masters are."""
    found = []
    for entity in gmsh.model.getEntities():
        _, nodes, masters, affine = gmsh.model.mesh.getPeriodicNodes(*entity)
        if len(nodes):
            found.append({
                "groups": [gmsh.model.getPhysicalName(entity[0], tag) for tag in gmsh.model.getPhysicalGroupsForEntity(*entity)],
                "affine": list(affine),
                "pairs": [[gmsh.model.mesh.getNode(node)[0].tolist() for node in pair] for pair in zip(nodes, masters)],
            })
    return found


def read(path):
    gmsh.clear()
    # The file must open as it would in a user's script, which stops at the first error.
    gmsh.option.setNumber("General.AbortOnError", 2)
    gmsh.open(path)
    gmsh.option.setNumber("General.AbortOnError", 0)
    dimension = gmsh.model.getDimension()
    orders = None
    for view in gmsh.view.getTags():
        _, labels, values, _, _ = gmsh.view.getModelData(view, 0)
        orders = {int(label): value[0] for label, value in zip(labels, values)}
    return {"cells": blocks(dimension), "faces": blocks(dimension - 1), "orders": orders, "links": links()}


def box(kind, order, incomplete=False, points=2):
    """The unit square or cube, bent; its side x = 0 is the group "côté gauche"."""
    dimension, recombine = KINDS[kind]
    gmsh.clear()
    geo = gmsh.model.geo
    last, sides = [(0, geo.addPoint(0, 0, 0))], []
    for step in np.eye(3)[:dimension]:
        sides = geo.extrude(last, *step, [points - 1], recombine=recombine or (kind == "prism" and step[2] == 1))
        last = [sides[1]]
    geo.synchronize()
    left = gmsh.model.getEntitiesInBoundingBox(-0.1, -0.1, -0.1, 0.1, 1.1, 1.1, dimension - 1)
    gmsh.model.setPhysicalName(dimension, gmsh.model.addPhysicalGroup(dimension, [last[0][1]], 12), "body")
    gmsh.model.setPhysicalName(dimension - 1, gmsh.model.addPhysicalGroup(dimension - 1, [left[0][1]], 40), "côté gauche")
    gmsh.option.setNumber("Mesh.SecondOrderIncomplete", incomplete)
    gmsh.model.mesh.generate(dimension)
    gmsh.model.mesh.setOrder(order)
    tags, flat, _ = gmsh.model.mesh.getNodes()
    for tag, point in zip(tags, np.reshape(flat, (-1, 3))):
        gmsh.model.mesh.setNode(tag, bend(*point), [])
    return dimension


def save(path, version=4.1, binary=0):
    gmsh.option.setNumber("Mesh.MshFileVersion", version)
    gmsh.option.setNumber("Mesh.Binary", binary)
    gmsh.write(path)


def save_fields(path, dimension):
    """The field x + 2y at nodes and at the nodes of each element, and each element's index."""
    tags, flat, _ = gmsh.model.mesh.getNodes()
    value = dict(zip(tags, np.reshape(flat, (-1, 3)) @ [1, 2, 0]))
    _, (labels,), (nodes,) = gmsh.model.mesh.getElements(dimension)
    rows = np.reshape(nodes, (len(labels), -1))
    gmsh.option.setNumber("PostProcessing.SaveMesh", 0)
    for name, kind, keys, data in [
        ("at nodes", "NodeData", tags, [[value[tag]] for tag in tags]),
        ("vector", "NodeData", tags, [[0, 1, 2] for _ in tags]),
        ("index", "ElementData", labels, [[i] for i in range(len(labels))]),
        ("broken up", "ElementNodeData", labels, [[value[node] for node in row] for row in rows]),
    ]:
        view = gmsh.view.add(name)
        gmsh.view.addModelData(view, 0, "", kind, keys, data, numComponents=3 if name == "vector" else 1)
        gmsh.view.write(view, path, append=True)


def periodic_cube(affine):
    """The side x = 1 of the unit cube is the copy of x = 0 or, for a rotation, of y = 1."""
    gmsh.clear()
    gmsh.model.occ.addBox(0, 0, 0, 1, 1, 1)
    gmsh.model.occ.synchronize()
    gmsh.model.mesh.setPeriodic(2, [2], [1 if affine[0] == 1 else 4], affine + [0, 0, 1, 0, 0, 0, 0, 1])
    gmsh.model.mesh.setSize(gmsh.model.getEntities(0), 0.5)
    gmsh.model.mesh.generate(3)


def write(folder):
    encodings = list(itertools.product((2.2, 4.1), (0, 1)))
    made = {}
    for kind, order, incomplete in itertools.product(KINDS, range(1, 9), (False, True)):
        if incomplete and order not in (2, 3, 6):
            continue
        name = f"{kind}-{order}{'-incomplete' * incomplete}.msh"
        dimension = box(kind, order, incomplete)
        save(f"{folder}/{name}", *encodings[(order + incomplete) % 4])
        made[name] = blocks(dimension)
    for kind, (version, binary) in zip(KINDS, encodings):
        dimension = box(kind, 3, points=3)
        save(f"{folder}/{kind}-fields.msh", version, binary)
        save_fields(f"{folder}/{kind}-fields.msh", dimension)
    for version, binary in encodings:
        box("triangle", 2, points=5)
        gmsh.model.addPhysicalGroup(2, [gmsh.model.getEntities(2)[0][1]], 13)
        gmsh.model.mesh.partition(3)
        save(f"{folder}/partitioned-{version}-{binary}.msh", version, binary)
        box("triangle", 1, points=5)
        gmsh.model.removePhysicalGroups()
        gmsh.model.mesh.partition(3)
        save(f"{folder}/ungrouped-{version}-{binary}.msh", version, binary)
        for name, affine in {"shifted": [1, 0, 0, 1, 0, 1, 0, 0], "turned": [0, 1, 0, 0, -1, 0, 0, 1]}.items():
            periodic_cube(affine)
            save(f"{folder}/{name}-{version}-{binary}.msh", version, binary)
    return made


gmsh.initialize(readConfigFiles=False)
gmsh.option.setNumber("General.Terminal", 0)
# Gmsh logs an error when it first meets a prism above order 2, and then handles it well.
gmsh.option.setNumber("General.AbortOnError", 0)
# Otherwise it passes over the periodic pairs of format 2.2.
gmsh.option.setNumber("Mesh.IgnorePeriodicity", 0)
print(json.dumps([read(path) for path in sys.argv[2:]] if sys.argv[1] == "read" else write(sys.argv[2])))
