#!/usr/bin/env bash
# SPDX-License-Identifier: MIT
# One command on a PC builds for an ARMv7 board without Rust, from its headers and another point release.
export CCB_KERNEL=6.18-no-rust-armv7
# shellcheck source=tests/system/lib/common.sh
. "$(dirname "$0")/../system/lib/common.sh"
# shellcheck source=tests/system/lib/modules.sh
. "$top/tests/system/lib/modules.sh"

prepare_kernel stock
release=$(cat "$cache/$kernel/release")

# The headers as Armbian packs them, with none of their programs built.
mkdir -p "$work"/package/{DEBIAN,usr/src}
cp -a "$cache/$kernel/headers" "$work/package/usr/src/linux-headers-$release"
rm "$work"/package/usr/src/*/scripts/{basic/fixdep,mod/modpost,recordmcount}
printf '%s\n' 'Package: linux-headers' 'Version: 1' 'Architecture: armhf' 'Maintainer: none' 'Description: headers' \
	>"$work/package/DEBIAN/control"
dpkg-deb -Znone -b "$work/package" "$work/headers.deb" >/dev/null

tarball=$(given_tarball head)
[ -n "$tarball" ] || { download_source "$work/apt" head && tarball=$(echo "$work"/apt/*.orig.tar.xz); }
[[ $tarball != *$release.* ]] || fail "the only source at hand is that of the kernel itself, $release"

module=$(script cross-module --output "$work" "$work/headers.deb" "$tarball" | tail -n 1)
is_self_contained "$module"
works "$module"
