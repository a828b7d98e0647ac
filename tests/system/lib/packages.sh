# SPDX-License-Identifier: MIT
# shellcheck shell=bash disable=SC2154 # common.sh sets $top, $cache and $work.
# What the tests of the userspace package share. Source it after common.sh.

# unpack_package ARCHITECTURE: builds it, and sets $deb to its file and $programs to its /usr/bin.
# shellcheck disable=SC2034 # For the caller.
unpack_package() {
	deb=$(script package --arch "$1" "$work" | grep "_$1\.deb$")
	dpkg-deb -x "$deb" "$work/$1"
	programs=$work/$1/usr/bin
}

# expect_static: $programs need no library, so no release's can be too old for them.
expect_static() {
	local program headers
	for program in "$programs"/*; do
		headers=$(in_root readelf --program-headers --dynamic "$(inside "$program")")
		expect "${program##*/} is a program" '^ *LOAD ' "$headers"
		! grep -E 'INTERP|NEEDED' <<<"$headers" || fail "${program##*/} is not static"
	done
}

# expect_apt_accepts CODENAME ARCHITECTURE: apt finds all that $deb needs in that release's archive.
# It only plans the installation, so the architecture may be one that this machine cannot run.
expect_apt_accepts() {
	local plan
	plan=$(debian_release "$1" --simulate --verbose --variant=extract --architectures="$2" --include="$deb" /dev/null 2>&1) ||
		fail "apt refuses ${deb##*/} on $1:"$'\n'"$plan"
	expect "apt would install it on $1 for $2" "^Inst ccb-panel.* \[$2\]" "$plan"
}
