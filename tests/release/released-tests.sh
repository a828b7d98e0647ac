#!/usr/bin/env bash
# SPDX-License-Identifier: MIT
# The last release's own tests and fixtures pass against today's crates and programs.
# shellcheck source=tests/system/lib/common.sh
. "$(dirname "$0")/../system/lib/common.sh"
# shellcheck source=tests/release/lib/releases.sh
. "$top/tests/release/lib/releases.sh"

OUTDATED=(
	# It reads source files that have moved.
	each_interface_file_has_a_proxy
	# It expects a wrong path to the manual, and a guide with no knob.
	the_commands_print_what_the_guide_shows
	# It expects the Honda's time in the main field, and not in its clock digits.
	every_built_in_panel_shows_the_time
	# They expect the port named light to stay on while the glass is dark.
	a_setting_that_the_user_changes_at_night_stays
	what_is_saved_outlasts_a_crash_until_it_is_forgotten
	# They run the manual's MQTT pipelines, which [mqtt] has replaced, and count the shipped file's sections.
	recipes::
	the_shipped_file_turns_nothing_on_until_its_lines_are_used
	# It expects a station to stay in the queue.
	a_preset_joins_the_queue_once_and_shows_its_number
	# It takes presets of format 2 for a newer release's.
	a_damaged_file_is_set_aside_and_a_newer_one_is_left_alone
)

tree=$cache/released-tests
rm -rf "$tree"
mkdir "$tree"
tar -C "$top" --exclude=./{.git,dist,target} --exclude='./*/tests' -c . | tar -C "$tree" -x --touch
git -C "$top" archive "$LAST_RELEASE" {daemon,protocol,sim}/tests 'daemon/*/tests/*' |
	tar -C "$tree" -x --touch --transform='s,^daemon/\([a-z]*/tests\),crates/\1,'
sed -i '/^autotests/d; /^\[\[test\]\]/,$d' "$tree"/{crates/*,protocol,sim}/Cargo.toml
prepare_pylcddc
locked target-releases in_tree released-tests cargo test --locked --no-fail-fast --test '*' -- "${OUTDATED[@]/#/--skip=}"
