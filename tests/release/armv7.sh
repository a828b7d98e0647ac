#!/usr/bin/env bash
# SPDX-License-Identifier: MIT
# On ARMv7, with the kernel's Rust and self-contained: the 8 KiB stack has room, and no wait is short.
export CCB_KERNEL=7.3-armv7
# shellcheck source=tests/system/lib/common.sh
. "$(dirname "$0")/../system/lib/common.sh"
# shellcheck source=tests/system/lib/modules.sh
. "$top/tests/system/lib/modules.sh"

build_guest stock
build_guest_tests
for self_contained in '' y; do
	export CCB_SELF_CONTAINED=$self_contained
	stack_at_most 6144 stack-soc.dtso
	stack_at_most 6144 stack-expander.dtso --machine raspi2b --qemu "$EXPANDER"

	# Counting instructions leaves the waits as the only slow part of a pulse.
	said=$(script vm --bare --icount --overlay "$top/dts/sim-none.dtso" --copy "$guest_tests" -- \
		'./ccb-guest-tests no_pulse_is_shorter logged_whole --test-threads=1') || fail "$said"
	expect "no pulse is short, and a long line is whole" ' 2 passed' "$said"
done

for module in "$(modules_folder)"/*.ko; do is_self_contained "$module"; done
! in_root llvm-nm -u "$(inside "$(modules_folder)")/ccb_panel.ko" | grep -E 'loops_per_jiffy|current_timer' ||
	fail "cpufreq changes that, or a board may lack it"
