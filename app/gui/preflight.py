"""Whether a window can open. Qt itself would abort the process with a cryptic message."""

import ctypes
import os
import re
import subprocess
import sys
from importlib import import_module
from pathlib import Path

from app.wording import _

_MISSING = re.compile(r"(lib[\w.+-]+\.so[\d.]*): cannot open")
_PLUGINS = {"xcb": "libqxcb.so", "offscreen": "libqoffscreen.so"}
_PROBE = "from PySide6.QtGui import QGuiApplication; QGuiApplication([])"


def has_display() -> bool:
    if not sys.platform.startswith("linux"):
        return True
    return any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")))


def why_no_window() -> str | None:
    try:
        import_module("PySide6.QtWidgets")
        if sys.platform.startswith("linux"):
            return _why_no_platform()
    except (ImportError, OSError) as error:
        return explain(str(error))
    return None


def explain(loader_error: str) -> str:
    found = _MISSING.search(loader_error)
    if not found:
        return _("Qt cannot be loaded: {reason}.").format(reason=loader_error)
    text = _("The window needs the system library {library}; on Debian or Ubuntu: {command}.")
    return text.format(library=found[1], command=f"apt install {debian_package(found[1])}")


def debian_package(library: str) -> str:
    """By Debian's naming rule.

    >>> [debian_package(name) for name in ("libEGL.so.1", "libxkbcommon-x11.so.0")]
    ['libegl1', 'libxkbcommon-x11-0']
    """
    name, _so, version = library.lower().partition(".so")
    return name + "-" * name[-1].isdigit() + version.strip(".").split(".")[0]


def _why_no_platform() -> str | None:
    from PySide6.QtCore import QLibraryInfo

    default = "wayland" if os.environ.get("WAYLAND_DISPLAY") else "xcb"
    platform = os.environ.get("QT_QPA_PLATFORM", default).split(":")[0]
    plugins = Path(QLibraryInfo.path(QLibraryInfo.LibraryPath.PluginsPath)) / "platforms"
    if platform in _PLUGINS:
        ctypes.CDLL(str(plugins / _PLUGINS[platform]))
    if platform == "offscreen":
        return None
    # A display that is named but dead also makes Qt abort, so it is tried in another process.
    probe = subprocess.run([sys.executable, "-c", _PROBE], capture_output=True, check=False)
    if probe.returncode == 0:
        return None
    reason = probe.stderr.decode(errors="replace").strip().splitlines() or [""]
    return _("The display cannot be opened: {reason}.").format(reason=reason[0])
