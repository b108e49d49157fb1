# shellcheck shell=bash
# How ./dev gets what a job needs: from Debian where it can, and else from conda-forge, into the checkout.

fail() { echo "dev: $*" >&2 && exit 1; }

# packages_for LIST JOB...
packages_for() {
  local list=$1 words
  shift
  while read -ra words; do
    [[ " $* " != *" ${words[0]:-} "* ]] || printf '%s\n' "${words[@]:1}"
  done <"$list"
}

# Fails if some are missing and cannot be installed.
from_debian() {
  local package missing=() as_root=()
  command -v dpkg-query >/dev/null || return 1
  for package in $(packages_for cmake/packages.txt "$@"); do
    [[ $(dpkg-query -W -f='${db:Status-Status}' "$package" 2>/dev/null) == installed ]] || missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0
  if ((EUID != 0)); then
    command -v sudo >/dev/null && { sudo -n true 2>/dev/null || sudo -v; } || return 1
    as_root=(sudo)
  fi
  echo "dev: installing ${missing[*]}" >&2
  "${as_root[@]}" apt-get update -qq &&
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}

only_from_debian() { from_debian "$@" || fail "that needs Debian's packages for the jobs $* in cmake/packages.txt"; }

conda_program() { command -v micromamba || command -v mamba || command -v conda; }

# from_conda PREFIX JOB...
from_conda() {
  local prefix=$PWD/$1 packages verb=create
  shift
  mapfile -t packages < <(packages_for cmake/conda.txt "$@" | grep -vxFf <(cat "$prefix/.installed" 2>/dev/null))
  ((${#packages[@]} > 0)) || return 0
  [[ ! -f $prefix/.installed ]] || verb=install
  echo "dev: installing from conda-forge, in ${prefix##*/}: ${packages[*]}" >&2
  "$(conda_program)" $verb --yes --quiet --prefix "$prefix" --override-channels --channel conda-forge "${packages[@]}" >&2
  printf '%s\n' "${packages[@]}" >>"$prefix/.installed"
}

uses_conda() { [[ -f build-conda/.installed ]]; }

# Other systems name their packages otherwise, so there CMake is asked.
system_suffices() {
  ! command -v dpkg-query >/dev/null && { [[ -f build/build.ninja ]] || cmake -B build -G Ninja >/dev/null 2>&1; }
}

# A checkout that has once taken its packages from conda-forge keeps to them, until build-conda is removed.
provide() {
  if ! uses_conda; then
    if from_debian "$@" || system_suffices; then return; fi
    conda_program >/dev/null ||
      fail "install micromamba, and the rest will come from conda-forge; or install what cmake/packages.txt lists"
    rm -f build{,-sanitize}/CMakeCache.txt  # they name the system's compiler
  fi
  from_conda build-conda "$@"
  export PATH=$PWD/build-conda/bin:$PATH CMAKE_PREFIX_PATH=$PWD/build-conda CC=gcc CXX=g++
}

# The libraries that the Python package is tested against. Without conda its tests use the system's, and skip the rest.
provide_python() { ! conda_program >/dev/null || from_conda build-python python; }

only_from_conda() {
  conda_program >/dev/null || fail "that needs micromamba"
  provide_python
}

# from_npm DIRECTORY [SCRIPT] installs what is pinned there, and runs the script after it.
from_npm() {
  cmp -s "$1/package-lock.json" "$1/node_modules/.installed" && return
  echo "dev: installing $1 with npm" >&2
  (cd "$1" && npm ci --loglevel=error >/dev/null && { (($# == 1)) || node "$2" >/dev/null; })
  cp "$1/package-lock.json" "$1/node_modules/.installed"
}

# Kuzu, which its extension is built against, and DuckDB's library, for Parquet. CMake says what is left out without them.
provide_npm() {
  if uses_conda || ! command -v npm >/dev/null; then return; fi
  from_npm third_party/duckdb
  if node -e 'process.exit(parseInt(process.versions.node) < 20 ? 1 : 0)'; then
    from_npm plugin/kuzu node_modules/kuzu/install.js
  fi
}
