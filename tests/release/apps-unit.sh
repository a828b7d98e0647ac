#!/usr/bin/env bash
# SPDX-License-Identifier: MIT
# ccb-apps under its hardened unit, with Debian's shairport-sync and mosquitto. lib/apps-unit-steps has the checks.
# shellcheck source=tests/system/lib/common.sh
. "$(dirname "$0")/../system/lib/common.sh"
# shellcheck source=tests/system/lib/packages.sh
. "$top/tests/system/lib/packages.sh"
# shellcheck source=tests/system/lib/systemd-guest.sh
. "$top/tests/system/lib/systemd-guest.sh"

unpack_package arm64
mkdir "$work/files"
cp "$deb" "$work/files/package.deb"
cp "$top/tests/release/lib/apps-unit-steps" "$work/files/steps"
extra_packages=shairport-sync,mosquitto,mosquitto-clients boot_systemd trixie arm64 "$work/files"
