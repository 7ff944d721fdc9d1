#!/usr/bin/env python3
"""Measure byw on MPI ranks: its speed, memory and balance, what the ranks send, and a model fitted to those counts.

Needs `ninja -C build bench/ranks`, NumPy and SciPy. Ranks beyond the cores share them, which leaves counts and memory
as they are. docs/mpi.md has the results.
"""

import argparse
import json
import math
import os
import subprocess
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
from scipy.optimize import nnls

Figures = dict[str, Any]

# Open MPI's consent to a root user and to more ranks than cores.
ENVIRONMENT = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "OMPI_MCA_hwloc_base_binding_policy": "none",
}
SIZE = 512
# Ranks, and cells along the torus's box: the same nodes on ever more ranks, and then 80,000 or 320,000 nodes per rank.
SERIES = [(2, 512), (4, 512), (8, 512), (16, 512), (32, 512), (16, 724), (32, 1024), (8, 1024), (16, 1448)]
# On fewer ranks, territories have shorter borders and fewer nodes leave their rank, so these are left out of the fit.
LEAST_RANKS = 8
MODEL_NODES, MODEL_RANKS = 1e9, 1024
# Assumed for the model: a rank's share of its machine's network, in bytes per second, and the seconds per message.
BANDWIDTH, LATENCY = 2e8, 5e-6


class Runner:
    def __init__(self, build: Path, repeats: int) -> None:
        self.program, self.repeats = build / "bench/ranks", repeats

    def run(self, ranks: int, *case: str | int) -> Figures:
        command = ["mpiexec", "-n", str(ranks), str(self.program), *map(str, case)]
        figures: Figures = json.loads(subprocess.check_output(command, env=ENVIRONMENT | os.environ))
        return figures

    def run_twice_at_once(self, *case: str | int) -> Figures:
        with ThreadPoolExecutor(2) as pool:
            return max(pool.map(lambda _: self.run(1, *case), range(2)), key=lambda run: seconds(run, "whole"))


def seconds(run: Figures, stage: str) -> float:
    return float(run[stage]["seconds"]["most"])


def print_speed(runner: Runner) -> None:
    """Two serial jobs at once show what the machine allows two ranks, whatever the library does."""
    jobs: dict[str, Callable[[], Figures]] = {
        "no communicator": lambda: runner.run(1, "torus", SIZE, "alone"),
        "one rank": lambda: runner.run(1, "torus", SIZE),
        "two ranks": lambda: runner.run(2, "torus", SIZE),
        "two jobs at once": lambda: runner.run_twice_at_once("torus", SIZE, "alone"),
    }
    rounds = [{name: job() for name, job in jobs.items()} for _ in range(runner.repeats)]
    for stage in ("whole", "later"):
        best = {name: min(seconds(runs[name], stage) for runs in rounds) for name in jobs}
        print(f"{stage:6}", ", ".join(f"{name} {time:.3f} s" for name, time in best.items()))
        print(
            f"       one rank takes {best['one rank'] / best['no communicator']:.2f} times the serial time; two are",
            f"{best['one rank'] / best['two ranks']:.2f} times as fast,",
            f"of {2 * best['no communicator'] / best['two jobs at once']:.2f} that the machine allows",
        )


def print_shares(runner: Runner) -> None:
    print(f"{'case':10} {'nodes':>9} {'1 rank MB':>10} {'of 8 MB':>8} {'ratio':>6} {'balance':>8} {'error':>8}")
    for case in (("torus", SIZE), ("nodes", SIZE), ("needle", 6), ("cloud", 10)):
        alone = runner.run(1, *case)
        runs = [runner.run(8, *case) for _ in range(runner.repeats)]
        times = [run["later"]["processor_seconds"] for run in runs]
        balance = np.median([time["most"] / time["mean"] for time in times])
        one, most = alone["memory"]["most"], max(run["memory"]["most"] for run in runs)
        print(
            f"{case[0]:10} {alone['nodes']['most']:9.0f} {one / 1e6:10.0f} {most / 1e6:8.1f} {most / one:6.3f}",
            f"{balance:8.2f} {runs[0]['error']:8.1e}",
            flush=True,
        )


