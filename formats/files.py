"""Writing files so that a failure leaves the old one whole."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ..systems.errors import InputError


@contextmanager
def explaining_os_errors(path: Path) -> Iterator[None]:
    """Turn a failure to write into a message for the user."""
    try:
        yield
    except BrokenPipeError:
        raise
    except (FileExistsError, NotADirectoryError):
        raise InputError(f"cannot write {path}: a file stands where it needs a folder") from None
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror or error}") from None


def check_writable(path: Path) -> None:
    """Refuse a path that plainly cannot be written."""
    if os.path.isdir(path):
        raise InputError(f"cannot write {path}: it is a folder")
    nearest = next(folder for folder in path.absolute().parents if os.path.exists(folder))
    if not os.path.exists(path) and not (nearest.is_dir() and os.access(nearest, os.W_OK)):
        raise InputError(f"cannot write {path}: {nearest} is not a folder that you can write to")


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A temporary path beside `path`, which takes its place if the block succeeds."""
    with explaining_os_errors(path):
        if path.is_char_device() or path.is_fifo():  # such as /dev/stdout, which must not be renamed over
            yield path
            return
        check_writable(path)
        target = path.resolve()
        target.parent.mkdir(parents=True, exist_ok=True)
        temporary = target.with_name(f".{target.name[:100]}.{secrets.token_hex(4)}.draft")  # no `*.parquet` matches it
        try:
            yield temporary
            os.replace(temporary, target)
        finally:
            temporary.unlink(missing_ok=True)


def write_bytes(path: Path, content: bytes) -> None:
    with replacing(path) as temporary:
        temporary.write_bytes(content)
