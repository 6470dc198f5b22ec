"""Periodic models in Gmsh itself, for gmsh_models.rs.

`gmsh_models.py write FOLDER` saves each model in both orders and both versions.
`gmsh_models.py check FILE...` fails if Gmsh moves a node as it opens a file, or lacks a pair.
"""

import itertools
import re
import sys

import gmsh
import meshio
import numpy as np

model, mesh = gmsh.model, gmsh.model.mesh


def side(dimension, axis, place):
    low, high = np.full(3, -9.0), np.full(3, 9.0)
    low[axis], high[axis] = place - 1e-3, place + 1e-3
    found = model.getEntitiesInBoundingBox(*low, *high, dimension - 1)
    return [entity for _, entity in found]


def build(dimension, name):
    """Two boxes side by side along x. Gmsh saves only what is in a group."""
    for x in (0, 1):
        if dimension == 3:
            model.occ.addBox(x, 0, 0, 1, 1, 1)
        else:
            model.occ.addRectangle(x, 0, 0, 1, 1)
    model.occ.removeAllDuplicates()
    model.occ.synchronize()
    for axis in {"ends": [0], "half": [1]}.get(name, range(dimension)):
        shift = np.eye(4)
        shift[axis, 3] = 2 if axis == 0 else 1
        copies, masters = (side(dimension, axis, at) for at in (shift[axis, 3], 0))
        mesh.setPeriodic(dimension - 1, copies, masters, shift.ravel())
    model.addPhysicalGroup(dimension, [1] if name == "half" else [1, 2])
    if name in ("ends", "all"):
        for lower in range(dimension - 1, -1, -1):
            entities = [entity for _, entity in model.getEntities(lower)]
            model.addPhysicalGroup(
                lower, entities if lower == dimension - 1 else entities[:1]
            )


def write(folder):
    gmsh.option.setNumber("Mesh.MeshSizeMin", 0.5)
    names = ("ends", "all", "bare", "half")
    for dimension, name, order in itertools.product((2, 3), names, (1, 2)):
        gmsh.clear()
        build(dimension, name)
        mesh.generate(dimension)
        mesh.setOrder(order)
        for version in (2.2, 4.1):
            gmsh.option.setNumber("Mesh.MshFileVersion", version)
            gmsh.write(f"{folder}/{name}-{dimension}-{order}-{version}.msh")


def check(path):
    gmsh.clear()
    gmsh.open(path)
    written = meshio.gmsh.read(path)
    ids, points, _ = mesh.getNodes()
    assert len(ids) == len(written.points), path
    assert np.abs(points.reshape(-1, 3) - written.points[ids - 1]).max() < 1e-12, path
    # MSH 2.2 has links only for the sides that are saved.
    assert written.gmsh_periodic or re.search("(bare|half).*2.2.msh", path), path
    for dimension, (entity, master), _, pairs in written.gmsh_periodic or []:
        found, copies, originals, _ = mesh.getPeriodicNodes(dimension, entity)
        assert found == master, path
        assert set(zip(copies - 1, originals - 1)) >= set(map(tuple, pairs)), path


gmsh.initialize()
gmsh.option.setNumber("General.Verbosity", 1)
for argument in sys.argv[2:]:
    {"write": write, "check": check}[sys.argv[1]](argument)
