#!/usr/bin/env bash
# SPDX-License-Identifier: MIT
# The module builds out of tree, with SPI and without, and a kernel that cannot have it is explained.
# shellcheck source=tests/system/lib/common.sh
. "$(dirname "$0")/lib/common.sh"

prepare_kernel stock
here=$(inside "$work")
cross=(ARCH=arm64 CROSS_COMPILE=aarch64-linux-gnu- -j"$(nproc)")

mkdir "$work/out"
logged make in_root make KDIR="/cache/$kernel/build" MO="$here/out" "${cross[@]}"
expect "make KDIR= builds the module" "^vermagic: +$KERNEL_SERIES\..* aarch64" "$(in_root modinfo "$here/out/ccb_panel.ko")"

# refused WHAT PATTERN EDIT: Debian's headers, with their configuration so edited, get one sentence.
refused() {
	rm -rf "$work/headers"
	mkdir "$work/headers"
	cp -r "$cache/linux-$KERNEL_SERIES"/files/usr/src/linux-headers-*/include "$work/headers/"
	sed -i "$3" "$work/headers/include/config/auto.conf"
	! said=$(in_root make KDIR="$here/headers" MO="$here/out" 2>&1) || fail "$1: make succeeded"
	said=$(grep -v '^make: \*\*\*' <<<"$said")
	[ "$(wc -l <<<"$said")" = 1 ] || fail "$1: more than a sentence: $said"
	expect "$1 is explained" "$2" "$said"
}
refused "a kernel without Rust" 'was built without CONFIG_RUST; .*\[\[gpio\]\]' '/^CONFIG_RUST=/d'
refused "a 32-bit kernel" 'the module is for arm64.*\[\[gpio\]\]' '/^CONFIG_ARM64=/d'
refused "another rustc" 'built it, rustc 1\.2\.3, but this one is rustc 1\.[0-9]+' \
	's/^\(CONFIG_RUSTC_VERSION_TEXT=\).*/\1rustc 1.2.3/'
refused "missing source" "lack the Rust metadata.*install linux-source-$KERNEL_SERIES" ''

# Debian's kernel, less SPI. sed replaces each file, and so leaves the one that it was linked to alone.
cp -al "$cache/$kernel"/{build,make-flags} "$work/"
sed -Ei '/CONFIG_SPI(_MASTER)?\b/d' "$work"/build/include/generated/{autoconf.h,rustc_cfg}
kernel=${work#"$cache"/}
logged make build_modules CONFIG_CCB_PANEL_SIM=
needed=$(in_root aarch64-linux-gnu-nm -u "$here/module/ccb_panel.ko")
expect "the module builds without SPI" gpiod_set_value_cansleep "$needed"
! grep spi_ <<<"$needed" || fail "and yet it needs those"
