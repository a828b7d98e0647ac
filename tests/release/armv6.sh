#!/usr/bin/env bash
# SPDX-License-Identifier: MIT
# The armhf package's programs light a simulated panel on an emulated ARM1176, the Pi Zero's processor.
# shellcheck source=tests/system/lib/common.sh
. "$(dirname "$0")/../system/lib/common.sh"
# shellcheck source=tests/system/lib/packages.sh
. "$top/tests/system/lib/packages.sh"
# shellcheck source=tests/release/lib/qemu-arm.sh
. "$top/tests/release/lib/qemu-arm.sh"

# The emulator tells the two apart: Debian's own armhf code, which is for ARMv7, traps.
fetch_busybox() { debian_release trixie --variant=extract --architectures=armhf --include=busybox-static "$1"; }
cached busybox-armhf "" "Debian's busybox for armhf, about 10 seconds" fetch_busybox
busybox_on() { in_root sh -c "ulimit -c 0; $QEMU_ARM -cpu $1 /cache/busybox-armhf/usr/bin/busybox echo runs; echo status \$?" 2>&1; }
expect "ARMv7 code runs on a Cortex-A7" '^runs$' "$(busybox_on cortex-a7)"
expect "and is an illegal instruction on the ARM1176" '^status 132$' "$(busybox_on arm1176)"

unpack_package armhf
for cpu in arm1176 cortex-a7; do
	said=$(in_root timeout 120 dbus-run-session tests/release/simulate "$(inside "$programs")" "$QEMU_ARM" -cpu $cpu 2>&1) ||
		fail "$said"
	expect "text and a key on the $cpu" '^works$' "$said"
done

# A Raspberry Pi 5's kernel has pages of 16 KiB.
for program in "$programs"/*; do
	expect "${program##*/} is aligned for pages of up to 64 KiB" '^ *LOAD .* 0x10000$' \
		"$(in_root readelf --program-headers --wide "$(inside "$program")")"
done
