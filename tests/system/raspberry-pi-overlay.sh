#!/usr/bin/env bash
# SPDX-License-Identifier: MIT
# The Raspberry Pi overlays fit every Pi's tree, and their parameters hold in any order and spelling.
# shellcheck source=tests/system/lib/common.sh
. "$(dirname "$0")/lib/common.sh"
# shellcheck source=tests/system/lib/schema.sh
. "$top/tests/system/lib/schema.sh"
# shellcheck source=tests/system/lib/trees.sh
. "$top/tests/system/lib/trees.sh"

prepare_board_trees
mkdir "$work"/{boards,merged}
cp "$cache"/trees/bcm*-rpi-*.dtb "$work/boards/"
for name in ccb-panel ccb-panel-pi5 ccb-panel-spi; do dtc -q -@ -O dtb -o "$work/$name.dtbo" "$top/dts/$name.dtso"; done

in_root env -C "$(inside "$work")" python3 -B /src/tests/system/lib/pi_overlay_test.py -v
make_schema
expect_valid "all $(find "$work/merged" -type f | wc -l) merged trees pass the schema" merged
