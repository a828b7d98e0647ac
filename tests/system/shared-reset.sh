#!/usr/bin/env bash
# SPDX-License-Identifier: MIT
# A reset line that the boot tree names twice comes through gpiolib's proxy, unlike one of a later overlay.
# shellcheck source=tests/system/lib/common.sh
. "$(dirname "$0")/lib/common.sh"

said=$(script vm --bare --overlay "$top/tests/system/lib/shared-reset.dtso" \
	--qemu "-trace pl061_set_output -D $work/trace" -- \
	'modprobe gpio-shared-proxy && insmod /ccb_panel.ko && ls /sys/class/auxdisplay | xargs; dmesg | grep ccb') ||
	fail "$said"
expect "both displays probe" '^ccb0 ccb1$' "$said"

# A T for each fall of CE, and each new level of RES.
seen=$(awk '{ line = $(NF - 2); high = $NF; if (level[line] + 0 == high) next; level[line] = high }
	line == 0 && !high { printf "T" } line == 4 { printf "%d", high }' "$work/trace")
expect "reset ends after the one and the three transfers of the first frames, and returns at shutdown" \
	'^TTTT1T+0T*$' "$seen"
