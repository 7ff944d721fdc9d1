"""The package for Spack 1.0 and later. docs/systems.md says how to use it."""

from spack.package import depends_on, license, variant, version
from spack_repo.builtin.build_systems.meson import MesonPackage


class Byw(MesonPackage):
    """Layer potentials and boundary integral solvers on level-set surfaces."""

    git = "URL"  # the address of this repository, or file:// and the path of a clone

    license("BSD-3-Clause")

    version("main", branch="main")

    variant("openmp", default=True, description="Threads by OpenMP")
    variant("fortran", default=True, description="The Fortran modules")
    variant("mpi", default=False, description="The library libbyw_mpi")

    depends_on("c", type="build")
    depends_on("fortran", type="build", when="+fortran")
    depends_on("meson@0.61:", type="build")
    depends_on("pkgconfig", type="build")
    depends_on("cmocka", type="test")
    depends_on("mpi@3:", when="+mpi")
    depends_on("llvm-openmp", when="+openmp %apple-clang")

    def meson_args(self):
        features = {name: self.spec.satisfies(f"+{name}") for name in ("openmp", "fortran", "mpi")}
        features.update(julia=False, python=False)
        return [f"-D{name}={'enabled' if wanted else 'disabled'}" for name, wanted in features.items()]
