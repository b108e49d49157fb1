#!/usr/bin/env bash
# Does the main job from outside the checkout, in one of the ways that users get tvgraph.
#
#   check.sh installed BUILD   C and C++ programs against `cmake --install`, by find_package and by pkg-config
#   check.sh packaged BUILD    the program, manual, completion and extensions of the unpacked Debian package
#   check.sh fetched           a project that fetches the checkout's last commit, and so builds the library again
set -Eeuo pipefail
trap 'echo "check.sh:$LINENO: failed: $BASH_COMMAND" >&2' ERR
source=$(realpath "$(dirname "${BASH_SOURCE[0]}")/../..")
build=$(realpath "${2:-.}")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

# Runs a command that prints nodes and labels, and checks two that are learned.
labels_well() {
  local rows
  rows=$("$@" | cut -f 1,2)
  grep -qx $'bob\tcycling' <<<"$rows"
  grep -qx $'grace\tchess' <<<"$rows"
}

# exports_only FILE PATTERN
exports_only() {
  local symbols
  symbols=$(nm --dynamic --defined-only --demangle --format=just-symbols "$1")
  [[ -n $symbols ]]
  if grep -Ev "$2" <<<"$symbols"; then return 1; fi
}

installed() {
  cmake --install "$build" --prefix first >/dev/null
  mv first prefix
  local examples=prefix/share/doc/tvgraph/examples libdir flags
  local files=("$examples/friends.csv" "$examples/known.csv")
  libdir=$(dirname "$(find "$work/prefix" -name libtvgraph.so)")
  exports_only "$libdir/libtvgraph_c.so" '^tvgraph_'
  exports_only "$libdir/libtvgraph.so" '^([a-z ]+ for )?tvgraph::'

  cmake -S $examples/library -B found -DCMAKE_PREFIX_PATH="$work/prefix" >/dev/null
  cmake --build found >/dev/null
  labels_well found/labels_cpp "${files[@]}"
  labels_well found/labels_c

  export PKG_CONFIG_PATH=$libdir/pkgconfig LD_LIBRARY_PATH=$libdir
  read -ra flags < <(pkg-config --cflags --libs tvgraph_c)
  cc -std=c99 -Wall -Wextra -Wpedantic -Werror $examples/library/labels.c "${flags[@]}" -o by_c
  labels_well ./by_c
  read -ra flags < <(pkg-config --cflags --libs tvgraph)
  c++ -std=c++17 -Wall -Wextra -Wpedantic -Werror $examples/library/labels.cc "${flags[@]}" -o by_cpp
  labels_well ./by_cpp "${files[@]}"
}

completions() {
  trap - ERR  # compgen fails when nothing matches
  COMP_WORDS=(tvgraph "$@")
  COMP_CWORD=$#
  _tvgraph
  echo "${COMPREPLY[*]}"
}

packaged() {
  cpack --config "$build/CPackConfig.cmake" -G DEB -B . >/dev/null
  dpkg-deb --extract tvgraph_*.deb root
  local examples=root/usr/share/doc/tvgraph/examples depends page flag extension
  labels_well root/usr/bin/tvgraph run $examples/friends.csv --labels $examples/known.csv

  depends=$(dpkg-deb --field tvgraph_*.deb Depends)
  [[ $depends == *librocksdb* && $depends == *libtbb* && $depends == *libarchive* && $depends != *-dev* ]]

  page=$(groff -man -ww -Tascii -P-cbou root/usr/share/man/man1/tvgraph.1 2>warnings)
  [[ ! -s warnings ]]
  for flag in $(root/usr/bin/tvgraph run --help | grep -o '^  --[a-z-]*'); do grep -qe " $flag" <<<"$page"; done

  # shellcheck source=/dev/null
  source root/usr/share/bash-completion/completions/tvgraph
  [[ $(completions lea) == learn && $(completions generate rm) == rmat ]]
  [[ $(completions learn my.db --meth) == --method && $(completions generate rmat --sc) == --scale ]]
  [[ -z $(completions query my.db --meth) && -z $(completions learn '') ]]

  if [[ -n ${TVGRAPH_PG_CONFIG:-} ]]; then
    exports_only "root$("$TVGRAPH_PG_CONFIG" --pkglibdir)/tvgraph.so" '^(Pg_magic_func|_PG_init|pg_(finfo_pg_)?tvgraph_.*)$'
    PYTHONPATH=$source/tests/plugin/postgres TVGRAPH_STAGE=$work/root TVGRAPH_PROGRAM=$work/root/usr/bin/tvgraph \
      /usr/bin/python3 -m unittest manual_test
  fi

  [[ -f $build/tvgraph.kuzu_extension ]] || return 0
  extension=$(find "$work/root" -name tvgraph.kuzu_extension)
  exports_only "$extension" '^(init|name)$'
  TVGRAPH_EXTENSION=$extension node --test-reporter=tap --test-name-pattern=README \
    "$source/tests/plugin/kuzu/calls.test.mjs" | grep -x '# pass 1'
}

fetched() {
  cp "$source"/examples/library/labels.c* .
  cat >CMakeLists.txt <<TEXT
cmake_minimum_required(VERSION 3.25)
project(user LANGUAGES C CXX)
include(FetchContent)
FetchContent_Declare(tvgraph GIT_REPOSITORY "file://$source" GIT_TAG $(git -C "$source" rev-parse HEAD))
FetchContent_MakeAvailable(tvgraph)
add_executable(labels_cpp labels.cc)
target_link_libraries(labels_cpp PRIVATE tvgraph::tvgraph)
add_executable(labels_c labels.c)
target_link_libraries(labels_c PRIVATE tvgraph::c)
TEXT
  cmake -B build -G Ninja >/dev/null
  cmake --build build --parallel "$(nproc)" | tail -n 20
  labels_well build/labels_cpp "$source/examples/friends.csv" "$source/examples/known.csv"
  labels_well build/labels_c
}

case ${1:-} in
  installed) installed ;;
  packaged) packaged ;;
  fetched) fetched ;;
  *) echo "usage: check.sh installed BUILD | packaged BUILD | fetched" >&2 && exit 2 ;;
esac
echo "$1: passed"