COUNTS: dict[str, Callable[[Figures], float]] = {
    "ghosts": lambda run: run["ghosts"]["most"],
    "far cells": lambda run: run["far_cells"]["most"],
    "memory": lambda run: run["memory"]["most"],
    "job bytes": lambda run: run["whole"]["bytes"]["most"],
    "job messages": lambda run: run["whole"]["messages"]["most"],
    "later bytes": lambda run: run["later"]["bytes"]["most"],
    "later messages": lambda run: run["later"]["messages"]["most"],
}


def terms(name: str, nodes: float, ranks: int, counts: dict[str, float]) -> dict[str, float]:
    """What a count may grow with: a rank's own nodes n, their border, the ranks P, and the counts before it."""
    if name == "ghosts":
        return {"sqrt n": math.sqrt(nodes)}
    if name == "far cells":
        return {"sqrt n": math.sqrt(nodes), "P": ranks}
    if name.endswith("messages"):
        return {"": 1, "log2 P": math.log2(ranks), "P": ranks}
    fixed = {"": 1.0} if name == "memory" else {}
    return fixed | {"n": nodes, "ghosts": counts["ghosts"], "far cells": counts["far cells"]}


def print_model(runner: Runner) -> None:
    print(f"{'ranks':>5} {'nodes each':>10}", *(f"{name:>14}" for name in COUNTS))
    runs = []
    for ranks, size in SERIES:
        run = runner.run(ranks, "nodes", size)
        counts = {name: of(run) for name, of in COUNTS.items()}
        runs += [(run["nodes"]["mean"], ranks, counts)] if ranks >= LEAST_RANKS else []
        print(f"{ranks:5} {run['nodes']['mean']:10.0f}", *(f"{count:14.4g}" for count in counts.values()), flush=True)
    nodes = MODEL_NODES / MODEL_RANKS
    print(f"MODEL, not measured: {MODEL_NODES:.0e} nodes on {MODEL_RANKS} ranks, per rank")
    model: dict[str, float] = {}
    for name in COUNTS:
        # Rows are scaled so that the fit's errors are relative.
        rows = np.array([[term / run[2][name] for term in terms(name, *run).values()] for run in runs])
        factors = nnls(rows, np.ones(len(runs)))[0]
        at_scale = terms(name, nodes, MODEL_RANKS, model)
        model[name] = float(factors @ list(at_scale.values()))
        formula = " + ".join(f"{factor:.3g} {term}" for factor, term in zip(factors, at_scale, strict=True) if factor)
        print(f"{name:14} {model[name]:10.3g} = {formula}, within {np.abs(rows @ factors - 1).max():.0%}")
    pairs = [runner.run(2, "nodes", SIZE) for _ in range(runner.repeats)]
    for stage, prefix in (("whole", "job"), ("later", "later")):
        work = min(seconds(run, stage) for run in pairs) / pairs[0]["nodes"]["mean"] * nodes
        print(
            f"{stage:6} work {work:.2f} s, bytes {model[prefix + ' bytes'] / BANDWIDTH:.2f} s,",
            f"messages {model[prefix + ' messages'] * LATENCY:.3f} s",
        )


def main() -> None:
    parts = {"speed": print_speed, "shares": print_shares, "model": print_model}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=parts, action="append", help="a part to run, in place of all")
    parser.add_argument("--build", type=Path, default=Path("build"), help="the build folder")
    parser.add_argument("--repeats", type=int, default=7, help="runs of each timing, of which the quickest counts")
    arguments = parser.parse_args()
    for name in arguments.only or parts:
        parts[name](Runner(arguments.build, arguments.repeats))


if __name__ == "__main__":
    main()
