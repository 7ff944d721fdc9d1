# Builds, tests and installs the library on each system. .ci/run holds the full checks, for Debian.
name: Systems

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

env:
  BYW_TEST_QUICK: 1
  OMP_WAIT_POLICY: passive
  SHARED_OPTIONS: -Dopenmp=enabled -Djulia=disabled -Dpython=disabled

jobs:
  test:
    name: ${{ matrix.name }}
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        include:
          - name: Linux
            runner: ubuntu-24.04
            shell: bash
            options: -Dfortran=enabled -Dmpi=enabled
          - name: macOS
            runner: macos-15
            shell: bash
            options: -Dfortran=enabled -Dmpi=enabled -Dblas=accelerate
          - name: Windows
            runner: windows-2022
            shell: msys2 {0}
            options: -Dfortran=disabled
    defaults:
      run:
        shell: ${{ matrix.shell }}
    steps:
      - uses: actions/checkout@v4

      - name: Install the tools of Linux
        if: runner.os == 'Linux'
        run: |
          sudo apt-get update
          sudo apt-get install -y meson pkg-config gfortran libcmocka-dev libopenblas-dev libopenmpi-dev openmpi-bin

      - name: Install the tools of macOS
        if: runner.os == 'macOS'
        run: brew install meson pkgconf gcc libomp cmocka open-mpi

      - name: Install the tools of Windows
        if: runner.os == 'Windows'
        uses: msys2/setup-msys2@v2
        with:
          msystem: UCRT64
          pacboy: gcc:p meson:p pkgconf:p cmocka:p

      # Without CMocka, Meson would leave the C tests out and pass.
      - name: Build
        run: |
          pkg-config --modversion cmocka
          meson setup build --prefix "$PWD/prefix" ${{ env.SHARED_OPTIONS }} ${{ matrix.options }}
          meson compile -C build

      - name: Test
        run: meson test -C build --print-errorlogs --no-suite convergence

      - name: Install
        run: meson install -C build
