"""The files that workloads start from. Each is made once in a run."""

import functools
import itertools
import os
from pathlib import Path

from .runner import ROOT, Argument, BenchError, Runner, Skipped, command_line, script


def public_mesh(name: str) -> Path:
    """A file of the public collection, which is kept beside the repository."""
    path = ROOT.parent / "shared" / "meshes" / name
    if not path.exists():
        kind = BenchError if os.environ.get("CI") else Skipped
        raise kind(f"../shared/meshes/{name} is absent")
    return path


def sphere_rounds(runner: Runner) -> int:
    return runner.size(full=19, quick=11)


def uniform_rounds(runner: Runner) -> int:
    return runner.size(full=13, quick=7)


def refine_sphere(runner: Runner) -> list[Argument]:
    """The arguments that make `bisectra` run the `sphere` workload."""
    return [
        "refine",
        kuhn_cube(runner),
        "--sphere",
        "0.5,0.5,0.5,0.3",
        "--rounds",
        sphere_rounds(runner),
    ]


@functools.cache
def kuhn_cube(runner: Runner) -> Path:
    """The unit cube as 4×4×4 boxes of six tetrahedra with tag 1, in Medit's format."""
    side = 4
    points = list(itertools.product(range(side + 1), repeat=3))
    strides = [(side + 1) ** axis for axis in range(3)]
    cells = [
        itertools.accumulate(legs, initial=first)
        for first, point in enumerate(points, start=1)
        if max(point) < side
        for legs in itertools.permutations(strides)
    ]
    lines = ["MeshVersionFormatted 2", "Dimension 3", "Vertices", str(len(points))]
    lines += [f"{x / side} {y / side} {z / side} 0" for x, y, z in points]
    lines += ["Tetrahedra", str(len(cells))]
    lines += [f"{' '.join(map(str, cell))} 1" for cell in cells]
    path = runner.scratch / "cube.mesh"
    path.write_text("\n".join([*lines, "End", ""]))
    return path


@functools.cache
def sphere_file(runner: Runner) -> Path:
    """The result of `sphere` in binary Gmsh 4.1."""
    path = runner.scratch / "sphere.msh"
    command_line(*refine_sphere(runner), "-o", path, "--binary")
    return path


def uniform_file(runner: Runner, flags: list[str]) -> Path:
    """The result of `uniform` in Gmsh 4.1."""
    path, rounds = runner.scratch / "uniform.msh", uniform_rounds(runner)
    command_line("refine", kuhn_cube(runner), "--all", "--rounds", rounds, "-o", path, *flags)
    return path


def as_grid(runner: Runner, mesh: Path) -> Path:
    """The tetrahedra of a Gmsh file, for the drivers' `--grid`."""
    path = runner.scratch / f"{mesh.stem}.grid"
    script("meshio_grid", mesh, path)
    return path
