"""Solving to an accuracy, on nodes that the library chooses."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from byw._arrays import Reals, Values, choose, packed, real, wrong_shape
from byw._callbacks import Data, Sampler, data_callback, sampler_for
from byw._calls import deliver
from byw._handles import Owner, owner_of
from byw._kernels import KernelName
from byw._options import Options
from byw._problems import RIGID_PROBLEMS, BoundaryProblem, Posed, ProblemName, RigidProblem, centers_of, pose
from byw._solutions import Solution
from byw._surfaces import Surface

# The conditions that read each keyword.
READERS = {"value": ("fixed", "floating", "interface"), "flux": ("flux", "robin", "interface"), "robin": ("robin",)}


def new_solution(
    function: str,
    surface: Surface,
    posed: Posed,
    *arguments: Any,
    fields: list[Sampler],
    accuracy: float,
    options: dict[str, Any],
    found: Reals | None = None,
) -> Solution:
    parent = owner_of("the surface", surface, Surface)
    chosen, owner = Options(options, finds_nodes=True), Owner("potential", parent.callbacks)
    callback = data_callback(fields, posed.kernel) if fields else None
    return deliver(
        lambda: Solution(owner, posed, chosen.progress, found),
        function,
        *(parent, *arguments, callback, None, real("accuracy", accuracy), chosen.owner, owner.out),
        progress=chosen.progress,
    )


def fields_by_condition(posed: Posed, data: dict[str, Data | None]) -> list[Sampler]:
    """The fields f and g of a `BoundaryProblem`. Each function sees only the bodies that read it."""
    conditions, kernel = np.array(posed.conditions), posed.kernel
    for name, readers in READERS.items():
        if data[name] is not None and not np.isin(conditions, readers).any():
            raise ValueError(f"no body reads {name}, which is for the conditions {', '.join(readers)}; leave it out")
    if data["robin"] is None and "robin" in conditions:
        raise TypeError("the condition 'robin' needs its coefficient; pass robin")
    samplers = {
        name: sampler_for(name, given, kernel, () if name == "robin" else None)
        for name, given in data.items()
        if given is not None
    }

    def field_of(*names: str) -> Sampler:
        def sample(points: Reals, normals: Reals, bodies: NDArray[np.int64]) -> Values:
            values: Values = np.zeros((len(points), *kernel.components), kernel.dtype)
            for name in samplers.keys() & names:
                if (own := np.isin(conditions, READERS[name])[bodies]).any():
                    part = samplers[name](points[own], normals[own], bodies[own])
                    # A Robin coefficient serves each component.
                    values[own] = part[:, np.newaxis] if part.ndim < values.ndim else part
            return values

        return sample

    return [field_of("value", "robin"), field_of("flux")] if samplers else []


def solve(
    surface: Surface,
    problem: ProblemName | BoundaryProblem,
    data: Data | None = None,
    *,
    accuracy: float,
    kernel: KernelName | None = None,
    value: Data | None = None,
    flux: Data | None = None,
    robin: Data | None = None,
    **options: Any,
) -> Solution:
    """Solves until the largest error on the surface is `accuracy` times the solution's largest size there.

    `"dirichlet_inside"`, `"dirichlet_outside"`, `"neumann_inside"` and `"neumann_outside"` take `data`.
    `"transmission"` takes `value` and `flux`: their jumps, outside minus inside. A `BoundaryProblem` takes:

    - `value`: what u has on top of a fixed or floating body's potential or motion, and the jump of u on an interface;
    - `flux`: the given flux or traction, its jump on an interface, and the right side of a Robin condition;
    - `robin`: the coefficient in flux - robin u outside a body, and in flux + robin u inside.

    Each is a constant, or a function of `(points)`, `(points, normals)` or `(points, normals, bodies)` that is
    continuous on each body and returns (n,), or for Stokes (n, 3). `value` and `flux` are zero by default.

    If the accuracy is out of reach, as at a corner, it raises an `AccuracyError`, whose `best` is the best solution.
    Options: those of a `Quadrature`, such as `communicator`, and of a `Solver`.
    """
    posed = pose(problem, kernel, options)
    named = {"value": value, "flux": flux, "robin": robin}
    if posed.name in RIGID_PROBLEMS:
        raise ValueError(f"{problem!r} is for rigid bodies; call solve_rigid")
    if not posed.has_two_fields:
        if data is None or any(given is not None for given in named.values()):
            raise TypeError(f"{problem!r} takes its data as the third argument, and no value, flux or robin")
        fields = [sampler_for("data", data, posed.kernel)]
    elif data is not None:
        raise TypeError("this problem has two kinds of data; pass them by name, as value and flux")
    elif posed.conditions is not None:
        fields = fields_by_condition(posed, named)
    elif robin is not None:
        raise TypeError("'transmission' takes no robin; pose a BoundaryProblem")
    else:
        fields = [sampler_for("value", value, posed.kernel), sampler_for("flux", flux, posed.kernel)]
    function = "byw_solve" if posed.conditions is None else "byw_solve_problem"
    return new_solution(function, surface, posed, *posed.arguments, fields=fields, accuracy=accuracy, options=options)


def solve_rigid(
    surface: Surface,
    problem: RigidProblem,
    given: ArrayLike,
    *,
    accuracy: float,
    centers: ArrayLike | None = None,
    slip: Data | None = None,
    **options: Any,
) -> Solution:
    """Rigid bodies in a fluid at rest with a viscosity of 1. The solution is the flow, and has the answer in `found`.

    For `"resistance"`, motions are given and loads found; for `"mobility"`, the reverse. Both are (bodies, 6), or 6
    numbers for one body: a velocity and an angular velocity, or a force and a torque on the fluid. `centers` are the
    points of reference, by default the centroids.

    `slip`, like the data of `solve`, is the velocity that the surface has on top of its rigid motion. For a background
    flow, give minus that flow, and add the flow to the solution.
    """
    code, posed = choose("the problem", problem, RIGID_PROBLEMS), pose(problem, None, options)
    known = packed("given", given)
    if known.shape[-1:] != (6,) or known.ndim > 2:
        raise wrong_shape("given", known, "(bodies, 6)", known.shape[:-1] == (6,))
    count, found = known.size // 6, np.zeros(known.shape)
    arguments = code, count, centers_of(centers, count), known, found
    fields = [] if slip is None else [sampler_for("slip", slip, posed.kernel)]
    return new_solution(
        "byw_solve_rigid", surface, posed, *arguments, fields=fields, accuracy=accuracy, options=options, found=found
    )
