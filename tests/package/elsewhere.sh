#!/usr/bin/env bash
# Runs the README's commands on a copy of the checkout, in a Debian 13 root. Further words go to `./dev test`.
#
#   elsewhere.sh d13     as root, so that the packages come from Debian
#   elsewhere.sh conda   as a user who is not root and has only micromamba, so that they come from conda-forge
#
# The root stays in build-root-d13 or build-root-conda, and a later run goes on from what is there.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/../.."
kind=${1:?which system: d13 or conda}
shift
root=$PWD/build-root-$kind/root
home=/home/user

if [[ ! -f $root/.complete ]]; then
  tests/package/debian_root.sh "$root"
  chroot "$root" useradd --create-home user
  touch "$root/.complete"
fi
mkdir -p "$root$home"/{tvgraph,shared}
git ls-files -z | tar --create --null --files-from=- | tar --extract --no-same-owner --directory="$root$home/tvgraph"
who=root
if [[ $kind == conda ]]; then
  who=user
  install "$(command -v micromamba)" "$root/usr/local/bin"
  chroot "$root" chown -R user: $home
fi

commands="cd $home/tvgraph; $(sed -n '/^...sh$/,/^...$/p' README.md | sed -n 2,3p); ./dev test \"\$@\""
# The mounts are private, and end with the tests.
# shellcheck disable=SC2016  # the inner shell expands them
unshare --mount-proc="$root/proc" sh -ec '
  mount --rbind /dev "$1/dev"; mount --rbind /sys "$1/sys"; [ ! -d "$2" ] || mount --bind -o ro "$2" "$1$3"; shift 3; exec "$@"' - \
  "$root" "$PWD/../shared" $home/shared chroot --userspec=$who:$who "$root" \
  env -i HOME=$home LC_ALL=C.UTF-8 PATH=/usr/local/bin:/usr/bin:/usr/sbin bash -ec "$commands" - "$@"
