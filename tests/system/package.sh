#!/usr/bin/env bash
# SPDX-License-Identifier: MIT
# The arm64 package holds the programs that the guest tests, and needs nothing newer than Debian 12.
# tests/release/ has the other architectures, and installs each.
# shellcheck source=tests/system/lib/common.sh
. "$(dirname "$0")/lib/common.sh"
# shellcheck source=tests/system/lib/packages.sh
. "$top/tests/system/lib/packages.sh"

unpack_package arm64
for program in "$programs"/*; do
	cmp "$program" "$binaries/${program##*/}" || fail "the package's ${program##*/} is not the guest's"
done
expect_static
expect_apt_accepts bookworm arm64
expect "the C library's source is named" '^glibc \(= [0-9]' "$(dpkg-deb -f "$deb" Built-Using)"
expect "and so is its licence" 'LGPL-2\.1' "$(cat "$work/arm64/usr/share/doc/ccb-panel/copyright")"

manual=$work/arm64/usr/share/doc/ccb-panel
expect "the crates' notices are there" '^Copyright \(c\) Tokio Contributors' "$(zcat "$manual/library-notices.gz")"
for page in ccb-panel-profile:strokes ccb-paneld.toml:gpiochip ccb-apps.toml:presets; do
	expect "${page%:*} has a manual page" "${page#*:}" "$(zcat "$work/arm64/usr/share/man/man5/${page%:*}.5.gz")"
	expect "which asks for tbl" "^'.. t$" "$(zcat "$work/arm64/usr/share/man/man5/${page%:*}.5.gz" | sed -n 1p)"
done
links=$(grep -ohP '\]\(\K(?!https?:)[^)#]+' "$manual"/*.md | sort -u)
expect "the manual links to the examples" '^examples/clock\.py$' "$links"
for link in $links; do
	if [[ $link == /* ]]; then file=$work/arm64$link; else file=$manual/$link; fi
	[ -e "$file" ] || fail "the manual links to $link, which the package lacks"
done
diff -r --exclude=__pycache__ "$top/examples" "$manual/examples" || fail "the examples are not all packaged"
expect "they can be run" '^755$' "$(stat -c %a "$manual/examples/clock.py")"

refusal() { ! script package "$@" 2>&1 || fail "scripts/package accepts $*"; }
expect "an unknown architecture is refused" "no package for 'armv7l'" "$(refusal --arch=armv7l "$work/none")"
expect "and a missing one" 'needs a value' "$(refusal "$work/none" --arch)"
expect "and a second folder" 'one folder' "$(refusal "$work/none" armhf)"
[ ! -e "$work/none" ] || fail "a refusal left a folder behind"
