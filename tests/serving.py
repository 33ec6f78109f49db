"""A real `sigdb serve` process on loopback, for the tests and the benchmark."""

import re
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

import httpx
import psutil


class Server:
    def __init__(self, process, log):
        self.process = psutil.Process(process.pid)
        self._log = log
        wait_until(lambda: "http://" in self.log or process.poll() is not None, seconds=120)
        assert process.poll() is None, self.log
        self.url = re.search(r"http://[\d.]+:\d+", self.log)[0]
        self.client = httpx.Client(base_url=self.url, timeout=120, trust_env=False)
        self.post = self.client.post

    def get(self, path, **parameters):
        return self.client.get(path, params=parameters or None)

    @property
    def log(self):
        return self._log.read_text()

    @property
    def workers(self):
        return [child for child in self.process.children() if is_running(child) and "spawn_main" in _command(child)]


def _command(process):
    try:
        return " ".join(process.cmdline())
    except psutil.NoSuchProcess:
        return ""


def is_running(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def wait_until(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "it did not happen in time"
        time.sleep(0.05)


@contextmanager
def running(*command, cwd=None):
    """A server that prints its address on standard error."""
    with tempfile.TemporaryDirectory() as folder, (log := Path(folder, "log")).open("w") as file:
        process = subprocess.Popen([sys.executable, *map(str, command)], stderr=file, cwd=cwd or folder)
        try:
            server = Server(process, log)
            yield server
            server.client.close()
        finally:
            process.terminate()
            process.wait(60)


def serving(db, *options, cwd=None):
    return running("-m", "sigdb", "serve", "--port", 0, "--db", db, *options, cwd=cwd)
