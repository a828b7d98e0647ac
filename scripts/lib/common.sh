# SPDX-License-Identifier: MIT
# shellcheck shell=bash
# Paths, messages and the cache, shared by every script.

# shellcheck disable=SC2034 # For the other files.
top=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
cache=${CCB_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/ccb-panel}
mkdir -p "$cache"/{logs,locks}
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

# locked NAME COMMAND...: runs COMMAND when no other script is running one under this NAME.
locked() {
	local lock
	exec {lock}>"$cache/locks/$1"
	flock "$lock"
	"${@:2}" {lock}>&-
	exec {lock}>&-
}

# logged NAME COMMAND...: runs a slow command into a log, and shows the log's end if it fails.
logged() { locked "log-$1" run_into_log "$@"; }

# The command gets a subshell of its own, since `set -e` is ignored inside a condition, and yields
# the CPU to any guest that runs beside it.
run_into_log() {
	local log=$cache/logs/$1.log status
	shift
	set +e
	(
		set -e
		renice --priority 19 --pid "$BASHPID" >/dev/null
		"$@"
	) >"$log" 2>&1 </dev/null
	status=$?
	set -e
	[ "$status" = 0 ] && return
	tail -n 60 "$log" >&2
	die "a step failed; its whole output is in $log"
}

# cached NAME KEY WHAT FUNCTION: has FUNCTION fill $cache/NAME, unless it was finished with this KEY.
cached() { locked "$1" fill_if_stale "$@"; }

# The stamp is written last, so an interrupted step starts again from nothing.
fill_if_stale() {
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

# Any number of scripts may use the cache at once, if they are of one checkout. Every checkout is
# /src to make and cargo, whose time stamps cannot tell two apart.
enter_cache() {
	[ /dev/fd/9 -ef "$cache/locks/checkout" ] && return # A script shares the turn of its caller.
	exec 9>"$cache/locks/checkout"
	locked entry claim_cache
}

claim_cache() {
	if [ "$(cat "$cache/checkout" 2>/dev/null)" != "$top" ]; then
		flock --nonblock 9 || say "Waiting for a script of another checkout to finish with $cache"
		flock 9
		rm -rf "$cache"/{stock,small,debug}-*/module* "$cache"/target/{,*/}*/.fingerprint/ccb-*
		echo "$top" >"$cache/checkout"
	fi
	flock --shared 9
}

leave_cache() { exec 9>&-; }

# is_wanted 'SUITE|SUITE...': whether scripts/test was asked for one of these.
is_wanted() { [[ " ${CCB_SUITES:-} " =~ \ ($1)\  ]]; }
