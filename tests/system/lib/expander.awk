# SPDX-License-Identifier: MIT
# Reads QEMU's I2C trace of the pca9554 at `address`, whose lines 0 to 2 are CE, CL and DI. Prints each
# transfer, each write that would break a set-up or hold time, and the messages that a bit took.

function number(hex,  i, n) {
	for (i = 3; i <= length(hex); i++) n = 16 * n + index("0123456789abcdef", substr(hex, i, 1)) - 1
	return n
}
function byte(from,  i, value) { for (i = 7; i >= 0; i--) value = 2 * value + bit[from + i]; return value }

function output(value,  new_ce, new_cl, new_di, at, text) {
	new_ce = value % 2; new_cl = int(value / 2) % 2; new_di = int(value / 4) % 2
	if (bits && (new_cl && new_di != di || new_ce != ce && (cl || new_cl))) print "too soon: " value
	if (new_cl && !cl && has_been_low) {
		bit[count++] = new_di
		if (!bits++) first = messages - 1
	}
	if (ce && !new_ce && count) {
		text = sprintf("%02X:", byte(0))
		for (at = 8; at < count; at += 8) text = text sprintf(" %02X", byte(at))
		print text
		count = 0; last = messages
	}
	ce = new_ce; cl = new_cl; di = new_di
	if (value % 8 == 0) has_been_low = 1
}

!index($0, "addr:" address) { next }
/i2c_event start/ { messages++; sent = 0 }
/i2c_send/ {
	value = number(substr($NF, length("data:") + 1))
	if (!sent++) register = value; else if (register == 1) output(value)
}
END { printf "%.3f\n", bits ? (last - first) / bits : 99 }
