"""Draws the flow with which a stretched drop of matched viscosity relaxes under surface tension.

Usage: python scripts/draw_drop.py PATH/TO/libbyw.so docs/images/drop.png. Needs matplotlib.
"""

import ctypes
import sys
from typing import Any

import numpy as np
from byw_ctypes import Library
from matplotlib.figure import Figure
from PIL import Image

STOKES, VALUE = ctypes.c_int32(2), ctypes.c_int32(1)
LONG = 1.35
SHORT = LONG**-0.5
XS, YS = np.linspace(-2.6, 2.6, 209), np.linspace(-1.6, 1.6, 129)


def flow(byw: Library) -> Any:
    """The velocity on the plane z = 0, indexed (y, x, axis)."""
    surface = byw.create("surface_create_ellipsoid", (0, 0, 0), (LONG, SHORT, SHORT), None)
    quadrature = byw.create("quadrature_create", surface, 0.05, None)
    _, normals, _ = byw.nodes(quadrature)
    curvature = np.zeros(len(normals))
    byw.call("quadrature_get_curvatures", quadrature, curvature.size, curvature, None)
    potential = byw.create("potential_create", quadrature, STOKES, None)
    byw.call("potential_set_densities", potential, normals.size, -2 * curvature[:, None] * normals, None)
    velocity = np.zeros((YS.size, XS.size, 3))
    shape, origin, spacing = np.array([XS.size, YS.size, 1]), (XS[0], YS[0], 0), (XS[1] - XS[0], YS[1] - YS[0], 1)
    byw.call("potential_evaluate_grid", potential, VALUE, shape, origin, spacing, velocity.size, velocity)
    return velocity


def draw(velocity: Any, path: str) -> None:
    figure = Figure(figsize=(6.4, 3.4), dpi=100, layout="constrained")
    axes = figure.subplots()
    speed = axes.pcolormesh(XS, YS, np.linalg.norm(velocity, axis=-1), cmap="Blues", shading="gouraud", vmin=0)
    axes.streamplot(XS, YS, velocity[..., 0], velocity[..., 1], color="0.2", linewidth=0.6, arrowsize=0.7, density=1.1)
    angles = np.linspace(0, 2 * np.pi, 200)
    axes.plot(LONG * np.cos(angles), SHORT * np.sin(angles), color="firebrick", linewidth=2)
    axes.set(aspect="equal", xticks=[], yticks=[], xlim=XS[[0, -1]], ylim=YS[[0, -1]])
    figure.colorbar(speed, label="speed, in tension / viscosity", shrink=0.9)
    figure.savefig(path)
    Image.open(path).convert("RGB").quantize(128).save(path, optimize=True)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    draw(flow(Library(sys.argv[1])), sys.argv[2])
