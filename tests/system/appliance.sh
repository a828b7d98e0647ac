#!/usr/bin/env bash
# SPDX-License-Identifier: MIT
# A box with no screen: its first boot, its knob, buttons and lamp, and then one disturbance after another.
# The guest counts instructions, so its seconds do not depend on this machine. lib/appliance/ has the checks.
# usage: [CCB_SEED=N] tests/system/appliance.sh [DISTURBANCES]
# shellcheck source=tests/system/lib/common.sh
. "$(dirname "$0")/lib/common.sh"
# shellcheck source=tests/system/lib/packages.sh
. "$top/tests/system/lib/packages.sh"
# shellcheck source=tests/system/lib/systemd-guest.sh
. "$top/tests/system/lib/systemd-guest.sh"

files=$work/files
cp -r "$top/tests/system/lib/appliance" "$files"
echo "disturbances=${1:-16} seed=${CCB_SEED:-1}" >"$files/options"
unpack_package arm64
cp "$deb" "$files/package.deb"

# Debian's kernel lacks this driver.
prepare_kernel stock
mkdir "$work/knob"
cp "$cache/linux-$KERNEL_SERIES/source/drivers/input/misc/rotary_encoder.c" "$work/knob/"
echo 'obj-m := rotary_encoder.o' >"$work/knob/Kbuild"
kernel_make "$kernel" -s M="$(inside "$work/knob")" modules
cp "$work/knob/rotary_encoder.ko" "$files/"

boot_systemd trixie arm64 "$files" --icount --overlay "$top/tests/system/lib/appliance/board.dtso" \
	--qemu "-rtc base=1970-01-01T00:00:01,clock=vm"
