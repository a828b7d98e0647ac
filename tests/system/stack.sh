#!/usr/bin/env bash
# SPDX-License-Identifier: MIT
# The kernel's stack tracer finds room to spare in the 16 KiB stack. KASAN doubles it, so this needs the stock kernel.
# shellcheck source=tests/system/lib/common.sh
. "$(dirname "$0")/lib/common.sh"

# at_most BYTES OVERLAY VM-OPTION...
at_most() {
	local lib=$top/tests/system/lib said deepest
	said=$(script vm --bare --overlay "$lib/$2" --copy "$lib/stack-steps" "${@:3}" -- ./stack-steps) || fail "$said"
	expect "the hog drives its port" '^ports: 1$' "$said"
	deepest=$(sed -n 's/^deepest: //p' <<<"$said")
	((deepest > 0 && deepest <= $1)) || fail "$2 takes $deepest bytes of stack, not at most $1:"$'\n'"$said"
	echo "ok: $2 takes $deepest bytes of stack, of $1 allowed"
}

at_most 8192 stack-soc.dtso
# QEMU has no such expander. Its clock chip acknowledges the address, and has registers to write.
at_most 10240 stack-expander.dtso --machine raspi3b --qemu '-device ds1338,bus=i2c-bus.1,address=0x20'
