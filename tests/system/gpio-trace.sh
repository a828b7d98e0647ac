#!/usr/bin/env bash
# SPDX-License-Identifier: MIT
# The edges on QEMU's own GPIO block, read from its trace with no model of ours: the supplies, a
# blank frame before reset ends, the factory radio's frames, and the state left at unbind and reboot.
set -euo pipefail
here=$(dirname "$0")
trace=$(mktemp)
trap 'rm -f "$trace"' EXIT

# shellcheck disable=SC2016 # The guest expands it.
"$here/../../scripts/vm" --overlay "$here/gpio-trace.dtso" --qemu "-trace pl061_set_output -D $trace" -- '
	set -e
	cd /sys/class/auxdisplay/ccb0
	echo 0 >refresh_ms
	echo 29,31-33,35-37,39-40,42,47-49,51,53,55,57,86-87,95,101-102,104 >segments
	echo >segments
	busctl call org.ccbpanel.Daemon1 /org/ccbpanel/ccb0 org.ccbpanel.Display1 SetSegments aqaq \
		23 29 31 32 33 35 36 37 39 40 42 47 48 49 51 53 55 57 86 87 95 101 102 104 0
	echo >segments
	echo 1 >blank
	echo 1 >sleep
	cd /sys/bus/platform/drivers/ccb-panel
	echo ccb >unbind
	echo ccb >bind
	echo 0 >/sys/class/auxdisplay/ccb0/refresh_ms'

# Lines 0 to 2 are CE, CL and DI. A frame is one line, and a refresh that repeats it is dropped.
seen=$(awk '
	BEGIN { name[4] = "RES"; name[5] = "VDD"; name[6] = "VLCD" }
	function byte(from,  i, value) { for (i = 7; i >= 0; i--) value = 2 * value + bit[from + i]; return value }
	{ line = $(NF - 2); high = $NF; if (level[line] + 0 == high) next; level[line] = high }
	line in name { print name[line], high; if (line == 5) last = "" }
	line == 1 && high { bit[count++] = level[2] }
	line == 0 && !high {
		frame = frame sprintf("%02X:", byte(0))
		for (at = 8; at < count; at += 8) frame = frame sprintf(" %02X", byte(at))
		if (++transfers % 3) frame = frame " | "; else { if (frame != last) print frame; last = frame; frame = "" }
		count = 0
	}' "$trace")

empty='42: 00 00 00 00 00 00 00 | 42: 00 00 00 00 00 00 80 | 42: 00 00 00 00 00 00 40'
radio='42: 00 00 00 D0 DD 02 00 | 42: 70 55 00 00 00 00 80 | 42: 06 04 0B 00 00 00 40'
blank='42: 00 00 00 00 00 00 10 | 42: 00 00 00 00 00 00 80 | 42: 00 00 00 00 00 00 40'
sleep='42: 00 00 00 00 00 C0 10 | 42: 00 00 00 00 00 00 80 | 42: 00 00 00 00 00 00 40'
# S1 alone leaves only KS6 high, which is never a segment.
safe='42: 00 00 00 00 00 80 10 | 42: 00 00 00 00 00 00 80 | 42: 00 00 00 00 00 00 40'
probe=("VDD 1" "VLCD 1" "$empty" "RES 1")
diff <(printf '%s\n' "${probe[@]}" "$radio" "$empty" "$radio" "$empty" "$blank" "$sleep" \
	"$safe" "RES 0" "VLCD 0" "VDD 0" "${probe[@]}" "$safe" "RES 0") - <<<"$seen"
