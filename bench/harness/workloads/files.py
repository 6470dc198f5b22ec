"""Reading and writing large files."""

from collections.abc import Iterator

from ..figures import Figure, Sample, at_least, speed
from ..inputs import uniform_file
from ..runner import Runner, built, command_line, execute, once, peer


def gmsh(runner: Runner) -> Iterator[Figure]:
    """Reads and writes the result of `uniform` in Gmsh 4.1, against meshio."""
    yield round_trip(runner, "ASCII", factor=3)
    yield round_trip(runner, "binary", factor=1)


def round_trip(runner: Runner, encoding: str, factor: float) -> Figure:
    binary = encoding == "binary"
    flags = ["--binary"] if binary else []
    source, copy = uniform_file(runner, flags), runner.scratch / "copy.msh"

    # Replacing a large file can cost more than writing one, so each run starts without it.
    def convert() -> Sample:
        copy.unlink(missing_ok=True)
        # With `--json`, `convert` would also build and check the mesh, which meshio does not.
        run = execute(built("bisectra"), "convert", source, "-o", copy, *flags)
        return Sample(command_line("info", copy).json["cells"], run.wall_seconds, run.peak_bytes)

    def meshio() -> Sample:
        copy.unlink(missing_ok=True)
        return peer("meshio_copy", source, copy, encoding)()

    mine, theirs = runner.race(convert, meshio if binary else once(meshio))
    against = "meshio" if binary else "meshio (once)"
    return speed(f"Gmsh {encoding}, read and write", mine, against, theirs, at_least(factor))
