#!/usr/bin/env bash
# SPDX-License-Identifier: MIT
# A self-contained module works beside a kernel's own Rust, as it must where their compilers differ.
# shellcheck source=tests/system/lib/common.sh
. "$(dirname "$0")/../system/lib/common.sh"

# The last is built by clang.
for name in 7.0 7.2 7.3-riscv64; do
	said=$(CCB_KERNEL=$name CCB_SELF_CONTAINED=y script vm --copy "$top/tests/system/lib/smoke" -- ./smoke) || fail "$said"
	expect "segments, a key and rmmod on Linux $name" "^works on ${name%-*}\\." "$said"
done
