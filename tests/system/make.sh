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

# refused WHAT PATTERN EDIT [MAKE ARGS...]: Debian's headers, with their version and configuration so
# edited, get one sentence.
refused() {
	local file headers
	headers=$cache/linux-$KERNEL_SERIES/files/usr/src/linux-headers-$(cat "$cache/$kernel/release")
	for file in include/config/auto.conf include/generated/uapi/linux/version.h; do
		sed "$3" "$headers/$file" | install -Dm644 /dev/stdin "$work/headers/$file"
	done
	touch "$work/headers/Makefile"
	! said=$(in_root make KDIR="$here/headers" MO="$here/out" "${cross[@]}" "${@:4}" 2>&1) || fail "$1: make succeeded"
	said=$(grep -v '^make: \*\*\*' <<<"$said")
	[ "$(wc -l <<<"$said")" = 1 ] || fail "$1: more than a sentence: $said"
	expect "$1 is explained" "$2" "$said"
}
series() { echo "s/_MAJOR .*/_MAJOR $1/; s/_PATCHLEVEL .*/_PATCHLEVEL $2/"; }
source=KSRC=/cache/linux-$KERNEL_SERIES/source no_rust='/^CONFIG_RUST=/d'

refused "an old kernel" 'Linux 6\.12\.[0-9]+ is older than 6\.18; .*\[\[gpio\]\]' "$(series 6 12)"
refused "a series in between" 'is not 6\.18, 7\.0, .*\[\[gpio\]\]' "$(series 7 1)"
refused "a new kernel" 'is newer than 7\.3; update ccb-panel' "$(series 8 0)"
refused "7.0 without Rust" '7\.0 needs CONFIG_RUST.*\[\[gpio\]\]' "$(series 7 0); $no_rust"
refused "CFI without Rust" 'has CONFIG_CFI, .*\[\[gpio\]\]' 's/^CONFIG_RUST=/CONFIG_CFI=/' "$source"
refused "CFI with another rustc" 'has CONFIG_CFI, .*its own source and compiler, rustc 1\.2\.3' \
	's/^\(CONFIG_RUSTC_VERSION_TEXT=\).*/\1rustc 1.2.3\nCONFIG_CFI=y/' "$source"
refused "shuffled structures" 'has CONFIG_RANDSTRUCT, ' 's/^CONFIG_RUST=/CONFIG_RANDSTRUCT=/' "$source"
refused "another architecture" 'the module is for .*arm64.*\[\[gpio\]\]' '/^CONFIG_ARM64=/d'
refused "a Thumb-2 kernel" 'has CONFIG_THUMB2_KERNEL' 's/^CONFIG_ARM64=y/CONFIG_CPU_32v7=y\nCONFIG_THUMB2_KERNEL=y/'
refused "a missing option" 'without CONFIG_LEDS_CLASS' '/^CONFIG_LEDS_CLASS=/d'
refused "a missing compiler" 'rustc is missing; install it' '' RUSTC=/nonexistent
refused "a compiler for another machine" 'no gcc for aarch64; .*CROSS_COMPILE' '' CROSS_COMPILE=arm-linux-gnueabihf-
tar -c -C "$cache/linux-$KERNEL_SERIES" source/{Makefile,init} | xz -0 | head -c -100 >"$work/cut.tar.xz"
refused "a download that was cut short" 'cut.tar.xz is cut short' '' KSRC="$here/cut.tar.xz"
refused "missing source" "needs the rust/ folder.*install linux-source-$KERNEL_SERIES" "$no_rust"
refused "another series' source" "is $KERNEL_SERIES\.[0-9]+, not Linux 6\.18; install" "$(series 6 18)" "$source"
refused "a file that is no source" 'README.md is no kernel source' '' KSRC=/src/README.md
printf '%s\n' 'MemAvailable: 307200 kB' 'SwapFree: 204800 kB' >"$work/meminfo"
ROOT_MEMINFO=$work/meminfo refused "a Pi Zero 2" '500 MB are free; add swap, or .*cross-module' "$no_rust" "$source"

# Debian's kernel, less SPI. sed replaces each file, and so leaves the one that it was linked to alone.
cp -al "$cache/$kernel"/{build,make-flags} "$work/"
sed -Ei '/CONFIG_SPI(_MASTER)?\b/d' "$work"/build/include/generated/{autoconf.h,rustc_cfg}
kernel=${work#"$cache"/}
logged make build_modules CONFIG_CCB_PANEL_SIM=
needed=$(in_root aarch64-linux-gnu-nm -u "$here/module/ccb_panel.ko")
expect "the module builds without SPI" gpiod_set_value_cansleep "$needed"
! grep spi_ <<<"$needed" || fail "and yet it needs those"
