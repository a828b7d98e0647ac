#!/usr/bin/env bash
# SPDX-License-Identifier: MIT
# ccbctl overlay fits real boards' trees, and the running one. lib/boards.py has the boards.
# shellcheck source=tests/system/lib/common.sh
. "$(dirname "$0")/lib/common.sh"
# shellcheck source=tests/system/lib/schema.sh
. "$top/tests/system/lib/schema.sh"
# shellcheck source=tests/system/lib/trees.sh
. "$top/tests/system/lib/trees.sh"

prepare_board_trees
build_host_programs
here=$(inside "$work") source=/cache/linux-$KERNEL_SERIES/source

for table in "$top"/crates/lines/amlogic/*.txt; do
	in_root python3 tests/system/lib/amlogic_pins.py "$source" "$(basename "$table" .txt)" | diff "$table" - ||
		fail "$table differs from the kernel's driver"
done
echo "ok: the Amlogic pins are the kernel's"

mkdir "$work/merged"
in_root python3 tests/system/lib/boards.py /cache/target/debug/ccbctl /cache/trees "$source" "$here/merged"
while read -r board controller ce; do
	in_root /cache/target/debug/ccbctl overlay toyota-86120-08010 --base "/cache/trees/$board.dtb" \
		--spi "$controller" --ce "$ce" --do miso | dtc -q -@ -O dtb -o "$work/spi.dtbo"
	fdtoverlay -i "$cache/trees/$board.dtb" -o "$work/merged/spi-$board.dtb" "$work/spi.dtbo"
	expect "$board gets a panel on SPI" onnn,ccb-spi "$(dtc -q -I dtb "$work/merged/spi-$board.dtb")"
done <<'BOARDS'
bcm2711-rpi-4-b spi GPIO22
sun8i-h3-orangepi-pc spi@1c68000 PA6
sun50i-a64-pine64-plus spi@1c68000 PH7
rk3288-tinker spi@ff130000 GPIO5_B4
meson-sm1-odroid-c4 spi@13000 GPIOX_5
BOARDS
make_schema
expect_valid "the merged trees pass the schema" merged

# A board with no symbols, whose controller has no phandle, as on a Rockchip bank that nothing uses.
qemu aarch64 -M virt -cpu cortex-a53 -m 1024 -nic none -display none -machine dumpdtb="$work/virt.dtb" 2>/dev/null
dtc -q -O dtb -o "$work/lines.dtbo" - <<<'/dts-v1/; /plugin/; &{/} { lines {
	compatible = "ccb-panel,sim"; gpio-controller; #gpio-cells = <2>; gpio-line-names = "PIN_24", "PIN_23";
	chip { compatible = "onnn,lc75853"; reg = <0x42>; }; }; };'
fdtoverlay -i "$work/virt.dtb" -o "$work/board.dtb" "$work/lines.dtbo"
fit='overlay toyota-86120-08010 --ce PIN_24 --cl pin_23 --di lines:2 --do /lines:3'
# shellcheck disable=SC2086 # The arguments are split on purpose.
in_root /cache/target/debug/ccbctl $fit --base "$here/board.dtb" >"$work/panel.dtso"
dtc -q -@ -O dtb -o "$work/panel.dtbo" "$work/panel.dtso"
fdtoverlay -i "$work/board.dtb" -o "$work/lit.dtb" "$work/panel.dtbo"

said=$(script vm --qemu "-dtb $work/lit.dtb" --copy "$work/panel.dtso" -- "
	ccbctl text --align left 8 && echo glass \$(cat /sys/kernel/debug/ccb_panel_sim/42/glass)
	setpriv --reuid=65534 --regid=65534 --clear-groups ccbctl $fit | cmp - panel.dtso && echo same
	ccbctl overlay toyota-86120-08010 --gpio pio --ce 1 --cl 2 --di 3 2>&1 | grep 'warning\|ce-gpios'") || fail "$said"
expect "a fitted overlay lights the panel" '^glass 74,76-79,81,84$' "$said"
expect "any user gets the same overlay from the running tree" '^same$' "$said"
expect "numbers for another board still give its overlay" 'ce-gpios = <&pio 1 0>' "$said"
expect "with a warning" 'warning: this overlay is not for this board' "$said"
