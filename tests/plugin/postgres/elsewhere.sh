#!/usr/bin/env bash
# Builds the extension alone for another PostgreSQL, against the C library in BUILD, and runs its tests there.
#
#   elsewhere.sh 18 BUILD [TEST...]    conda-forge's PostgreSQL 18 with pgvector; needs micromamba
#   elsewhere.sh age BUILD [TEST...]   Debian 13's PostgreSQL 17 with Apache AGE and pgvector, in a chroot; needs root
#
# What it installs stays in build-postgres-18 or build-postgres-age.
set -euo pipefail
here=$(realpath "$(dirname "${BASH_SOURCE[0]}")")
source=$(realpath "$here/../../..")
kind=${1:?which PostgreSQL: 18 or age}
build=$(realpath "${2:?the build directory}")
shift 2
work=$source/build-postgres-$kind
mkdir -p "$work"

# build_for PG_CONFIG CMAKE_FLAG...
build_for() {
  cmake -S "$source/plugin/postgres" -B "$work/build" -G Ninja --log-level=NOTICE -DPG_CONFIG="$1" \
    -DTVGRAPH_C_LIBRARY="$build/libtvgraph_c.so" "${@:2}"
  cmake --build "$work/build" --parallel "$(nproc)"
  DESTDIR=$work/stage cmake --install "$work/build" --component postgres >/dev/null
}

postgres_18() {
  [[ -x $work/server/bin/postgres ]] || micromamba create -y -q -p "$work/server" -c conda-forge postgresql=18 pgvector
  build_for "$work/server/bin/pg_config"
  TVGRAPH_PG_CONFIG=$work/server/bin/pg_config TVGRAPH_STAGE=$work/stage TVGRAPH_PROGRAM=$build/tvgraph \
    TVGRAPH_EXTENSIONS=vector /usr/bin/python3 -m unittest discover -v -s "$here" -p '*_test.py' "${@/#/-k}"
}

make_root() {
  [[ ! -f $root/.complete ]] || return 0
  "$source/tests/package/debian_root.sh" "$root"
  # Only the headers are wanted of the last package, which depends on a whole Clang.
  chroot "$root" env DEBIAN_FRONTEND=noninteractive sh -ec 'cd /tmp
    apt-get install -y -qq --no-install-recommends postgresql-17-age postgresql-17-pgvector python3-psycopg2
    apt-get download postgresql-server-dev-17
    dpkg-deb --extract postgresql-server-dev-17_*.deb /' >"$work/apt.log" 2>&1 || { tail "$work/apt.log" && exit 1; }
  touch "$root/.complete"
}

age() {
  local root=$work/root pg_config=/usr/lib/postgresql/17/bin/pg_config
  make_root
  printf '#!/bin/sh\nexec chroot "%s" %s "$@"\n' "$root" $pg_config >"$work/pg_config"
  chmod +x "$work/pg_config"
  build_for "$work/pg_config" -DPOSTGRES_HEADERS="$root/usr/include/postgresql/17/server"

  # The library was built for this system, so those of its dependencies that the root lacks go with it.
  local ours=$root/opt/tvgraph library
  rm -rf --one-file-system "$ours"
  mkdir -p "$ours"/{lib,source/{tests/plugin,tools/bench}}
  for library in $(ldd "$build/tvgraph" "$build/libtvgraph_c.so" | awk '$2 == "=>" { print $3 }' | sort -u); do
    compgen -G "$root/usr/lib/*/${library##*/}" >/dev/null || cp -L "$library" "$ours/lib"
  done
  echo /opt/tvgraph/lib >"$root/etc/ld.so.conf.d/tvgraph.conf"
  chroot "$root" ldconfig
  cp -rL "$work/stage" "$build/tvgraph" "$ours"
  cp -r "$source"/{README.md,docs,examples} "$ours/source"
  cp -r "$here" "$ours/source/tests/plugin"
  cp "$source/tools/bench/postgres_server.py" "$ours/source/tools/bench"
  mkdir "$ours/shared"
  # The mounts are private, and end with the tests.
  # shellcheck disable=SC2016  # the inner shell expands them
  unshare --mount-proc="$root/proc" sh -ec '[ ! -d "$1" ] || mount --bind -o ro "$1" "$2"; shift 2; exec "$@"' - \
    "$source/../shared" "$ours/shared" chroot "$root" env TVGRAPH_PG_CONFIG=$pg_config LC_ALL=C.UTF-8 \
    TVGRAPH_STAGE=/opt/tvgraph/stage TVGRAPH_PROGRAM=/opt/tvgraph/tvgraph TVGRAPH_EXTENSIONS='age vector' \
    /usr/bin/python3 -m unittest discover -v -s /opt/tvgraph/source/tests/plugin/postgres -p '*_test.py' "${@/#/-k}"
}

case $kind in
  18) postgres_18 "$@" ;;
  age) age "$@" ;;
  *) echo "usage: elsewhere.sh 18|age BUILD [TEST...]" >&2 && exit 2 ;;
esac
