#!/usr/bin/env bash
# SPDX-License-Identifier: MIT
# The binding is a valid schema, every tree that we ship or write passes it, and bad nodes fail it.
# shellcheck source=tests/system/lib/common.sh
. "$(dirname "$0")/lib/common.sh"
# shellcheck source=tests/system/lib/schema.sh
. "$top/tests/system/lib/schema.sh"

prepare_kernel stock
build_host_programs
here=$(inside "$work")

mkdir "$work"/{good,bad}
make_schema
said=$(in_root dt-doc-validate -u "$here/schemas" "$here/schemas/auxdisplay" 2>&1) || fail "$said"
[ -z "$said" ] || fail "$said"
echo "ok: the schemas are valid"

# tree NAME: the overlay on standard input, on a board that has only a GPIO and an SPI controller.
dtc -q -@ -o "$work/board.dtb" - <<<'/dts-v1/; / { gpio: gpio { gpio-controller; #gpio-cells = <2>; }; spi: spi { }; };'
tree() {
	compile_overlay /dev/stdin "$work/overlay.dtbo"
	fdtoverlay -i "$work/board.dtb" -o "$work/$1.dtb" "$work/overlay.dtbo"
}

# bus BODY, display CHIP ADDRESS BODY: the source of such an overlay.
bus() {
	echo "/dts-v1/; /plugin/; &{/} { ccb { compatible = \"onnn,ccb-gpio\"; #address-cells = <1>; #size-cells = <0>;
		cl-gpios = <&gpio 1 0>; di-gpios = <&gpio 2 0>; $1 }; };"
}
display() { bus "ce-gpios = <&gpio 0 0>; display@$2 { compatible = \"$1\"; reg = <0x$2>; ${3-} };"; }

for schema in "$top"/dts/bindings/*.yaml; do
	in_root dt-extract-example "/src${schema#"$top"}" >"$work/example.dts"
	compile_overlay "$work/example.dts" "$work/good/example-${schema##*,}.dtb"
done
tree good/sim-toyota <"$top/dts/sim-toyota.dtso"
for profile in $(basename -s .toml "$top"/panels/*.toml) tests/system/lib/hostile.toml; do
	in_root /cache/target/debug/ccbctl overlay "$profile" --ce 8 --cl 11 --di 10 --do 9 --reset 25 --label 'a "b" \ */' |
		tree "good/${profile##*/}"
done
in_root /cache/target/debug/ccbctl overlay clarion-drx7375r-{text,dots} --ce 8 --cl 11 --di 10 --do 9 | tree good/two-chips
on_spi() { in_root /cache/target/debug/ccbctl overlay toyota-86120-08010 --spi spi --ce 8 "$@"; }
on_spi | tree good/spi
on_spi --do 25 --reset 24 | tree good/spi-keys
on_spi | sed /ce-gpios/d | tree bad/anyOf # Neither ce-gpios nor spi-cs-high.
on_spi | sed 's/<500000>/<999>/' | tree bad/spi-max-frequency
display onnn,lc75808 42 'onnn,contrast = <10>;' | tree good/contrast
display onnn,lc75857 42 'onnn,frame-divider = <384>;' | tree good/frame-divider
display onnn,lc75826 41 'onnn,all-segment-pins; onnn,external-clock;' | tree good/all-segment-pins
display onnn,lc75847 85 'onnn,contrast = <6>; onnn,frame-divider = <192>;' | tree good/lc75847
display onnn,ccb-lcd 42 'onnn,frame-layout = "D1-8"; onnn,key-rows = <6>; autorepeat;' | tree good/keys
board_tree "$work/good/pi.dtb"
board_tree "$work/good/pi.dtb" ce=2 chip=lc75826 all_segment_pins
board_tree "$work/good/pi.dtb" ce=1 reset=25 clock=100000 label=two chip=lc75857 duty=3 bias=2 ports=1 key_rows=3
# Every chip and clone that the driver knows, through the overlay's parameter.
ce=11
for chip in $(grep -oE '"[a-z]+,[a-z]+[0-9]+"' "$top/protocol/src/chips.rs" | tr -d '"'); do
	grep -q -- "$chip$" "$top/dts/bindings/onnn,ccb-lcd.yaml" || fail "the binding lacks $chip"
	board_tree "$work/good/pi.dtb" ce=$((ce += 1)) chip="${chip#*,}"
done
while read -r part; do
	board_tree "$work/good/pi.dtb" ce=$((ce += 1)) chip="$part"
done < <(sed -n 's/^ *part: "\([A-Z]*[0-9]\+[A-Z]*\)",$/\1/p' "$top/protocol/src/chips.rs")

# Each is named after the property at fault, which the complaint names unless the chip forbids it.
bus '' | tree bad/ce-gpios
bus 'ce-gpios = <&gpio 0 0>; clock-frequency = <999>;' | tree bad/clock-frequency
bus 'ce-gpios = <&gpio 0 0>; poll-interval = <0>;' | tree bad/poll-interval
display onnn,lc75899 42 | tree bad/compatible
display onnn,lc75853 41 | tree bad/reg
display onnn,lc75853 42 'onnn,duty = <4>;' | tree bad/onnn,duty
display onnn,lc75853 42 'onnn,ports = <1>;' | tree bad/onnn,ports
display onnn,lc75853 42 'onnn,external-clock;' | tree bad/onnn,external-clock
display onnn,lc75853 42 'onnn,oscillator-hz = <80000>;' | tree bad/onnn,oscillator-hz
display onnn,lc75853 42 'onnn,keyrows = <5>;' | tree bad/onnn,keyrows
display onnn,lc75853 42 'onnn,boot-message = "HI";' | tree bad/onnn,boot-message
display onnn,lc75853 42 'led-0 { label = "x"; };' | tree bad/onnn,segments
display onnn,lc75808 42 'onnn,contrast = <11>;' | tree bad/onnn,contrast
display onnn,lc75857 42 'onnn,contrast = <5>;' | tree bad/contrast
display onnn,lc75857 42 'onnn,frame-divider = <100>;' | tree bad/onnn,frame-divider
display onnn,lc75808 42 'onnn,frame-divider = <384>;' | tree bad/frame-divider
display onnn,lc75823 41 'linux,keymap = <30>;' | tree bad/linux,keymap
display onnn,lc75824 41 'onnn,all-segment-pins;' | tree bad/onnn,all-segment-pins
display onnn,lc75874 45 'onnn,ports = <9>;' | tree bad/ports
display onnn,ccb-lcd 42 'onnn,frame-layout = "D1-8"; autorepeat;' | tree bad/onnn,key-rows
display onnn,ccb-lcd 45 | tree bad/onnn,frame-layout

expect_valid "the examples, our overlays and those of ccbctl pass" good
said=$(validate bad) || true
for file in "$work"/bad/*.dtb; do
	name=$(basename "$file" .dtb)
	expect "a bad $name fails" "$name.dtb: .*($name|False schema)" "$said"
done
