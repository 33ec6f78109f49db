"""The service under load on loopback, beside an empty FastAPI route. It needs `wrk`."""

import json
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from random import Random

from harness import SIGDB, report

import sigdb

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from serving import running, serving

CONNECTIONS = 16
SECONDS = int(sys.argv[1]) if sys.argv[1:] else 20
RELATIONS = ("st", "hr", "rhr", "lr")

EMPTY_SERVER = """
import socket, sys, fastapi, uvicorn
app = fastapi.FastAPI()
@app.get("/")
async def empty():
    return fastapi.Response()
listener = socket.socket(proto=socket.IPPROTO_TCP)
listener.bind(("127.0.0.1", 0))
listener.listen()
print("http://%s:%d" % listener.getsockname(), file=sys.stderr, flush=True)
uvicorn.Server(uvicorn.Config(app, http="h11", log_level="warning")).run([listener])
"""

WRK_SCRIPT = """
local paths, sent = {}, 0
for line in io.lines("paths.txt") do paths[#paths + 1] = line end
function request()
  sent = sent + 1
  return wrk.format("GET", paths[sent % #paths + 1])
end
function done(summary, latency)
  local e = summary.errors
  print(string.format('{"requests": %d, "rate": %f, "p95": %f, "failed": %d}', summary.requests,
    summary.requests / summary.duration * 1e6, latency:percentile(95) / 1e3,
    e.connect + e.read + e.write + e.status + e.timeout))
end
"""


def load(server, paths):
    """Ask for the paths in a shuffled order, over and over."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "paths.txt").write_text("\n".join(Random(0).sample(paths, len(paths))))
        Path(folder, "load.lua").write_text(WRK_SCRIPT)
        command = ["wrk", "-t1", f"-c{CONNECTIONS}", f"-d{SECONDS}s", "--timeout=30s", "-sload.lua", server.url]
        output = subprocess.run(command, cwd=folder, check=True, capture_output=True, text=True).stdout
    return json.loads(output.splitlines()[-1])


def settle(server):
    """Wait until the server has loaded the catalogue, or finished whatever else it does."""
    while server.process.cpu_percent(0.5) > 5:
        pass


def footprint(server):
    settle(server)
    return server.process.memory_info().rss / 1e6, server.process.num_fds(), server.process.num_threads()


def measure_lookups(server, labels, empty_rate):
    # Replies are remembered by their address, so an address that ends in more &s is a new one.
    fresh = [f"/api/systems/{label}?{'&' * repeat}" for label in labels for repeat in range(1, 21)]
    for work, paths in (("all labels in turn", [f"/api/systems/{label}" for label in labels]), ("none cached", fresh)):
        result = load(server, paths)
        share = result["rate"] / empty_rate
        measured = f"{result['rate']:,.0f} a second ({share:.0%}), {result['failed']} failed"
        met = share >= 1 / 3 and not result["failed"]
        report(f"HTTP look-ups, {work}", measured, f"empty route: {empty_rate:,.0f} a second", "a third", met)


def dominance(labels):
    return [f"/api/query?dominates={label}&relation={relation}" for label in labels for relation in RELATIONS]


def measure_dominance(server, labels, empty_p95):
    published = [label for label in labels if label.startswith("S5.")]
    for work, chosen in (("order 5", published), ("any order, none repeated", labels)):
        result = load(server, dominance(chosen))
        measured = f"p95 {result['p95']:.1f} ms, {result['rate']:,.0f} a second, {result['failed']} failed"
        met = result["p95"] < 100 and not result["failed"]
        report(f"HTTP dominance queries, {work}", measured, f"empty route: p95 {empty_p95:.1f} ms", "100 ms", met)


def measure_rebuild(server, path, paths):
    before = path.stat().st_ino
    build = subprocess.Popen([SIGDB, "build", "--db", path], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    results = [load(server, paths)]
    while build.poll() is None:
        results.append(load(server, paths))
    failed, requests = (sum(result[key] for result in results) for key in ("failed", "requests"))
    met = not failed and not build.returncode and path.stat().st_ino != before
    report("HTTP load during a rebuild", f"{failed} of {requests:,} requests lost", "", "none", met)


def measure_leaks(server, paths):
    """The caches are full by now, so whatever still grows is a leak."""
    before = footprint(server)
    result = load(server, paths)
    after = footprint(server)
    measured, baseline = ("{:,.0f} MB, {} files, {} threads".format(*held) for held in (after, before))
    met = after[0] < 1.05 * before[0] and after[1] <= before[1] and after[2] <= before[2] and not result["failed"]
    report(f"Server after {result['requests']:,} more requests", measured, f"before: {baseline}", "no growth", met)


def main():
    if not shutil.which("wrk"):
        report("The service under load", "not measured: wrk is not installed")
        return
    with running("-c", EMPTY_SERVER) as server:
        time.sleep(1)
        empty = load(server, ["/"])
    with sigdb.connect() as db, tempfile.TemporaryDirectory() as folder:
        labels = list(db.sql("select label from systems").label)
        path = Path(shutil.copy(db.path, folder))
        with serving(path) as server:
            settle(server)
            measure_lookups(server, labels, empty["rate"])
            measure_dominance(server, labels, empty["p95"])
            mixed = [f"{query}&" for query in dominance(labels)] + [f"/api/systems/{label}" for label in labels]
            measure_leaks(server, mixed)
            measure_rebuild(server, path, mixed)


if __name__ == "__main__":
    main()
