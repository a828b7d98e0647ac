# SPDX-License-Identifier: MIT
# shellcheck shell=sh
# What the shell examples share.

# patient_ccbctl ARGUMENT...: ccbctl, but it waits for a daemon or a panel that is not there yet.
# Once they have started, `keys` and `text --stdin` outlive the daemon's restarts by themselves.
patient_ccbctl() {
	until { complaint=$(ccbctl "$@" 2>&1 >&3); } 3>&1; do
		case $complaint in
		*"is not running"* | *"there is no panel;"* | *"panel has gone"*) sleep 1 ;;
		*) printf '%s\n' "$complaint" >&2 && return 1 ;;
		esac
	done
}
