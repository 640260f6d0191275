"""Usage: gmsh_everyday.py CASE FILE

Meshes one of the everyday cases at order 2, with sizes that give about as many elements as ours, and prints how many.
"""
import os
import sys

import gmsh

occ = gmsh.model.occ


def solids(*tags):
    return [(3, tag) for tag in tags]


def drilled_plate():
    occ.cut([(2, occ.addRectangle(0, 0, 0, 80, 50))], [(2, occ.addDisk(x, 25, 0, 6, 6)) for x in (10, 30, 50, 70)])
    return 0.25


def bored_die():
    die, _ = occ.intersect(solids(occ.addBox(-0.35, -0.35, -0.35, 0.7, 0.7, 0.7)), solids(occ.addSphere(0, 0, 0, 0.45)))
    occ.cut(die, solids(occ.addCylinder(0, 0, -1, 0, 0, 2, 0.16)))
    return 0.031


def fine_tee():
    occ.fuse(solids(occ.addCylinder(-200, 0, 0, 400, 0, 0, 50)), solids(occ.addCylinder(0, 0, 0, 0, 0, 200, 50)))
    return 7.7


def thin_pipe():
    occ.cut(*(solids(occ.addCylinder(0, 0, 0, 0, 0, 300, radius)) for radius in (50, 47)))
    return 5.85


def heat_sink():
    occ.fuse(solids(occ.addBox(0, 0, 0, 56, 60, 5)), solids(*(occ.addBox(x, 0, 5, 1, 60, 30) for x in range(0, 60, 5))))
    return 2.1


def block():
    occ.cut(solids(occ.addBox(0, 0, 0, 1, 1, 1)), solids(occ.addSphere(0.5, 0.5, 0.5, 0.3)))
    return 0.027


if __name__ == "__main__":
    gmsh.initialize(readConfigFiles=False)
    gmsh.option.setNumber("General.Terminal", 0)
    gmsh.option.setNumber("General.NumThreads", os.cpu_count())
    size = globals()[sys.argv[1].replace(" ", "_")]()
    occ.synchronize()
    for name, value in {"MeshSizeMax": size, "ElementOrder": 2, "HighOrderOptimize": 1}.items():
        gmsh.option.setNumber(f"Mesh.{name}", value)
    dimension = gmsh.model.getDimension()
    gmsh.model.mesh.generate(dimension)
    gmsh.write(sys.argv[2])
    print(sum(len(tags) for tags in gmsh.model.mesh.getElements(dimension)[1]))
