#!/usr/bin/env bash
# SPDX-License-Identifier: MIT
# The kernel's stack tracer finds room to spare in the 16 KiB stack. KASAN doubles it, so this needs the stock kernel.
# shellcheck source=tests/system/lib/common.sh
. "$(dirname "$0")/lib/common.sh"
# shellcheck source=tests/system/lib/modules.sh
. "$top/tests/system/lib/modules.sh"

stack_at_most 8192 stack-soc.dtso
stack_at_most 10240 stack-expander.dtso --machine raspi3b --qemu "$EXPANDER"
