# SPDX-License-Identifier: MIT
# Reads the disassembly of arm64 code, prints its largest stack frames, and fails if one is over `limit` bytes.

function number(text,    value, i) {
	gsub(/[^0-9a-fx]/, "", text)
	if (text !~ /^0x/) return text + 0
	for (i = 3; i <= length(text); i++) value = 16 * value + index("0123456789abcdef", substr(text, i, 1)) - 1
	return value
}

/^[0-9a-f]+ <.*>:$/ { name = $0; gsub(/^[0-9a-f]+ <|>:$/, "", name); name = name " @" $1; next }

# sub sp, sp, #N, perhaps with lsl #12; or a frame whose size is in a register, which has no bound.
$2 == "sub" && $3 == "sp," { frame[name] += $5 ~ /^#/ ? number($5) * ($6 == "lsl" ? 4096 : 1) : limit + 1 }

# stp x29, x30, [sp, #-N]!
/\[sp, #-[0-9a-fx]+\]!/ { frame[name] += number($NF) }

END {
	for (name in frame) {
		count++
		over += frame[name] > limit
		print frame[name], name | "sort -rn | sed 10q"
	}
	close("sort -rn | sed 10q")
	printf "%d of %d frames are over %d bytes\n", over, count, limit
	exit over > 0 || count == 0
}
