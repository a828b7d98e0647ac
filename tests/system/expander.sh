#!/usr/bin/env bash
# SPDX-License-Identifier: MIT
# The module and the daemon on I2C expanders, read from QEMU's own trace of that bus: the factory radio's
# bytes, no write that moves DI or CE with a rise of CL, and the messages that a bit takes.
# shellcheck source=tests/system/lib/common.sh
. "$(dirname "$0")/lib/common.sh"
# shellcheck source=tests/system/lib/modules.sh
. "$top/tests/system/lib/modules.sh"

printf '%s\n' '[[gpio]]' "chip = 'lc75853'" "gpiochip = '1-0021'" 'ce = 0' 'cl = 1' 'di = 2' >"$work/gpio.toml"
# shellcheck disable=SC2016 # The guest expands it.
said=$(script vm --bare --machine raspi3b --overlay "$top/tests/system/lib/expanders.dtso" --copy "$work/gpio.toml" \
	--qemu "$EXPANDER ${EXPANDER/0x20/0x21} -trace i2c_event -trace i2c_send -D $work/trace" -- '
	set -e
	export radio=29,31-33,35-37,39-40,42,47-49,51,53,55,57,86-87,95,101-102,104
	modprobe i2c-bcm2835
	insmod /ccb_panel.ko
	echo 0 >/sys/class/auxdisplay/ccb0/refresh_ms
	echo $radio >/sys/class/auxdisplay/ccb0/segments
	rmmod ccb_panel
	dbus-uuidgen --ensure=/etc/machine-id
	dbus-run-session -- sh -c "ccb-paneld --session --config gpio.toml &
		for try in \$(seq 60); do ccbctl --session segments \$radio && exit; sleep 1; done; exit 1"') || fail "$said"

for pair in module:0x20 daemon:0x21; do
	who=${pair%:*}
	seen=$(awk -v address="${pair#*:}" -f "$top/tests/system/lib/expander.awk" "$work/trace")
	expect "the $who sends the factory radio's frame" \
		'42: 00 00 00 D0 DD 02 00 42: 70 55 00 00 00 00 80 42: 06 04 0B 00 00 00 40' "$(xargs <<<"$seen")"
	! grep 'too soon' <<<"$seen" || fail "the $who breaks the chip's timing"
	messages=$(tail -n 1 <<<"$seen")
	awk "BEGIN { exit !($messages <= 2.2) }" || fail "a bit of the $who takes $messages I2C messages, not 2.2 at most"
	echo "ok: a bit of the $who takes $messages I2C messages, of 2.2 allowed"
done
