"""Starting and stopping."""

import asyncio
import gc
import os
import socket
import sys
from contextlib import suppress

import uvicorn

from ..catalog.location import PathLike
from ..systems.errors import InputError
from .app import make_app
from .limits import Allowance

_GRACE_SECONDS = 1


class _Server(uvicorn.Server):
    def __init__(self, db: PathLike | None, allowance: Allowance) -> None:
        app = make_app(db, allowance)
        # h11 limits the size of a request's head, and httptools, if it happened to be installed, would not.
        super().__init__(uvicorn.Config(app, http="h11", log_level="warning", timeout_graceful_shutdown=10))
        self._dispatcher = app.state.dispatcher

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        """Uvicorn waits for the requests in hand, so the long ones are ended first."""
        asyncio.get_running_loop().call_later(_GRACE_SECONDS, self._dispatcher.close)
        await super().shutdown(sockets)
        self._dispatcher.close()


def run(host: str, port: int, db: PathLike | None, allowance: Allowance) -> None:
    """Serve until interrupted."""
    with _listen(host, port) as listener:
        server = _Server(db, allowance)
        gc.freeze()  # each full collection would otherwise walk every module, while all requests wait
        shown = f"[{host}]" if ":" in host else host
        print(f"Serving at http://{shown}:{listener.getsockname()[1]}/ (Ctrl+C stops)", file=sys.stderr, flush=True)
        with suppress(KeyboardInterrupt):
            server.run([listener])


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
