#!/usr/bin/env bash
# SPDX-License-Identifier: MIT
# The demo plays its tour without a terminal, and takes keys in one.
set -euo pipefail
cd "$(dirname "$0")/../.."

tour=$(scripts/demo </dev/null)
echo "$tour"
# The factory radio's "FM 1 CH 1 87.9", KD28 (0x1c) in evdev, and the radio's answer to it.
grep -qF 'glass: 29,31-33,35-37,39-40,42,47-49,51,53,55,57,86-87,95,101-102,104' <<<"$tour"
grep -qF '(MSC_SCAN), value 1c' <<<"$tour"
grep -qF '88.1' <<<"$tour"

screen=$(mktemp) SECONDS=0
trap 'rm -f "$screen"' EXIT
shown() {
	until grep -qF "$1" "$screen"; do ((SECONDS < 600)) && sleep 0.5 || return; done
}
typist() { shown 'CH 1 87.9' && printf 3 && shown 'CH 3 94.3' && printf q; }
typist | timeout --foreground 600 script --quiet --flush --return --command 'stty cols 80 && scripts/demo' "$screen"
# Without its control sequences, the screen has whole lines.
sed 's/\x1b\[[0-9;]*[A-Za-z]//g; s/\r//g' "$screen" | grep -x 'FM 1 CH 3 94.3'
