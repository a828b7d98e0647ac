#!/usr/bin/env bash
# SPDX-License-Identifier: MIT
# The Raspberry Pi overlay applies to the kernel's Pi 3 tree, claims its pins and probes, twice over.
# Its interrupts cannot wake the system, which must not stop a suspend. Bad parameters fail the probe.
# shellcheck source=tests/system/lib/common.sh
. "$(dirname "$0")/lib/common.sh"

# shellcheck disable=SC2016 # The guest expands these.
look='for panel in /sys/class/auxdisplay/ccb*; do
		echo 1-3 >$panel/segments
		echo "panel $(basename $(readlink $panel/device)) $(cat $panel/chip $panel/label $panel/segments | xargs)"
	done
	echo "keypads $(grep -c "^N: .* keys" /proc/bus/input/devices)"
	cat /sys/kernel/debug/pinctrl/*/pinmux-pins /sys/kernel/debug/gpio | grep ccb'

# claims BUS PIN:SIGNAL...
claims() {
	for pair in "${@:2}"; do
		expect "$1 claims pin ${pair%:*}" "^pin ${pair%:*} .* $1 " "$said"
		expect "pin ${pair%:*} is ${pair#*:}" "gpio-${pair%:*} .*\|ccb-${pair#*:} " "$said"
	done
}

said=$(script vm --machine raspi3b --overlay "$top/dts/ccb-panel.dtso" -- "$look") || fail "$said"
expect "the defaults probe" '^panel ccb@8 lc75853 lc75853 1-3$' "$said"
claims ccb@8 8:ce 11:cl 10:di 9:do

board_tree "$work/two.dtb" label=toyota-86120-08010 do=7
board_tree "$work/two.dtb" ce=22 cl=23 di=24 reset=27 detect_low=5 no_keys chip=pt6524 clock=100000 label=second
expect "the clock is set" '^100000$' "$(fdtget "$work/two.dtb" /ccb@16 clock-frequency)"
fdtput "$work/two.dtb" "/ccb@8/$(fdtget -l "$work/two.dtb" /ccb@8)" wakeup-source
# QEMU's inputs read low, which is a stuck DO unless the line is inverted.
read -r controller pin _ < <(fdtget "$work/two.dtb" /ccb@8 do-gpios)
fdtput "$work/two.dtb" /ccb@8 do-gpios "$controller" "$pin" 1
# The machine has no clock to wake it, so only its devices are suspended. Its serial port makes noise on resuming.
suspend='echo devices >/sys/power/pm_test && echo freeze >/sys/power/state && echo && echo resumed
	dmesg | grep wakeup-source'
said=$(script vm --machine raspi3b --overlay "$top/dts/ccb-panel.dtso" --qemu "-dtb $work/two.dtb" -- "$look; $suspend") ||
	fail "$said"
expect "the system suspends" '^resumed$' "$said"
expect "and the log says that keys cannot wake it" 'cannot wake the system' "$said"
expect "the first instance probes" '^panel ccb@8 lc75853 toyota-86120-08010 1-3$' "$said"
expect "the second instance probes" '^panel ccb@16 lc75824 second 1-3$' "$said"
expect "only the first has keys" '^keypads 1$' "$said"
claims ccb@8 8:ce 11:cl 10:di 7:do
claims ccb@16 22:ce 23:cl 24:di 27:reset 5:detect
! grep -E '^pin 9 ' <<<"$said" || fail "the default DO pin is claimed, though neither instance uses it"

# The firmware boots despite a bad parameter, so the driver must refuse what is left.
for parameters in ce=4,cl=5,di=6,reset ce=7,cl=GPIO8,di=10 ce=9,cl=12,di=13,chip=lc75899 ce=16,cl=17,di=18,label \
	ce=19,cl=20,di=21,chip=lc75857,ports ce=22,cl=23,di=24,clock= ce=25,cl=26,di=26 ce=27,cl=11,di=8,reset=27; do
	IFS=, read -ra each <<<"$parameters"
	board_tree "$work/bad.dtb" --carry-on no_keys "${each[@]}"
done
said=$(script vm --bare --machine raspi3b --overlay "$top/dts/ccb-panel.dtso" --qemu "-dtb $work/bad.dtb" -- \
	'modprobe gpio-shared-proxy && insmod /ccb_panel.ko; dmesg | grep ccb@; ls /sys/class/auxdisplay | wc -l') || fail "$said"
expect "a bare reset is refused" 'ccb@4: .*reset-gpios: must be' "$said"
expect "a pin that is no number is refused" 'ccb@7: .*cl-gpios: names no line' "$said"
expect "an unknown chip is refused" 'ccb@9: .*compatible: .lc75899. is not a chip' "$said"
expect "a bare label is refused" 'ccb@10: .*label: must be' "$said"
expect "a bare count of ports is refused" 'ccb@13: .*onnn,ports: must be' "$said"
expect "an empty clock is refused" 'ccb@16: .*clock-frequency: 0 is outside' "$said"
expect "two signals on one pin are refused" 'ccb@19: .*cl-gpios: the tree names this line elsewhere' "$said"
expect "and so is a reset on CE's pin" 'ccb@1b: .*ce-gpios: the tree names this line elsewhere' "$said"
expect "and none of them is a panel" '^0$' "$said"
