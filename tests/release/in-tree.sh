#!/usr/bin/env bash
# SPDX-License-Identifier: MIT
# The module builds in a kernel's tree, and Kconfig offers it only where it works.
# shellcheck source=tests/system/lib/common.sh
. "$(dirname "$0")/../system/lib/common.sh"

prepare_kernel stock
here=$(inside "$work")
cross=(ARCH=arm64 CROSS_COMPILE=aarch64-linux-gnu- -j"$(nproc)")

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
expect "on ARMv7" '^CONFIG_RUST=y CONFIG_CCB_PANEL=y$' "$(offered arm)"
expect "and not on x86 with Rust" '^CONFIG_RUST=y$' "$(offered x86)"
