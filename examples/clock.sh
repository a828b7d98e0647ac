#!/bin/sh
# SPDX-License-Identifier: MIT
# Shows the time. Arguments go to ccbctl, as in: clock.sh --session
set -eu

while :; do
	now=$(date +%H:%M:%S)
	ccbctl "$@" text "${now%:*}"
	seconds=${now##*:}
	sleep $((60 - ${seconds#0}))
done
