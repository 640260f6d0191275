"""Solves -div grad u = 2d in the unit ball with DOLFINx, and prints the L2 distance from u = 1 - r^2 and the nodes."""
import sys

import gmsh
import ufl
from mpi4py import MPI
from dolfinx import fem
from dolfinx.fem.petsc import LinearProblem
from dolfinx.io import gmshio

gmsh.initialize()
gmsh.merge(sys.argv[1])
dimension = gmsh.model.getDimension()
mesh, _, facets = gmshio.model_to_mesh(gmsh.model, MPI.COMM_WORLD, 0, gdim=dimension)

space = fem.FunctionSpace(mesh, ("Lagrange", 2))
trial, test = ufl.TrialFunction(space), ufl.TestFunction(space)
measure = ufl.Measure("dx", mesh, metadata={"quadrature_degree": 5})
on_rim = fem.locate_dofs_topological(space, dimension - 1, facets.indices)
problem = LinearProblem(
    ufl.inner(ufl.grad(trial), ufl.grad(test)) * measure,
    2 * dimension * test * measure,
    [fem.dirichletbc(0.0, on_rim, space)],
    petsc_options={"ksp_type": "cg", "ksp_rtol": 1e-10},
)
point = ufl.SpatialCoordinate(mesh)
error = problem.solve() - (1 - ufl.inner(point, point))
print(fem.assemble_scalar(fem.form(error**2 * measure)) ** 0.5, len(mesh.geometry.x))
