# SPDX-License-Identifier: MIT
# shellcheck shell=bash disable=SC2154 # common.sh sets $work, and scripts/lib $top and $cache.
# Our binding, as the kernel's tools use it.

# make_schema: writes $work/schema.json, from our schemas and those they refer to, laid out as in the kernel.
make_schema() {
	local here said
	here=$(inside "$work")
	mkdir -p "$work/schemas/auxdisplay"
	cp "$top"/dts/bindings/*.yaml "$work/schemas/auxdisplay/"
	(cd "$cache/linux-$KERNEL_SERIES/source/Documentation/devicetree/bindings" &&
		cp --parents input/{input,matrix-keymap}.yaml leds/common.yaml spi/*peripheral-props.yaml "$work/schemas")
	said=$(in_root dt-mk-schema -j -o "$here/schema.json" "$here/schemas" 2>&1) || fail "$said"
	[ -z "$said" ] || fail "$said"
}

# validate FOLDER: prints what our schemas have against the trees in that folder of $work.
validate() { in_root sh -c "cd $(inside "$work")/$1 && dt-validate -s ../schema.json -l auxdisplay *.dtb" 2>&1; }

# expect_valid WHAT FOLDER
expect_valid() {
	local said
	said=$(validate "$2") || fail "$said"
	[ -z "$said" ] || fail "$said"
	echo "ok: $1"
}
