#!/usr/bin/env bash
# SPDX-License-Identifier: MIT
# What a word of 32 bits could break: sizes, times, and the layouts of the kernel's structures.
# shellcheck source=tests/system/lib/common.sh
. "$(dirname "$0")/../system/lib/common.sh"
# shellcheck source=tests/release/lib/qemu-arm.sh
. "$top/tests/release/lib/qemu-arm.sh"

# The guest's tests of the daemon, on evdev, uinput and GPIO lines, once a 32-bit time_t has run out.
build_guest stock
build_guest_tests
build_programs armhf
script vm --bare --overlay "$top/dts/sim-none.dtso" --copy "$guest_tests" \
	--copy "$(programs_of armhf)/ccb-paneld" --copy "$(programs_of armhf)/ccbctl" -- \
	'mv ccb-paneld ccbctl /usr/bin/ && date -s 2040-01-01 &&
	./ccb-guest-tests --test-threads=1 --color=never daemon:: dbus:: gpio_section:: tools::'

# The libraries' tests, in a build that checks for overflow.
cargo_for armhf test --config "target.$(rust_target armhf).runner = '$QEMU_ARM -cpu arm1176'" --no-fail-fast --tests \
	--config "env.CCB_TEST_EMULATOR = '$QEMU_ARM'" \
	-p ccb-protocol -p ccb-sim -p ccb-profile -p ccb-capture -p ccb-lcdproc -p ccb-mapper
