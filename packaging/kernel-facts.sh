# SPDX-License-Identifier: MIT
# shellcheck shell=sh disable=SC2034 # The scripts that read this file use the variables.
# What the kernel build tree or headers in $kdir say of themselves.

: "${kdir:?}"

setting() { sed -n "s/^CONFIG_$1=//p" "$kdir/include/config/auto.conf" | tr -d '"'; }
number() { sed -n "s/^#define LINUX_VERSION_$1 //p" "$kdir/include/generated/uapi/linux/version.h"; }

series=$(number MAJOR).$(number PATCHLEVEL)
version=$series.$(number SUBLEVEL)
tarball=${KSRC:-/usr/src/linux-source-$series.tar.xz}
