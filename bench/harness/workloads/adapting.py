"""Building, refining and coarsening on one thread, through the C ABI."""

from collections.abc import Iterator

from ..figures import Figure, at_least, memory, speed
from ..inputs import as_grid, public_mesh, sphere_file, sphere_rounds, uniform_rounds
from ..runner import Argument, Contender, Runner, driver, once, peer


def ours(workload: str, rounds: int, *options: Argument) -> Contender:
    return driver("bisectra-driver", workload, "--rounds", rounds, *options)


def alberta(dimension: int, workload: str, rounds: int, *options: Argument) -> Contender:
    return driver(f"alberta-{dimension}d", workload, "--rounds", rounds, *options)


def against_alberta(
    runner: Runner, name: str, dimension: int, rounds: int, factor: float
) -> Iterator[Figure]:
    warm, cold, theirs = runner.race(
        ours(name, rounds), ours(name, rounds, "--cold"), alberta(dimension, name, rounds)
    )
    yield speed(f"`{name}`, warm arena", warm, "ALBERTA", theirs, at_least(factor))
    yield speed(f"`{name}`, cold arena", cold, "ALBERTA", theirs)
    yield memory(f"`{name}`, peak memory", cold, "ALBERTA", theirs)


def sphere(runner: Runner) -> Iterator[Figure]:
    """Refines the tetrahedra that a sphere cuts, against ALBERTA."""
    return against_alberta(runner, "sphere", 3, sphere_rounds(runner), 20)


def uniform(runner: Runner) -> Iterator[Figure]:
    """Refines every tetrahedron, against ALBERTA."""
    return against_alberta(runner, "uniform", 3, uniform_rounds(runner), 30)


def circle(runner: Runner) -> Iterator[Figure]:
    """Refines the triangles that a circle cuts, against ALBERTA."""
    return against_alberta(runner, "circle", 2, runner.size(full=28, quick=16), 25)


def coarsen(runner: Runner) -> Iterator[Figure]:
    """Takes `sphere` back to its first 384 cells, against ALBERTA."""
    rounds = sphere_rounds(runner)
    mine, theirs = runner.race(ours("coarsen", rounds), alberta(3, "coarsen", rounds))
    yield speed("`coarsen`", mine, "ALBERTA", theirs, at_least(20))


def one_cell(runner: Runner) -> Iterator[Figure]:
    """Refines one cell of a million, against ALBERTA."""
    rounds = runner.size(full=17, quick=10)
    mine, theirs = runner.race(ours("one-cell", rounds), alberta(3, "one-cell", rounds))
    yield Figure(
        "`one-cell`",
        mine.cells,
        "calls/s",
        1 / mine.seconds,
        "ALBERTA",
        1 / theirs.seconds,
        at_least(5000),
    )


def mfem(runner: Runner) -> Iterator[Figure]:
    """`sphere` against MFEM."""
    rounds = sphere_rounds(runner)
    mine, theirs = runner.race(ours("sphere", rounds), once(peer("mfem_sphere", rounds)))
    yield speed("`sphere`, warm arena", mine, "MFEM (once)", theirs)


def unstructured(runner: Runner) -> Iterator[Figure]:
    """Refines two thirds of a real Gmsh mesh, against our own `sphere`."""
    grid = as_grid(runner, public_mesh("tet/gridap_demo.msh"))
    real = ours("unstructured", runner.size(full=4, quick=1), "--grid", grid)
    mine, structured = runner.race(real, ours("sphere", sphere_rounds(runner)), same_cells=False)
    yield speed("`unstructured`, warm arena", mine, "our `sphere`", structured, at_least(0.5))


def build(runner: Runner) -> Iterator[Figure]:
    """Builds a mesh from the arrays that `sphere` ends with, against ALBERTA."""
    grid = ["--grid", str(as_grid(runner, sphere_file(runner)))]
    warm, cold, theirs = runner.race(
        ours("build", 0, *grid),
        ours("build", 0, *grid, "--cold"),
        once(alberta(3, "build", 0, *grid)),
    )
    yield speed("`build`, warm arena", warm, "ALBERTA (once)", theirs)
    yield speed("`build`, cold arena", cold, "ALBERTA (once)", theirs)


def ceiling(runner: Runner) -> Iterator[Figure]:
    """`sphere` against one copy of as many bytes as it ends with."""
    warm = ours("sphere", sphere_rounds(runner))
    mine, copy = runner.race(warm, driver("copy", warm().cells, 52))
    yield speed("`sphere`, warm arena", mine, "`memcpy` of 52 bytes a cell", copy)
