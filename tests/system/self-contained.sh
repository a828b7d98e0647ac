#!/usr/bin/env bash
# SPDX-License-Identifier: MIT
# Debian's split headers, less CONFIG_RUST, give a self-contained module. On a PC their programs are foreign too.
# shellcheck source=tests/system/lib/common.sh
. "$(dirname "$0")/lib/common.sh"
# shellcheck source=tests/system/lib/modules.sh
. "$top/tests/system/lib/modules.sh"

prepare_kernel stock
release=$(cat "$cache/$kernel/release") here=$(inside "$work")
mkdir "$work/out"
for deb in "$cache/linux-$KERNEL_SERIES"/headers/*.deb; do dpkg-deb -x "$deb" "$work"; done
headers=usr/src/linux-headers-$release
sed -Ei '/CONFIG_RUST(_|\b)/d' "$work/$headers"/{.config,include/config/auto.conf,include/generated/{autoconf.h,rustc_cfg}}
sed -Ei '/\t(_R|rust_)/d' "$work/$headers/Module.symvers"
before=$(digest "$work/usr")

logged self-contained in_root make -j"$(nproc)" KDIR="$here/$headers" \
	KSRC="/cache/linux-$KERNEL_SERIES/source" MO="$here/out"
[ "$(digest "$work/usr")" = "$before" ] || fail "the build changed the headers"
is_self_contained "$work/out/ccb_panel.ko"

# bytes SECTION OBJECT...
bytes() { in_root llvm-size -A "${@:2}" | awk -v name="$1" '$1 == name { sum += $2 } END { print sum + 0 }'; }
mapfile -t parts < <(compgen -G "$work/out/.kernel/rust/*.o" | sed "s|^$work|$here|")
parts+=("$here"/out/kmod/{ccb_panel.o,ccb_panel.glue.o,wrappers/{helpers,trace}.o})
for table in __bug_table __jump_table .altinstructions __ex_table; do
	expect "$table is whole" "^$(bytes $table "${parts[@]}")\$" "$(bytes $table "$here/out/ccb_panel.ko")"
done

works "$work/out/ccb_panel.ko"
