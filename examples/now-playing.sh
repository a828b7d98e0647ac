#!/bin/bash
# SPDX-License-Identifier: MIT
# Shows the title from the first MPRIS player, and controls it with the panel's keys.
# Arguments go to ccbctl, as in: now-playing.sh --session
set -u

# player VERB MEMBER: a busctl call or get-property on the first player, if there is one.
player() {
	local name
	name=$(busctl --user call org.freedesktop.DBus / org.freedesktop.DBus ListNames |
		grep -o 'org\.mpris\.MediaPlayer2\.[^"]*' | head -n 1)
	[ -n "$name" ] && busctl --user "$1" "$name" /org/mpris/MediaPlayer2 org.mpris.MediaPlayer2.Player "$2"
}

ccbctl "$@" keys | while :; do
	title=$(player get-property Metadata | sed -nE 's/.*"xesam:title" s "(([^"\\]|\\.)*)".*/\1/p')
	# @E undoes busctl's escapes. The same text again does not restart the scroll.
	ccbctl "$@" text -- "${title@E}"
	# A status above 128 is the timeout. Any other means that the keys have gone.
	read -r -t 1 action _ key || (($? > 128)) || exit 1
	case "$action $key" in
	"press play" | "press power") player call PlayPause ;;
	"press seek-left" | "press tune-down") player call Previous ;;
	"press seek-right" | "press tune-up") player call Next ;;
	esac
done
