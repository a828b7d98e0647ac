#!/usr/bin/env bash
# SPDX-License-Identifier: MIT
# The ARM packages install, work and go again on Debian 12 and 13, booted with systemd. The guest's
# 64-bit kernel runs the 32-bit systems too, as a Raspberry Pi 4's does.
# usage: tests/release/packages-arm.sh [arm64|armhf|armel]...
# shellcheck source=tests/system/lib/common.sh
. "$(dirname "$0")/../system/lib/common.sh"
# shellcheck source=tests/system/lib/packages.sh
. "$top/tests/system/lib/packages.sh"
# shellcheck source=tests/system/lib/systemd-guest.sh
. "$top/tests/system/lib/systemd-guest.sh"

[ $# != 0 ] || set -- arm64 armhf armel
for architecture; do
	unpack_package "$architecture"
	expect_static
	for codename in bookworm trixie; do
		expect_apt_accepts "$codename" "$architecture"
		# Mirrors may lack parts of Debian 13's armel, whose programs are those of armhf.
		[ "$codename $architecture" = "trixie armel" ] || run_systemd_steps "$codename" "$architecture" "$deb"
	done
done
