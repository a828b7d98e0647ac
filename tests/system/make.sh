#!/usr/bin/env bash
# SPDX-License-Identifier: MIT
# The module builds out of tree and in tree, and a kernel that cannot have it is explained.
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

# The smallest kernel that meets our Kconfig entry, so that a dependency it lacks shows too.
driver=$cache/in-tree/source/drivers/auxdisplay/ccb-panel
tree_make() { in_root make -s -C /cache/in-tree/source O=/cache/in-tree/build "${cross[@]}" "$@"; }
copy_driver() {
	rm -rf "$driver"
	mkdir "$driver"
	cp -rp "$top"/{Kbuild,Kconfig,kmod,protocol} "$driver/"
}
make_tree() {
	cp -al "$cache/linux-$KERNEL_SERIES/source" "$1/"
	copy_driver
	# sed replaces each file, and so leaves the one that it was linked to alone.
	sed -i '$a source "drivers/auxdisplay/ccb-panel/Kconfig"' "$driver/../Kconfig"
	# shellcheck disable=SC2016
	sed -i '$a obj-$(CONFIG_CCB_PANEL) += ccb-panel/' "$driver/../Makefile"
	tree_make tinyconfig
	printf 'CONFIG_%s=y\n' MODULES RUST SYSFS GPIOLIB INPUT NEW_LEDS LEDS_CLASS >>"$1/build/.config"
	echo CONFIG_CCB_PANEL=m >>"$1/build/.config"
	tree_make olddefconfig
	tree_make vmlinux
}
cached in-tree "$(cat "$cache/$kernel.stamp" "$top/Kconfig")" "a tiny kernel, about 4 minutes" make_tree
copy_driver
rm -rf "$cache/in-tree/build/drivers/auxdisplay/ccb-panel"
logged in-tree-module tree_make vmlinux modules
expect "the module builds in tree" '^intree: +Y' \
	"$(in_root modinfo /cache/in-tree/build/drivers/auxdisplay/ccb-panel/ccb_panel.ko)"

# offered ARCH: whether Kconfig lets that architecture have the driver, given all else that it needs.
offered() {
	local make=(in_root make -s -C /cache/in-tree/source O="$here/$1" ARCH="$1" LLVM=1)
	mkdir "$work/$1"
	printf 'CONFIG_%s=y\n' 64BIT MMU ARCH_MULTI_V7 AEABI OF MODULES RUST SYSFS GPIOLIB INPUT NEW_LEDS LEDS_CLASS \
		CCB_PANEL >"$work/$1/wanted"
	logged kconfig "${make[@]}" KCONFIG_ALLCONFIG="$here/$1/wanted" allnoconfig
	grep -E '^CONFIG_(RUST|CCB_PANEL)=' "$work/$1/.config" | xargs
}
expect "Kconfig offers it on arm64" '^CONFIG_RUST=y CONFIG_CCB_PANEL=y$' "$(offered arm64)"
expect "and not on 32-bit ARM with Rust" '^CONFIG_RUST=y$' "$(offered arm)"
