"""How soon a designer sees an answer, in OpenSees analyses: ``python -m benchmarks.slider [--cpu]``."""

import argparse
import time
from collections.abc import Callable
from pathlib import Path

from benchmarks.checked import cpu_seconds, race
from benchmarks.peer import opensees_analysis
from compas_gridshell import Design, preview, solve
from compas_gridshell.commands.console import table

_ROOT = Path(__file__).parent.parent


class _Estimated(Exception):
    """Ends a solve at its first estimate."""


def until_estimate(design: Design) -> None:
    def watch(message: str, _: float | None) -> None:
        if message.startswith("Estimate"):
            raise _Estimated

    try:
        solve(design, progress=watch)
    except _Estimated:
        return


def rows() -> dict[str, tuple[Design, Callable[[], object]]]:
    tutorial = Design.from_file(_ROOT / "examples" / "tutorial.toml")
    assert tutorial.checks
    weather = tutorial.checks.model_dump(include={"snow_drift", "wind", "temperature"})
    snowier = tutorial.updated({"checks.snow": 1.05 * tutorial.checks.snow})
    higher = tutorial.updated({"surface.rise": 1.05 * tutorial.to_data()["surface"]["rise"]})
    plain = {"surface.pattern": "quads", "surface.form": "funicular", "surface.bay": 2000, "section.shape": "CHS"}
    quads = tutorial.updated(plain | {"joints": {"stiffness": 10}, "glazing": None})
    flats = Design.from_file(_ROOT / "tests" / "cases" / "slender-flats" / "design.toml")
    flats = flats.updated({f"checks.{key}": value for key, value in weather.items()})
    return {
        "The tutorial's roof, sized and checked": (tutorial, lambda: solve(tutorial)),
        "With 5 % more snow": (snowier, lambda: solve(snowier)),
        "With 5 % more rise": (higher, lambda: solve(higher)),
        "In quads and pipes, with plain springs for joints": (quads, lambda: solve(quads)),
        "Its first estimate": (tutorial, lambda: until_estimate(tutorial)),
        "A dome of flats and cables, checked under the same weather": (flats, lambda: solve(flats)),
    }


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cpu", action="store_true", help="count CPU time, for a busy machine; not on Windows")
    clock, lines = cpu_seconds if parser.parse_args().cpu else time.perf_counter, [["", "Time", "Analyses"]]
    for title, (design, work) in rows().items():
        seconds, unit = race(work, opensees_analysis(preview(design)), clock)
        lines.append([title, f"{seconds:.2g} s", f"{seconds / unit:,.0f}"])
    print(table(lines))
