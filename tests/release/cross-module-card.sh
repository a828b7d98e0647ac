#!/usr/bin/env bash
# SPDX-License-Identifier: MIT
# One command on a PC builds from a board's card, which has Debian's split headers and an older kernel's too.
# shellcheck source=tests/system/lib/common.sh
. "$(dirname "$0")/../system/lib/common.sh"
# shellcheck source=tests/system/lib/modules.sh
. "$top/tests/system/lib/modules.sh"

prepare_kernel stock
release=$(cat "$cache/$kernel/release") src=$work/card/usr/src
mkdir "$work/card"
for deb in "$cache/linux-$KERNEL_SERIES"/headers/*.deb; do dpkg-deb -x "$deb" "$work/card"; done
tar -cf "$src/linux-source-$KERNEL_SERIES.tar" -C "$cache/linux-$KERNEL_SERIES" \
	source/{Makefile,rust,scripts,init,drivers/base,drivers/android}
cp -a "$src/linux-headers-$release" "$src/linux-headers-old"
sed -i 's/_MAJOR .*/_MAJOR 6/' "$src/linux-headers-old/include/generated/uapi/linux/version.h"

said=$(script cross-module --output "$work" "$work/card" 2>&1) || fail "$said"
expect "the older kernel is explained" 'is older than 6\.18' "$said"
expect "the kernel's own Rust is used" ' U _R.*kernel' "$(in_root llvm-nm "$(inside "$work/$release/ccb_panel.ko")")"
works "$work/$release/ccb_panel.ko"
