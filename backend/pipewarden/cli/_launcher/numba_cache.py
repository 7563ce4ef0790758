"""Numba keeps compiled code beside the source or in the home folder, and fails if it can write to neither."""

import os
import stat
import tempfile
from pathlib import Path

import pipewarden


def _can_create(path: Path) -> bool:
    return os.access(next(each for each in (path, *path.parents) if os.path.exists(each)), os.W_OK)


def ensure_writable() -> None:
    """Give an account without a home, as services often have, a private temporary folder."""
    home = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")).absolute()
    if os.environ.get("NUMBA_CACHE_DIR") or any(map(_can_create, (Path(pipewarden.__file__).parent, home))):
        return
    folder = Path(tempfile.gettempdir(), f"pipewarden-numba-{os.geteuid()}")
    folder.mkdir(mode=0o700, exist_ok=True)
    status = folder.lstat()
    # What is in it gets run, so nobody else may have made it.
    is_ours = stat.S_ISDIR(status.st_mode) and status.st_uid == os.geteuid() and not status.st_mode & 0o077
    os.environ["NUMBA_CACHE_DIR"] = str(folder) if is_ours else tempfile.mkdtemp(prefix="pipewarden-numba-")
