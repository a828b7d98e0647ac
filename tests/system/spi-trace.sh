#!/usr/bin/env bash
# SPDX-License-Identifier: MIT
# The Raspberry Pi's SPI overlay under Debian's spi-bcm2835, read from QEMU's own trace of the SPI and GPIO
# blocks with no model of ours: the factory radio's bytes, each address with CE low and its data with CE high.
# shellcheck source=tests/system/lib/common.sh
. "$(dirname "$0")/lib/common.sh"

prepare_kernel stock
OVERLAY=ccb-panel-spi board_tree "$work/spi.dtb" no_keys label=toyota-86120-08010
# Every register of the machine is traced, so the rest is dropped on the way.
mkfifo "$work/trace"
grep -E "name 'bcm2835[-_](spi|gpio)'" <"$work/trace" >"$work/writes" &
# shellcheck disable=SC2016 # The guest expands it.
said=$(script vm --bare --machine raspi3b --overlay "$top/dts/sim-none.dtso" \
	--qemu "-dtb $work/spi.dtb -trace memory_region_ops_write -D $work/trace" -- '
	set -e
	modprobe spi-bcm2835
	modprobe $(cat /sys/bus/spi/devices/spi0.0/modalias)
	cd /sys/class/auxdisplay/ccb0
	echo 0 >refresh_ms
	echo 29,31-33,35-37,39-40,42,47-49,51,53,55,57,86-87,95,101-102,104 >segments
	echo >segments
	echo 1 >blank
	cd /
	echo spi0.0 >/sys/bus/spi/drivers/ccb-panel/unbind') || fail "$said"
wait

# The FIFO sends the high bit first, and the chip takes the low bit first. CE is GPIO 8. A frame is one
# line, and a refresh that repeats it is dropped. So are the zeros with which the probe times the clock.
seen=$(awk '
	function number(hex,  i, n) {
		for (i = 3; i <= length(hex); i++) n = 16 * n + index("0123456789abcdef", substr(hex, i, 1)) - 1
		return n
	}
	function reversed(byte,  i, n) { for (i = 0; i < 8; i++) { n = 2 * n + byte % 2; byte = int(byte / 2) }; return n }
	{ for (i = 1; i < NF; i++) field[$i] = $(i + 1); value = number(field["value"]); has_ce = int(value / 256) % 2 }
	field["addr"] == "0x3f204004" && !transfers && !ce && !value { next }
	field["addr"] == "0x3f204004" { frame = frame sprintf(ce ? " %02X" : "%02X:", reversed(value)) }
	field["addr"] == "0x3f20001c" && has_ce { ce = 1 }
	field["addr"] == "0x3f200028" && has_ce && ce {
		ce = 0
		if (++transfers % 3) frame = frame " | "; else { if (frame != last) print frame; last = frame; frame = "" }
	}
	END { print frame }' "$work/writes")

diff - <(echo "$seen") <<'FRAMES'
42: 00 00 00 00 00 00 00 | 42: 00 00 00 00 00 00 80 | 42: 00 00 00 00 00 00 40
42: 00 00 00 D0 DD 02 00 | 42: 70 55 00 00 00 00 80 | 42: 06 04 0B 00 00 00 40
42: 00 00 00 00 00 00 00 | 42: 00 00 00 00 00 00 80 | 42: 00 00 00 00 00 00 40
42: 00 00 00 00 00 00 10 | 42: 00 00 00 00 00 00 80 | 42: 00 00 00 00 00 00 40
42: 00 00 00 00 00 80 10 | 42: 00 00 00 00 00 00 80 | 42: 00 00 00 00 00 00 40
00:
FRAMES
echo "ok: the SPI block sends the factory radio's bytes, and leaves DI low"

# The emulated block takes no time, and its driver gives the clock that it has set.
OVERLAY=ccb-panel-spi board_tree "$work/keys.dtb" detect_low=16
# shellcheck disable=SC2016 # The guest expands it.
said=$(script vm --bare --machine raspi3b --overlay "$top/dts/sim-none.dtso" --qemu "-dtb $work/keys.dtb" -- '
	modprobe spi-bcm2835 && insmod /ccb_panel.ko
	echo "present $(cat /sys/class/auxdisplay/ccb0/present)"
	grep "^N: " /proc/bus/input/devices
	cat /sys/kernel/debug/pinctrl/*/pinmux-pins') || fail "$said"
expect "a controller that vouches for its clock keeps its keys" '^N: .*lc75853 keys' "$said"
expect "a detect line that is low says that the faceplate is on" '^present 1$' "$said"
expect "the panel claims its pin" '^pin 16 .* spi0.0 ' "$said"
expect "and GPIO7 is free" '^pin 7 .*UNCLAIMED' "$said"
