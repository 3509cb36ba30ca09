"""File system paths of Takadai's home and data folders, in a checkout and when installed."""

import os
from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
CHECKOUT = PACKAGE.parent if (PACKAGE.parent / "manage.py").exists() else None
BUNDLED_DATA = CHECKOUT / "data" if CHECKOUT else PACKAGE / "data"
MANUAL = CHECKOUT / "docs" if CHECKOUT else PACKAGE / "docs"


def home() -> Path:
    if chosen := os.environ.get("TAKADAI_HOME"):
        return Path(chosen).expanduser().resolve()
    if CHECKOUT:
        return CHECKOUT / "var"
    return Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local" / "share") / "takadai"


def data_folder() -> Path | None:
    """The folder of real public data, if there is one."""
    if chosen := os.environ.get("TAKADAI_DATA"):
        folder = Path(chosen).expanduser()
    else:
        folder = (CHECKOUT or Path.cwd()).parent / "shared" / "data"
    return folder if folder.is_dir() else None


# numba keeps compiled code beside its source or in ~/.cache, and fails on import if it can write to neither.
if not CHECKOUT:
    os.environ.setdefault("NUMBA_CACHE_DIR", str(home() / "compiled"))
