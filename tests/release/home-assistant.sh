#!/usr/bin/env bash
# SPDX-License-Identifier: MIT
# Home Assistant's own MQTT integration finds a panel with each kind of lamp, and works it.
# shellcheck source=tests/system/lib/common.sh
. "$(dirname "$0")/../system/lib/common.sh"

# Its own pins hold, except that of lru-dict, whose release has no wheel for this Python. Nothing here needs uv.
install_home_assistant() {
	local pip=(pip install --no-cache-dir --no-compile --use-pep517 --target "$(inside "$1")")
	in_root "${pip[@]}" --no-deps homeassistant==2026.2.3
	sed -nE '/ (lru-dict|uv)==/d; s/^Requires-Dist: //p' "$1"/homeassistant-*/METADATA >"$1/requirements.txt"
	in_root "${pip[@]}" -r "$(inside "$1")/requirements.txt" lru-dict==1.4.1 paho-mqtt==2.1.0
}

cached home-assistant "" "Home Assistant" install_home_assistant
build_host_programs
for lamp in colours switch dimmer none; do
	expect "a panel whose lamp is: $lamp" '^works$' "$(in_root PYTHONPATH=/cache/home-assistant timeout 300 \
		dbus-run-session python3 -B tests/release/lib/home_assistant.py /cache/target/debug "$lamp" 2>&1)"
done
