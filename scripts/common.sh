# What the scripts share. Source it: it moves to the top of the repository, sets `root`, and gives
# the means to install missing tools.

set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
cd "$root"
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$root/target}
venv=$CARGO_TARGET_DIR/venv
jobs=$(getconf _NPROCESSORS_ONLN)
PATH=$PATH:${CARGO_HOME:-$HOME/.cargo}/bin:$venv/bin

say() { printf '==> %s\n' "$*" >&2; }
fail() { say "$*"; exit 1; }
have() { command -v "$1" >/dev/null; }

have cargo || fail "This needs Rust. Install it with rustup, then run this again."

# apt_install PACKAGE...: fails where there is no apt-get, or no right to use it.
apt_install() {
    local apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=120)
    have apt-get || return 1
    if [ "$(id -u)" != 0 ]; then
        have sudo || return 1
        apt=(sudo "${apt[@]}")
    fi
    say "Installing $* with apt-get"
    # One unreachable source fails the update, though the others may serve.
    [ -n "${apt_updated:-}" ] || "${apt[@]}" update >&2 || true
    apt_updated=yes
    "${apt[@]}" install -y --no-install-recommends "$@" >/dev/null
}

# need PROGRAM_OR_PATH [PACKAGE...]: installs the Debian packages unless it is there.
need() {
    have "$1" || [[ $1 == /* && -e $1 ]] && return
    [ $# = 1 ] || shift
    apt_install "$@" || fail "This needs $*. Install it, then run this again."
}

# need_python REQUIREMENT...: puts Python packages into $venv, and nowhere else.
need_python() {
    if [ ! -x "$venv/bin/pip" ]; then
        need python3
        python3 -c 'import ensurepip' 2>/dev/null || need "$venv/bin/pip" python3-venv
        python3 -m venv "$venv"
    fi
    local pip=("$venv/bin/pip" install --quiet --disable-pip-version-check)
    "${pip[@]}" --no-index "$@" 2>/dev/null && return
    say "Installing $* into $venv"
    "${pip[@]}" "$@"
}

# find_julia: puts a julia on the PATH, from conda-forge if need be. Debian has none.
find_julia() {
    local prefix=$CARGO_TARGET_DIR/julia
    if ! have julia && [ ! -x "$prefix/bin/julia" ]; then
        have micromamba || return 1
        say "Installing Julia into $prefix"
        micromamba create --quiet --yes --prefix "$prefix" --channel conda-forge julia=1.10 >&2 ||
            fail "micromamba could not install Julia."
    fi
    PATH=$PATH:$prefix/bin
}

need_cmake() {
    need cc gcc libc6-dev
    need make
    have cmake || apt_install cmake || need_python cmake
}

# Debian's mpicxx comes with the runtime, so only a compilation shows that the headers are there.
need_mpi() {
    have mpirun && mpicxx -E -x c++ - <<<'#include <mpi.h>' &>/dev/null && return
    apt_install openmpi-bin libopenmpi-dev ||
        fail "This needs Open MPI and its headers. Install them, then run this again."
}

# cmake_build FOLDER OPTION...: configures and builds, with the crate compiled in target/.
cmake_build() {
    local folder=$1
    shift
    cmake -S "$root" -B "$folder" --log-level=WARNING -DCMAKE_BUILD_TYPE=Release \
        -DCMAKE_RULE_MESSAGES=OFF -DCMAKE_TARGET_MESSAGES=OFF \
        -DMENISCUS_CARGO_TARGET_DIR="$CARGO_TARGET_DIR" "$@"
    cmake --build "$folder" --parallel "$jobs" ${cmake_target:+--target "$cmake_target"}
}

# run_python ARGUMENT...: ends the script by running Python, with the binding built from this tree.
run_python() {
    local package=$CARGO_TARGET_DIR/python-package
    need_python cffi hatchling numpy scipy
    "$venv/bin/pip" install --quiet --disable-pip-version-check --no-build-isolation --no-deps \
        --no-cache-dir --no-index --upgrade --target "$package" "$root"
    PYTHONPATH=$package:$root PYTHONDONTWRITEBYTECODE=1 OPENBLAS_NUM_THREADS=1 \
        exec "$venv/bin/python" "$@"
}
