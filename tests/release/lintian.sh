#!/usr/bin/env bash
# SPDX-License-Identifier: MIT
# lintian finds no error in the packages, and the sources that they offer can be had.
# shellcheck source=tests/system/lib/common.sh
. "$(dirname "$0")/../system/lib/common.sh"

script package --source "$work/out"
glibc=$(dpkg-deb -f "$work"/out/ccb-panel_*.deb Built-Using | sed 's/.*= //; s/)//')
expect "the C library's source is beside them" "^Version: " "$(grep -F "$glibc" "$work/out/glibc_$glibc.dsc")"
expect "and ours" '/Cargo.lock$' "$(tar -tf "$work/out/ccb-panel-source.tar.xz")"
debian_release trixie --variant=apt --format=null --include=lintian --customize-hook="copy-in '$work/out' /tmp" \
	--customize-hook="chroot \"\$1\" sh -c 'lintian --allow-root --fail-on error /tmp/out/*.deb'" /dev/null
