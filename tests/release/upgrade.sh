#!/usr/bin/env bash
# SPDX-License-Identifier: MIT
# An upgrade from the last release's package keeps the configuration and the saved state.
# shellcheck source=tests/system/lib/common.sh
. "$(dirname "$0")/../system/lib/common.sh"
# shellcheck source=tests/release/lib/releases.sh
. "$top/tests/release/lib/releases.sh"

prepare_release "$LAST_RELEASE"
build_host_programs
# pack TREE PROGRAMS: with unoptimised programs for this machine, which take minutes less to build.
pack() {
	local builds target
	builds=$(mktemp -dp "$work") target=$(uname -m)-unknown-linux-gnu
	mkdir "$builds/$target"
	ln -s "$2" "$builds/debug"
	ln -s "$2" "$builds/$target/release"
	in_root "$1/packaging/build-debs" "$(inside "$builds")" "$(inside "$work")" "$(dpkg --print-architecture),$target,0"
}
pack "/cache/release-$LAST_RELEASE" "/cache/release-$LAST_RELEASE/debug"
pack /src /cache/target/debug
logged upgrade debian_release trixie --variant=apt --format=null \
	--customize-hook="copy-in $(echo "$work"/ccb-panel_*.deb) '$top/tests/release/upgrade-steps' /tmp" \
	--customize-hook="chroot \"\$1\" /tmp/upgrade-steps" /dev/null
