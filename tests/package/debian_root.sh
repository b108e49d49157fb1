#!/usr/bin/env bash
# debian_root.sh DIRECTORY makes a bare Debian 13 there, which starts no service and reaches the network as this system does.
set -euo pipefail
root=${1:?the directory}
rm -rf --one-file-system "$root"
mkdir -p "$root"
debootstrap --variant=minbase trixie "$root" >"$root.log"
printf '#!/bin/sh\nexit 101\n' >"$root/usr/sbin/policy-rc.d"
chmod +x "$root/usr/sbin/policy-rc.d"
mkdir -p "$root/etc/postgresql-common"
echo 'create_main_cluster = false' >"$root/etc/postgresql-common/createcluster.conf"
for file in /etc/hosts /etc/ssl/certs/ca-certificates.crt; do
  [[ ! -f $file ]] || install -D --mode=644 $file "$root$file"
done
