#!/bin/bash
# SPDX-License-Identifier: MIT
# Shows the title from the first MPRIS player, and controls it with the panel's keys.
# Arguments go to ccbctl, as in: now-playing.sh --session
set -uo pipefail
# shellcheck source=examples/panel.sh
. "$(dirname "$0")/panel.sh"

# player VERB MEMBER: a busctl call or get-property on the first player, if there is one.
player() {
	local name
	name=$(busctl --user call org.freedesktop.DBus / org.freedesktop.DBus ListNames |
		grep -o 'org\.mpris\.MediaPlayer2\.[^"]*' | head -n 1)
	[ -n "$name" ] && busctl --user "$1" "$name" /org/mpris/MediaPlayer2 org.mpris.MediaPlayer2.Player "$2"
}

# The title on one line. The daemon takes 1024 bytes, and a character has at most four.
title() {
	local title
	title=$(player get-property Metadata | sed -nE 's/.*"xesam:title" s "(([^"\\]|\\.)*)".*/\1/p')
	# @E undoes busctl's escapes.
	title=${title@E}
	title=${title//[$'\r\n']/ }
	printf '%s\n' "${title:0:256}"
}

# Obeys the key events that it reads, and prints the title after each and once a second.
# The same text again does not restart the scroll.
follow() {
	local action key
	while title; do
		# A status above 128 is the timeout. Any other means that the keys have gone.
		read -r -t 1 action _ key || (($? > 128)) || return 1
		case "$action $key" in
		"press play" | "press power") player call PlayPause ;;
		"press seek-left" | "press tune-down") player call Previous ;;
		"press seek-right" | "press tune-up") player call Next ;;
		esac
	done
}

patient_ccbctl "$@" keys | follow | patient_ccbctl "$@" text --stdin
