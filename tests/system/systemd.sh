#!/usr/bin/env bash
# SPDX-License-Identifier: MIT
# The userspace package works in a guest that boots systemd and udev. lib/systemd-steps has the checks.
# shellcheck source=tests/system/lib/common.sh
. "$(dirname "$0")/lib/common.sh"
# shellcheck source=tests/system/lib/packages.sh
. "$top/tests/system/lib/packages.sh"
# shellcheck source=tests/system/lib/systemd-guest.sh
. "$top/tests/system/lib/systemd-guest.sh"

unpack_package arm64
run_systemd_steps trixie arm64 "$deb"
