# SPDX-License-Identifier: MIT
# shellcheck shell=bash
# What every system test starts with: the build root, a scratch folder $work, and checks.

set -euo pipefail
# shellcheck source=scripts/lib/all.sh
. "$(dirname "${BASH_SOURCE[0]}")/../../../scripts/lib/all.sh"

prepare_root
work=$(mktemp -d "$cache/run.XXXXXX")
trap 'rm -rf "$work"' EXIT

fail() {
	say "${0##*/}: $*"
	exit 1
}

# expect WHAT PATTERN TEXT: a line of TEXT matches the extended regular expression.
expect() {
	grep -qE -- "$2" <<<"$3" || fail "$1: no line matches '$2' in:"$'\n'"$3"
	echo "ok: $1"
}

# script NAME ARGS...: runs one of scripts/.
script() { "$top/scripts/$1" "${@:2}" </dev/null; }

# digest PATH...: a cache key for the names and contents of these files and folders.
digest() { find "$@" -type f -exec sha256sum {} + | sed "s|$work||; s|$top||" | sort | sha256sum; }

# board_tree OUTPUT [PARAMETER...]: applies the Raspberry Pi overlay to a Pi 3's tree, or again to OUTPUT.
# A bad parameter is an error, unless --carry-on is among them. $OVERLAY names another of dts/.
board_tree() {
	[ -e "$1" ] || cp "$(find "$cache/linux-$KERNEL_SERIES/files" -name bcm2837-rpi-3-b.dtb | head -n 1)" "$1"
	dtc -q -@ -O dtb -o "$work/ccb-panel.dtbo" "$top/dts/${OVERLAY:-ccb-panel}.dtso"
	in_root python3 -B tests/system/lib/merge.py "$(inside "$1")" "$(inside "$work/ccb-panel.dtbo")" "${@:2}"
}
