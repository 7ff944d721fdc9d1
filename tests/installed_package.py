"""Uses an installed byw between calls of NumPy's and SciPy's own BLAS. scripts/check-python-install runs it."""

import sys
from importlib.metadata import files
from pathlib import Path
from types import SimpleNamespace

import byw
import numpy as np
from scipy.linalg import solve

quadrature = byw.Quadrature(byw.sphere(1), 0.15)
for _ in range(2):
    operator = byw.LayerOperator(quadrature, "double_layer", threads=2)
    matrix = operator.toarray() - np.eye(len(quadrature)) / 2
    density = solve(matrix, np.ones(len(quadrature)))
    # D[1] is -1/2 on the surface.
    np.testing.assert_allclose([density, matrix @ -density, 2 * operator @ -density], -1, atol=1e-4)

loaded = {line.split(maxsplit=5)[-1] for line in Path("/proc/self/maps").read_text().splitlines()}
own = ("libbyw", "libgomp", "libomp") if sys.argv[1] == "wheel" else ("libbyw",)
strangers = [path for path in loaded if Path(path).name.startswith(own) and not path.startswith(sys.prefix)]
assert not strangers, f"the package needs {strangers}, outside its environment"
assert byw.__file__.startswith(sys.prefix) and Path(byw.__file__).with_name("py.typed").exists()

assert not any("libmpi" in path for path in loaded), "a program without a communicator has loaded MPI"
if sys.argv[1] != "mpi":
    assert not [file for file in files("byw") or [] if "mpi" in file.name], "the package holds MPI"
    with np.testing.assert_raises_regex(ImportError, "-Dmpi=enabled"):
        byw.Quadrature(byw.sphere(1), 0.15, communicator=SimpleNamespace(py2f=lambda: 0))
