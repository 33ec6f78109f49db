"""The whole signature of square grids between opposite corners, links failing, from a scrambled edge list.

Every contender runs as a process of its own. The baselines get the links row by row, which is the order that suits
them. Graphillion is timed only if it is installed.
"""

import importlib.util
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from harness import SIGDB, Process, medians, report
from network_baselines import grid_links, plain_sweep

BASELINES = Path(__file__).with_name("network_baselines.py")
TARGET_SECONDS = {8: 3, 9: 25}
GRAPHILLION_SECONDS = 30


def write_grid(folder, side):
    """An edge list whose names and order say nothing of the grid, except that the corners are s and t."""
    rng = random.Random(side)
    names = ["s", *(f"v{number}" for number in rng.sample(range(1000), side * side - 2)), "t"]
    rows = [f"{names[a]},{names[b]}" for a, b in grid_links(side)]
    path = Path(folder, f"grid{side}.csv")
    path.write_text("\n".join(["source,target", *rng.sample(rows, len(rows))]))
    return path


def check_agreement(folder):
    import sigdb

    assert list(sigdb.system([write_grid(folder, 6)]).path_counts) == plain_sweep(6)


def graphillion_time(side):
    if importlib.util.find_spec("graphillion") is None:
        return "not installed"
    start = time.perf_counter()
    try:
        command = [sys.executable, BASELINES, "graphillion", str(side)]
        subprocess.run(command, check=True, capture_output=True, timeout=GRAPHILLION_SECONDS)
    except subprocess.TimeoutExpired:
        return f"over {GRAPHILLION_SECONDS} s"
    return f"{time.perf_counter() - start:.1f} s"


def refusal(folder, side):
    command = Process(SIGDB, "signature", write_grid(folder, side))
    start = time.perf_counter()
    try:
        command()
    except subprocess.CalledProcessError as error:
        seconds = time.perf_counter() - start
        report(f"{side}×{side} grid, refused", f"{seconds:.1f} s", "", "60 s", error.returncode == 2 and seconds <= 60)
    else:
        raise AssertionError(f"the {side}×{side} grid is within the limits now; choose a larger one")


def main():
    with tempfile.TemporaryDirectory() as folder:
        check_agreement(folder)
        for side, target in TARGET_SECONDS.items():
            ours = Process(SIGDB, "signature", write_grid(folder, side), "--format", "json")
            seconds, plain = medians(ours, Process(sys.executable, BASELINES, "plain", side), repeat=3)
            baseline = f"plain Python sweep {plain:.1f} s"
            if side == min(TARGET_SECONDS):
                baseline += f"; Graphillion {graphillion_time(side)}"
            measured = f"{seconds:.2f} s, {ours.peak_gb:.2f} GB"
            report(f"{side}×{side} grid, signature", measured, baseline, f"{target} s", seconds <= target)
        refusal(folder, 20)


if __name__ == "__main__":
    main()
