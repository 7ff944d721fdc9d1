# shellcheck shell=bash
# Sourced by the other scripts: moves to the top of the checkout, and installs what is missing.
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
cd "$root"

# Where Julia and the Python tools go.
tools=${BYW_TOOLS:-$root/.tools}

die() {
    echo "$*" >&2
    exit 1
}

as_root() {
    if [ "$(id -u)" = 0 ]; then
        "$@"
    elif command -v sudo >/dev/null; then
        sudo "$@"
    else
        die "There is no sudo here. Run this as root, then try again: $*"
    fi
}

# Takes Debian's package names. Without apt it leaves the matter to the user, and Meson names whatever is missing.
need_packages() {
    command -v apt-get >/dev/null || return 0
    local package missing=() apt=(apt-get -qq -o Acquire::Retries=3 -o DPkg::Lock::Timeout=300)
    for package in "$@"; do
        [ "$(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null)" = installed ] || missing+=("$package")
    done
    [ ${#missing[@]} -gt 0 ] || return 0
    echo "Installing ${missing[*]}"
    as_root "${apt[@]}" update || echo "Some package lists are out of date. Trying with those at hand." >&2
    as_root env DEBIAN_FRONTEND=noninteractive "${apt[@]}" install -y --no-install-recommends "${missing[@]}" >/dev/null
}

# shellcheck disable=SC2120 # Further packages are optional.
need_build_tools() {
    need_packages gcc libc6-dev meson ninja-build pkg-config libopenblas-dev "$@"
}

# Puts a julia on the PATH, or says how to get one and returns 1.
find_julia() {
    command -v julia >/dev/null && return 0
    if [ -x "$tools/julia/bin/julia" ] || grep -qsx 'VERSION_CODENAME=bookworm' /etc/os-release; then
        scripts/install-julia "$tools/julia" || die "Julia could not be installed. Put a julia on the PATH."
        PATH=$tools/julia/bin:$PATH
    else
        echo "There is no julia on the PATH. Get one from https://julialang.org/install (any from 1.5 on)." >&2
        return 1
    fi
}

# Puts the current Julia, from conda-forge, into $tools/current-julia.
need_current_julia() {
    [ ! -x "$tools/current-julia/bin/julia" ] || return 0
    command -v micromamba >/dev/null ||
        die "The current Julia comes by micromamba. Install that, or unpack a Julia into $tools/current-julia."
    micromamba create --yes --quiet --prefix "$tools/current-julia" --override-channels --channel conda-forge julia
}

# Installs the pinned Python tools of .ci/requirements.txt, and puts them on the PATH.
need_python_tools() {
    if ! cmp -s .ci/requirements.txt "$tools/python/requirements.txt"; then
        need_packages python3-venv
        python3 -m venv "$tools/python"
        "$tools/python/bin/pip" install --quiet --disable-pip-version-check -r .ci/requirements.txt
        cp .ci/requirements.txt "$tools/python"
    fi
    PATH=$tools/python/bin:$PATH
}

# Puts what the tests of Julia and Python need on the PATH, and sets $julia and $python to their Meson options' values.
# shellcheck disable=SC2034 # the caller reads them
find_bindings() {
    julia=enabled
    find_julia || julia=disabled
    python=enabled
    python3 -c 'import mpi4py, numpy, pytest, scipy' 2>/dev/null || need_python_tools || true
    python3 -c 'import numpy, pytest, scipy' 2>/dev/null || python=disabled
}

# Puts a Meson on the PATH that knows more compilers than Debian's does.
need_recent_meson() {
    if [ ! -x "$tools/meson/bin/meson" ]; then
        need_packages python3-venv
        python3 -m venv "$tools/meson"
        "$tools/meson/bin/pip" install --quiet --disable-pip-version-check meson==1.9.1
    fi
    PATH=$tools/meson/bin:$PATH
}

# configure FOLDER [MESON OPTIONS]: sets up a build folder, new or old, and shows Meson's output only on failure.
configure() {
    local folder=$1 output
    shift
    [ ! -f "$folder/build.ninja" ] || set -- --reconfigure "$@"
    output=$(meson setup "$folder" "$@" 2>&1) || die "$output"
}

# Sets $scratch to a new folder outside the checkout, which goes when the script ends.
make_scratch() {
    scratch=$(mktemp -d)
    trap 'rm -rf "$scratch"' EXIT
}
