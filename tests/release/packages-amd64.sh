#!/usr/bin/env bash
# SPDX-License-Identifier: MIT
# apt installs the amd64 package in a clean root of Debian 12 and of 13, where it works and goes again.
# shellcheck source=tests/system/lib/common.sh
. "$(dirname "$0")/../system/lib/common.sh"
# shellcheck source=tests/system/lib/packages.sh
. "$top/tests/system/lib/packages.sh"

[ "$(uname -m)" = x86_64 ] || fail "this test needs a PC"
unpack_package amd64
expect_static
cp "$deb" "$work/package.deb"

for release in bookworm:12 trixie:13; do
	logged "clean-${release%:*}" debian_release "${release%:*}" --variant=apt --format=null \
		--customize-hook="copy-in '$work/package.deb' '$top/tests/release/'package-steps '$top/tests/release/'simulate /tmp" \
		--customize-hook="chroot \"\$1\" /tmp/package-steps" \
		--customize-hook="copy-out /tmp/seen '$work'" /dev/null
	seen=$(cat "$work/seen")
	expect "the root is Debian ${release#*:}" "^release: ${release#*:}\." "$seen"
	expect "apt installs the package" '^installed: install ok installed$' "$seen"
	expect "which makes its user" '^user: ccb-panel:' "$seen"
	expect "and that of the applications" '^groups: ccb-apps$' "$seen"
	expect "and enables its units" '^units: enabled enabled$' "$seen"
	expect "the programs light a simulated panel, get its key and run the clock" '^simulated: works$' "$seen"
	expect "purging leaves nothing" '^purged: 0 files$' "$seen"
done
