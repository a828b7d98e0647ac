#!/bin/sh
# SPDX-License-Identifier: MIT
# Shows the time. Arguments go to ccbctl, as in: clock.sh --session
set -eu
# shellcheck source=examples/panel.sh
. "$(dirname "$0")/panel.sh"

while date +%H:%M; do sleep 1; done | patient_ccbctl "$@" text --stdin
