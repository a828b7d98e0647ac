# SPDX-License-Identifier: MIT
# shellcheck shell=bash disable=SC2154 # common.sh sets $top and $work.
# Checks of a built module.

# is_self_contained MODULE: it imports nothing of Rust, and reaches none of the intrinsics that the
# kernel's crates define as panics, such as ARM's 64-bit division.
is_self_contained() {
	local symbols
	symbols=$(in_root llvm-nm "$(inside "$1")")
	expect "${1##*/} imports C" ' U gpiochip_remove$' "$symbols"
	expect "and holds the kernel crate" ' [Tt] rust_fmt_argument$' "$symbols"
	! grep -E ' U (_R|_ZN|rust_)' <<<"$symbols" || fail "${1##*/} imports those Rust symbols"
	! grep ' __rust__' <<<"$symbols" || fail "${1##*/} could panic in those"
}

# works MODULE: it lights segments and gives a key in the guest.
works() {
	local said
	said=$(script vm --bare --copy "$1" --copy "$top/tests/system/lib/smoke" -- \
		'insmod /ccb_panel_sim.ko && insmod ./ccb_panel.ko && ./smoke') || fail "$said"
	expect "the module works" "^works on $KERNEL_SERIES\\." "$said"
}

# stack_at_most BYTES OVERLAY VM-OPTION...: by the kernel's stack tracer.
stack_at_most() {
	local lib=$top/tests/system/lib said deepest
	said=$(script vm --bare --overlay "$lib/$2" --copy "$lib/stack-steps" "${@:3}" -- ./stack-steps) || fail "$said"
	expect "the hog drives its port" '^ports: 1$' "$said"
	deepest=$(sed -n 's/^deepest: //p' <<<"$said")
	((deepest > 0 && deepest <= $1)) || fail "$2 takes $deepest bytes of stack, not at most $1:"$'\n'"$said"
	echo "ok: $2 takes $deepest bytes of stack, of $1 allowed"
}

# QEMU has no such expander. Its clock chip acknowledges the address, and has registers to write.
# shellcheck disable=SC2034 # For the caller.
EXPANDER='-device ds1338,bus=i2c-bus.1,address=0x20'
