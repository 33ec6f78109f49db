"""Run every `bench_*.py` here, or those named: `python benchmarks/run.py catalog networks`."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from harness import SIGDB


def main():
    folder = Path(__file__).parent
    scripts = [folder / f"bench_{name}.py" for name in sys.argv[1:]] or sorted(folder.glob("bench_*.py"))
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["SIGDB_PATH"] = str(Path(scratch, "sigdb.duckdb"))
        subprocess.run([SIGDB, "build"], check=True, capture_output=True)
        print("| Work | sigdb | Baseline | Target | |\n| --- | --- | --- | --- | --- |", flush=True)
        for script in scripts:
            subprocess.run([sys.executable, script], check=True)


if __name__ == "__main__":
    main()
