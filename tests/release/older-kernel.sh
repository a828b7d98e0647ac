#!/usr/bin/env bash
# SPDX-License-Identifier: MIT
# The module builds and works on the oldest supported kernel.
export CCB_KERNEL=7.2
# shellcheck source=tests/system/lib/common.sh
. "$(dirname "$0")/../system/lib/common.sh"

said=$(script vm --copy "$top/tests/release/smoke" -- ./smoke) || fail "$said"
expect "segments, a key and rmmod on Linux 7.2" '^works on 7\.2\.' "$said"
