#!/usr/bin/env bash
# SPDX-License-Identifier: MIT
# Debian's shairport-sync on the system bus, shown and steered by ccb-apps under its unit. lib/airplay-steps has the checks.
# shellcheck source=tests/system/lib/common.sh
. "$(dirname "$0")/../system/lib/common.sh"
# shellcheck source=tests/system/lib/packages.sh
. "$top/tests/system/lib/packages.sh"
# shellcheck source=tests/system/lib/systemd-guest.sh
. "$top/tests/system/lib/systemd-guest.sh"

unpack_package arm64
mkdir "$work/files"
cp "$deb" "$work/files/package.deb"
cp "$top/tests/release/lib/airplay-steps" "$work/files/steps"
extra_package=shairport-sync boot_systemd trixie arm64 "$work/files"
