#!/usr/bin/env bash
# SPDX-License-Identifier: MIT
# The demo plays its tour without a terminal.
set -euo pipefail

tour=$("$(dirname "$0")/../../scripts/demo" </dev/null)
echo "$tour"
# The factory radio's "FM 1 CH 1 87.9", KD28 (0x1c) in evdev, and the radio's answer to it.
grep -qF 'glass: 29,31-33,35-37,39-40,42,47-49,51,53,55,57,86-87,95,101-102,104' <<<"$tour"
grep -qF '(MSC_SCAN), value 1c' <<<"$tour"
grep -qF '88.1' <<<"$tour"
