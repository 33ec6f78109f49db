"""The HTTP API and the web pages."""

import os
import socket
import sys
from contextlib import suppress

from ..catalog.location import PathLike
from ..systems.errors import InputError
from .limits import Allowance


def serve(
    *,
    host: str = "127.0.0.1",
    port: int = 8000,
    db: PathLike | None = None,
    time_limit: float = Allowance.seconds,
    memory_limit: int = Allowance.megabytes,
    workers: int = Allowance.workers,
) -> None:
    """Serve until interrupted. The limits, in seconds and megabytes, are those of each worker process."""
    import uvicorn

    from .app import make_app

    allowance = Allowance(time_limit, memory_limit, workers)
    with _listen(host, port) as listener:
        config = uvicorn.Config(make_app(db, allowance), http="h11", log_level="warning", timeout_graceful_shutdown=2)
        shown = f"[{host}]" if ":" in host else host
        print(f"Serving at http://{shown}:{listener.getsockname()[1]}/ (Ctrl+C stops)", file=sys.stderr, flush=True)
        with suppress(KeyboardInterrupt):
            uvicorn.Server(config).run([listener])


def _listen(host: str, port: int) -> socket.socket:
    try:
        family, kind, protocol, _, address = min(socket.getaddrinfo(host, port, type=socket.SOCK_STREAM))
        # asyncio turns off Nagle's delay only for a socket that names its protocol.
        return socket.socket(family, kind, protocol, socket.create_server(address, family=family).detach())
    except (socket.gaierror, UnicodeError):
        raise InputError(f"cannot find the address {host!r}; give --host one of this machine's") from None
    except OSError as error:
        cause = os.strerror(error.errno or 0).lower()
        raise InputError(f"cannot listen on {host} port {port}: {cause}; choose another --port or --host") from None
