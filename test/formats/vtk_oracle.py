"""VTK's own view of mesh files, as JSON.

    vtk_oracle.py read FILE...      what VTK finds in each .vtu
    vtk_oracle.py write FOLDER      grids and images made and saved by VTK, and the cells of each grid
"""
import itertools
import json
import sys

import numpy as np
from vtkmodules import vtkCommonDataModel as model
from vtkmodules import vtkIOXML as xml
from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy
from vtkmodules.vtkCommonCore import reference, vtkPoints, vtkStringArray
from vtkmodules.vtkIOLegacy import vtkDataSetWriter

PROBE = [0.13, 0.29, 0.37]
LAGRANGE = {"triangle": 69, "quad": 70, "tet": 71, "hex": 72, "prism": 73}


def cells_of(grid):
    """Where each cell's nodes lie on the unit cell and in space, and where it puts the probe."""
    found = []
    for index in range(grid.GetNumberOfCells()):
        cell = grid.GetCell(index)
        points = vtk_to_numpy(cell.GetPoints().GetData())
        weights = [0.0] * len(points)
        cell.EvaluateLocation(reference(0), PROBE, [0.0] * 3, weights)
        found.append({"local": local_nodes(cell).tolist(), "nodes": points.tolist(), "probe": (weights @ points).tolist()})
    return found


def local_nodes(cell):
    return np.reshape(cell.GetParametricCoords(), (-1, 3))[:, : cell.GetCellDimension()]


def arrays_of(data):
    arrays = [data.GetAbstractArray(i) for i in range(data.GetNumberOfArrays())]
    return {a.GetName(): [a.GetValue(i) for i in range(a.GetNumberOfValues())] for a in arrays}


def read(path):
    reader = xml.vtkXMLUnstructuredGridReader()
    reader.SetFileName(path)
    reader.Update()
    grid = reader.GetOutput()
    return {"cells": cells_of(grid), "data": arrays_of(grid.GetCellData()) | arrays_of(grid.GetFieldData())}


def add_array(data, name, values):
    array = numpy_to_vtk(np.ascontiguousarray(values), deep=True)
    array.SetName(name)
    data.AddArray(array)
    return array


def one_cell(cell_type, count, degrees=None, flat=False):
    """A bent cell, with its nodes where VTK says that they belong, and the field x + 2y."""
    grid, points = model.vtkUnstructuredGrid(), vtkPoints()
    points.SetData(numpy_to_vtk(np.zeros((count, 3)), deep=True))
    grid.SetPoints(points)
    grid.InsertNextCell(cell_type, count, list(range(count)))
    if degrees:
        grid.GetCellData().SetHigherOrderDegrees(add_array(grid.GetCellData(), "HigherOrderDegrees", [degrees]))
    local = local_nodes(grid.GetCell(0))
    x, y, z = np.pad(local, ((0, 0), (0, 3 - local.shape[1]))).T
    bent = [x + 0.05 * np.sin(3 * y + z), y + 0.05 * np.sin(2 * x - z + y), z * (1 + 0.1 * np.cos(x + 2 * y))]
    positions = np.column_stack([x, y, z] if flat else bent)
    points.SetData(numpy_to_vtk(positions, deep=True))
    grid.GetPointData().SetScalars(add_array(grid.GetPointData(), "level set", positions @ [1, 2, 0]))
    return grid


def node_count(kind, p):
    simplex = {"triangle": (p + 1) * (p + 2) // 2, "tet": (p + 1) * (p + 2) * (p + 3) // 6}
    if kind == "prism":
        return simplex["triangle"] * (p + 1)
    return simplex.get(kind) or (p + 1) ** (2 if kind == "quad" else 3)


def save(data, path, **settings):
    writers = {"vtu": xml.vtkXMLUnstructuredGridWriter, "vti": xml.vtkXMLImageDataWriter, "vtk": vtkDataSetWriter}
    writer = writers[path[-3:]]()
    for key, value in settings.items():
        getattr(writer, f"Set{key}")(value)
    writer.SetFileName(path)
    writer.SetInputData(data)
    writer.Write()


def save_every_way(data, stem, extension):
    """Text, inline, and appended raw or base64; plain or zlib; both header sizes and byte orders; legacy."""
    modes = [(0, 0), (1, 0), (2, 0), (2, 1)]
    for (mode, encode), zlib, header, order in itertools.product(modes, (0, 1), (32, 64), (0, 1)):
        settings = {"DataMode": mode, "EncodeAppendedData": encode, "CompressorType": zlib, "BlockSize": 256}
        save(data, f"{stem}-{mode}{encode}{zlib}{header}{order}.{extension}", HeaderType=header, ByteOrder=order, **settings)
    for file_type, version in itertools.product((1, 2), (42, 51)):
        save(data, f"{stem}-{file_type}{version}.vtk", FileType=file_type, FileVersion=version)


def write(folder):
    grids = {}
    for (kind, cell_type), order in itertools.product(LAGRANGE.items(), range(1, 9)):
        grids[f"lagrange-{kind}-{order}"] = one_cell(cell_type, node_count(kind, order))
        if order in (2, 5):
            grids[f"bezier-{kind}-{order}"] = one_cell(cell_type + 7, node_count(kind, order))
    for cell_type, count in {5: 3, 9: 4, 10: 4, 12: 8, 13: 6, 22: 6, 23: 8, 24: 10, 25: 20, 26: 15, 28: 9, 29: 27, 31: 12, 32: 18}.items():
        grids[f"type-{cell_type}"] = one_cell(cell_type, count)
    grids |= {"pixel": one_cell(8, 4, flat=True), "voxel": one_cell(11, 8, flat=True)}
    grids |= {"uneven-quad": one_cell(70, 15, [2, 4, 0]), "uneven-hex": one_cell(72, 60, [4, 2, 3])}
    grids |= {"uneven-prism-tall": one_cell(73, 50, [3, 3, 4]), "uneven-prism-flat": one_cell(73, 45, [4, 4, 2])}
    for name, grid in grids.items():
        save(grid, f"{folder}/{name}.vtu")

    grid = one_cell(72, 64)
    add_array(grid.GetPointData(), "flow", np.ones((64, 3), np.float32)).SetComponentName(1, "across")
    add_array(grid.GetCellData(), "material", np.array([5], np.uint16))
    note = vtkStringArray()
    note.SetName("note")
    note.InsertNextValue("two words")
    grid.GetFieldData().AddArray(note)
    save_every_way(grid, f"{folder}/encoded", "vtu")
    save(grid, f"{folder}/lz4.vtu", CompressorType=2)

    image = model.vtkImageData()
    image.SetExtent(2, 6, 0, 3, -1, 1)
    image.SetOrigin(1, 2, 3)
    image.SetSpacing(0.5, 0.25, 2)
    positions = np.array([image.GetPoint(i) for i in range(image.GetNumberOfPoints())])
    add_array(image.GetPointData(), "level set", (positions @ [1, 2, 4]).astype(np.float32))
    image.GetCellData().SetScalars(add_array(image.GetCellData(), "index", np.arange(24, dtype=np.uint8)))
    save_every_way(image, f"{folder}/image", "vti")
    return {name: cells_of(grid) for name, grid in (grids | {"encoded": grid}).items()}


print(json.dumps([read(path) for path in sys.argv[2:]] if sys.argv[1] == "read" else write(sys.argv[2])))
