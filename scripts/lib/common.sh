# SPDX-License-Identifier: MIT
# shellcheck shell=bash
# Paths, messages and the cache, shared by every script.

# shellcheck disable=SC2034 # For the other files.
top=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
cache=${CCB_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/ccb-panel}
mkdir -p "$cache/logs"
cache=$(cd "$cache" && pwd)
PATH=$PATH:/usr/sbin:/sbin

say() { printf '%s\n' "$*" >&2; }

die() {
	say "${0##*/}: $*"
	exit 125
}

as_root() {
	if [ "$(id -u)" = 0 ]; then
		"$@"
	elif command -v sudo >/dev/null; then
		sudo "$@"
	else
		die "'$1' needs root, and sudo is not installed"
	fi
}

# logged NAME COMMAND...: runs a slow command into a log, and shows the log's end if it fails.
# The command runs in a subshell of its own, since `set -e` is ignored inside a condition.
logged() {
	local log=$cache/logs/$1.log status
	shift
	set +e
	(
		set -e
		"$@"
	) >"$log" 2>&1 </dev/null
	status=$?
	set -e
	[ "$status" = 0 ] && return
	tail -n 60 "$log" >&2
	die "a step failed; its whole output is in $log"
}

# cached NAME KEY WHAT FUNCTION: has FUNCTION fill $cache/NAME, unless it was finished with this KEY.
# The stamp is written last, so an interrupted step starts again from nothing.
cached() {
	local dir=$cache/$1 key
	key=$({
		echo "$2"
		declare -f "$4"
	} | sha256sum)
	[ -d "$dir" ] && [ "$(cat "$dir.stamp" 2>/dev/null)" = "$key" ] && return
	say "Preparing $3 (once; log: $cache/logs/$1.log)"
	rm -f "$dir.stamp"
	rm -rf "$dir" 2>/dev/null || as_root rm -rf --one-file-system "$dir"
	mkdir -p "$dir"
	logged "$1" "$4" "$dir"
	echo "$key" >"$dir.stamp"
}

# Two scripts at once take turns at the cache. A script that another one calls shares its turn.
lock_cache() {
	[ /dev/fd/9 -ef "$cache/lock" ] || exec 9>"$cache/lock"
	flock -n 9 && return
	say "Waiting for another build in $cache"
	flock 9
}

unlock_cache() { flock -u 9; }
