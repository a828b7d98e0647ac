# SPDX-License-Identifier: MIT
# shellcheck shell=bash disable=SC2154 # scripts/lib sets $cache.
# Real boards' device trees, from Debian's kernel packages.

# The 64-bit trees are Debian's own files. The 32-bit ones are compiled from its source, with symbols where the
# kernel's makefiles ask for them.
collect_board_trees() {
	# shellcheck disable=SC2016 # The inner shell expands these.
	in_root env -C "/cache/linux-$KERNEL_SERIES/source" bash -ec '
		for source in arch/arm/boot/dts/{broadcom/bcm283[56]-rpi-*,allwinner/sun7i-a20-bananapi,allwinner/sun8i-h3-orangepi-pc,\
allwinner/sun8i-h2-plus-orangepi-zero,rockchip/rk3288-tinker,amlogic/meson8b-odroidc1}.dts; do
			name=$(basename $source .dts)
			symbols=$(sed -n "s/^DTC_FLAGS\(_$name\)\? *:= *-@$/-@/p" ${source%/*}/Makefile | head -n 1)
			cpp -nostdinc -undef -x assembler-with-cpp -D__DTS__ -I scripts/dtc/include-prefixes $source |
				dtc -q $symbols -o "$1/$name.dtb"
		done' - "$(inside "$1")"
	find "$cache/linux-$KERNEL_SERIES/files" -type f -regextype egrep \
		-regex '.*/(allwinner/|amlogic/|rockchip/|broadcom/.*-rpi-).*\.dtb' -exec cp {} "$1/" \;
}

# prepare_board_trees: fills $cache/trees with the tree of every Raspberry Pi, and of Allwinner, Rockchip and
# Amlogic boards.
prepare_board_trees() {
	prepare_kernel stock
	cached trees "$(cat "$cache/linux-$KERNEL_SERIES/release")" "the boards' device trees" collect_board_trees
}
