# The C library, from this checkout: rattler-build build --recipe packaging/conda --channel conda-forge
# The Fortran modules are left out, since only the compiler that wrote them can read them. fpm builds them.
package:
  name: libbyw
  version: 0.1.0

source:
  path: ../..

build:
  number: 0
  skip: win # conda's compiler there is MSVC, which lacks GCC's vector types
  script:
    # conda's MESON_ARGS give the prefix, and the cross file if there is one.
    - >-
      meson setup _build ${MESON_ARGS} -Dopenmp=enabled -Dfortran=disabled -Djulia=disabled -Dpython=disabled
      -Dmpi=disabled
    - meson install -C _build
    - rm "${PREFIX}/lib/libbyw.a"

requirements:
  build:
    - ${{ compiler('c') }}
    - ${{ stdlib('c') }}
    - meson >=0.61
    - ninja
    - pkg-config
  host:
    - if: linux
      then: libgomp
      else: llvm-openmp
  run_exports:
    # Releases only add to the ABI.
    - ${{ pin_subpackage('libbyw', upper_bound=None) }}

tests:
  - files:
      source:
        - examples/quick_start.c
    requirements:
      run:
        - ${{ compiler('c') }}
        - pkg-config
    script:
      - ${CC} ${LDFLAGS} examples/quick_start.c $(pkg-config --cflags --libs byw) -lm -o quick_start
      - test "$(./quick_start)" = 1.0000

about:
  summary: Layer potentials on level-set surfaces
  license: BSD-3-Clause
  license_file: LICENSE
