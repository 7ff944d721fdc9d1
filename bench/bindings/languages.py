#!/usr/bin/env python3
"""Times the main job from C, Fortran and Julia, with the built-in torus and with a level set in each language."""

import argparse
import math
import os
import subprocess
import sys
import tempfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
KINDS = ["built_in", "function"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", type=Path, default=Path("build"), help="a Meson build folder with Fortran")
    parser.add_argument("--size", default="256", help="cells along the box")
    parser.add_argument("--rounds", type=int, default=7, help="the best of this many counts")
    arguments = parser.parse_args()
    build = arguments.build.resolve()
    subprocess.run(["ninja", "-C", build, "bench/bindings/job_c", "bench/bindings/job_fortran"], check=True)
    os.environ["BYW_LIBRARY"] = str(build)
    programs = {
        "C": [str(build / "bench/bindings/job_c")],
        "Fortran": [str(build / "bench/bindings/job_fortran")],
        "Julia": ["julia", f"--project={HERE.parents[1] / 'bindings/julia'}", str(HERE / "job.jl")],
    }

    best = {(language, kind): math.inf for kind in KINDS for language in programs}
    results = []
    with tempfile.NamedTemporaryFile() as targets:
        subprocess.run([*programs["C"], arguments.size, targets.name, "write"], check=True)
        # The languages take turns, so that a slow spell of the machine does not fall on one of them.
        for language, kind in arguments.rounds * list(best):
            output = subprocess.check_output([*programs[language], arguments.size, targets.name, kind], text=True)
            seconds, rms = map(float, output.split())
            best[language, kind] = min(best[language, kind], seconds)
            results.append(rms)
    if not all(math.isclose(rms, results[0], rel_tol=1e-6) for rms in results):
        sys.exit(f"The programs disagree: {results}")

    print("language  surface   seconds  over C built_in  over C, same surface")
    for (language, kind), seconds in best.items():
        ratios = f"{seconds / best['C', 'built_in']:15.3f}  {seconds / best['C', kind]:20.3f}"
        print(f"{language:8}  {kind:8}  {seconds:7.3f}  {ratios}")


if __name__ == "__main__":
    main()
