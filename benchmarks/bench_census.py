"""The census of order 7 as a whole command: counting on one core and on two, and writing every system."""

import os
import tempfile
from pathlib import Path

import duckdb
from harness import SIGDB, Process, medians, report


def main():
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["NUMBA_CACHE_DIR"] = str(Path(scratch, "numba"))
        folder = Path(scratch, "systems")

        def census(*words):
            return Process(SIGDB, "census", *words, "--work-dir", Path(scratch, "work"), "--format", "json")

        [cold], [warm] = medians(census(5), repeat=1), medians(census(5), repeat=3)
        report("`census 5`, first run, which compiles the kernel", f"{cold:.1f} s", f"later runs: {warm:.1f} s")

        one, two = census(7, "--workers", 1), census(7, "--workers", 2)
        alone, together = medians(one, two, repeat=3)
        measured = f"{together:.1f} s, {two.peak_gb:.2f} GB"
        baseline = f"one worker: {alone:.1f} s, {one.peak_gb:.2f} GB"
        report("`census 7`, two workers", measured, baseline, "90 s, 2 GB", together <= 90 and two.peak_gb < 2)
        gain = alone / together
        report("`census 7`, two workers against one", f"{gain:.2f} times as fast", "", "1.7 times", gain >= 1.7)

        write = census(7, "--workers", 2, "--systems", folder)
        [seconds] = medians(write, repeat=1)
        measured = f"{seconds:.0f} s, {write.peak_gb:.2f} GB"
        report("`census 7 --systems`, two workers", measured, f"counting: {together:.1f} s", "15 min", seconds <= 900)

        files = duckdb.read_parquet(str(folder / "*.parquet"))
        [(systems,)] = files.count("*").fetchall()
        size = sum(path.stat().st_size for path in folder.iterdir())
        measured = f"{size / systems:.2f} bytes a system, {size / 1e9:.2f} GB"
        report(f"Data set of {systems:,} systems", measured, "bare truth table: 16", "8 bytes", size <= 8 * systems)
        [seconds] = medians(lambda: files.aggregate("signature_key, count(*)").fetchall(), repeat=3)
        report("DuckDB counts that data set by signature", f"{seconds:.1f} s")


if __name__ == "__main__":
    main()
