#!/usr/bin/env bash
# SPDX-License-Identifier: MIT
# Today's ccbctl and ccb-apps work with the daemon of the first release.
# shellcheck source=tests/system/lib/common.sh
. "$(dirname "$0")/../system/lib/common.sh"
# shellcheck source=tests/release/lib/releases.sh
. "$top/tests/release/lib/releases.sh"

prepare_release "$FIRST_RELEASE"
build_host_programs
cp "$cache"/target/debug/{ccbctl,ccb-apps} "$cache/release-$FIRST_RELEASE/debug/ccb-paneld" "$work/"
expect "they light its panel, get its key and run the clock" '^works$' \
	"$(in_root timeout 120 dbus-run-session tests/release/simulate "$(inside "$work")" 2>&1)"
