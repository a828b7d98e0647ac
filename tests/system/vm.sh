#!/usr/bin/env bash
# SPDX-License-Identifier: MIT
# scripts/vm prints only its command's output and exits with its status, unless the kernel complains.
set -euo pipefail
vm=$(dirname "$0")/../../scripts/vm

status=0
output=$("$vm" -- "ccbctl segments 29,31-33; cat /sys/kernel/debug/ccb_panel_sim/42/glass; exit 7") || status=$?
echo "$status: $output"
[ "$status: $output" = "7: 29,31-33" ]

status=0
"$vm" --bare -- "echo 'BUG: a made-up report' >/dev/kmsg" || status=$?
[ "$status" = 125 ]
