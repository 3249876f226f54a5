"""How time and memory grow at ten times the members: ``python -m benchmarks.scaling [CHECKOUT ...]``.

It measures this checkout, and any others that are given, such as one of a release. Each solve has a process of its own.
"""

import json
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil

from compas_gridshell.commands.console import table

_SOLVE = """
import json, sys, time
import compas_gridshell.sizing.safe
from compas_gridshell import solve
design = json.loads(sys.argv[1])
solve(design | {"grid": {"divisions": [5, 6]}})
print(flush=True)
start = time.perf_counter()
solve(design)
print(time.perf_counter() - start)
"""
_GRIDS = [14, 16], [44, 50]  # of 478 and 4,494 members
_SHELL = {"transform": {"tau": [0.1, 0.2, 0.3]}, "checks": {}}
DESIGNS: dict[str, dict[str, Any]] = {
    "Default checks": _SHELL,
    "Safe sizing": _SHELL | {"sizing": {"method": "safe", "bounds": [15, 200]}},
}


def measure(checkout: Path, design: dict[str, Any]) -> tuple[float, float]:
    """The seconds of one solve, and the peak of its process's memory in MB."""
    with psutil.Popen(
        [sys.executable, "-c", _SOLVE, json.dumps(design)], cwd=checkout, stdout=subprocess.PIPE
    ) as child:
        child.stdout.readline()
        peak = 0
        with suppress(psutil.NoSuchProcess):
            while child.poll() is None:
                peak = max(peak, child.memory_info().rss)
                time.sleep(0.01)
        return float(child.stdout.read()), peak / 1e6


if __name__ == "__main__":
    rows = [["", "Checkout", "Seconds", "Growth", "MB", "Growth"]]
    for title, design in DESIGNS.items():
        for checkout in (Path(__file__).parents[1], *map(Path, sys.argv[1:])):
            (short, small), (long, large) = (measure(checkout, design | {"grid": {"divisions": it}}) for it in _GRIDS)
            times, sizes = f"{short:.2g} to {long:.3g}", f"{small:.0f} to {large:.0f}"
            rows.append([title, checkout.name, times, f"{long / short:.1f}", sizes, f"{large / small:.1f}"])
    print(table(rows))
