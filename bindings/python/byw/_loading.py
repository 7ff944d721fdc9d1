"""Finds and opens the C library."""

import ctypes
import os
import shutil
import subprocess
import sys
from importlib import resources
from pathlib import Path
from typing import Any

INSTALLED_NAME = {"darwin": "libbyw.1.dylib", "win32": "libbyw-1.dll"}.get(sys.platform, "libbyw.so.1")
BUNDLED_NAME = "libbyw_bundled" + {"darwin": ".dylib", "win32": ".dll"}.get(sys.platform, ".so")
ADVICE = f"Install the package with pip, which brings the library, or set BYW_LIBRARY to the path of {INSTALLED_NAME}."
MPI_ADVICE = (
    "Build the package from its source, with the MPI that mpi4py uses: pip install --force-reinstall --no-deps . "
    "--config-settings=setup-args=-Dmpi=enabled. Or set BYW_LIBRARY to the folder of a libbyw that has libbyw_mpi."
)


def pkg_config_folder() -> str:
    if not shutil.which("pkg-config"):
        return ""
    answer = subprocess.run(["pkg-config", "--variable=libdir", "byw"], capture_output=True, text=True, check=False)
    # pkg-config escapes the blanks in a path.
    return answer.stdout.strip().replace("\\ ", " ")


def library_path(chosen: str | os.PathLike[str] | None) -> str:
    """What is chosen, else the package's own, else what pkg-config knows, else a name for the system to search for."""
    if chosen := chosen or os.environ.get("BYW_LIBRARY"):
        return os.path.abspath(Path(chosen, INSTALLED_NAME) if os.path.isdir(chosen) else chosen)
    bundled = resources.files("byw") / BUNDLED_NAME
    if bundled.is_file():
        return str(bundled)
    folder = pkg_config_folder()
    return str(Path(folder, INSTALLED_NAME)) if folder and Path(folder, INSTALLED_NAME).is_file() else INSTALLED_NAME


def open_library(chosen: str | os.PathLike[str] | None, version: int, signatures: dict[str, list[Any]]) -> ctypes.CDLL:
    """A CDLL releases the GIL in each call."""
    path = library_path(chosen)
    try:
        library = ctypes.CDLL(path)
    except OSError as cause:
        raise ImportError(f"byw cannot load its C library: {cause}. {ADVICE}") from None
    if not hasattr(library, "byw_abi_version"):
        raise ImportError(f"{path} is not the byw library. {ADVICE}")
    if (found := library.byw_abi_version()) < version:
        raise ImportError(f"{path} has ABI version {found}, and this package needs {version} or later. {ADVICE}")
    for name, (result, *arguments) in signatures.items():
        if not hasattr(library, name):
            raise ImportError(f"{path} lacks {name}, so it is older than this package. {ADVICE}")
        function = getattr(library, name)
        function.restype, function.argtypes = result, arguments
    return library


def open_mpi_library(library: ctypes.CDLL) -> ctypes.CDLL:
    """The libbyw_mpi beside a loaded libbyw. It names that by its soname, and so binds to the one that is loaded."""
    folder, name = os.path.split(library._name)
    try:
        return ctypes.CDLL(os.path.join(folder, name.replace("libbyw", "libbyw_mpi")))
    except OSError as cause:
        raise ImportError(f"this byw cannot use a communicator: {cause}. {MPI_ADVICE}") from None
