#!/usr/bin/env bash
# SPDX-License-Identifier: MIT
# The DKMS package installs and builds in a clean Debian 13 root, and its module works in the guest.
# The root is of this machine's architecture with the arm64 headers, so on a PC it is a cross build.
# shellcheck source=tests/system/lib/common.sh
. "$(dirname "$0")/../system/lib/common.sh"
# shellcheck source=tests/system/lib/modules.sh
. "$top/tests/system/lib/modules.sh"

prepare_kernel stock
release=$(cat "$cache/$kernel/release")
script package "$work" >/dev/null
dpkg-deb -R "$work"/ccb-panel-dkms_*.deb "$work/unpacked"

# The root is thrown away; the module and what was seen are kept.
install_in_clean_root() {
	cp "$work"/ccb-panel-dkms_*.deb "$1/package.deb"
	debian --variant=apt --architectures="$(dpkg --print-architecture),arm64" --format=null \
		--customize-hook="copy-in '$1/package.deb' '$top/tests/release/dkms-steps' /tmp" \
		--customize-hook="chroot \"\$1\" /tmp/dkms-steps $release" \
		--customize-hook="copy-out /tmp/ccb_panel.ko /tmp/plain /tmp/seen '$1'" /dev/null
}
cached dkms "$release$(digest "$work/unpacked" "$top/tests/release/dkms-steps")" \
	"a clean root with the DKMS package, about 6 minutes" install_in_clean_root

seen=$(cat "$cache/dkms/seen")
expect "DKMS installs the module" "^installed: ccb-panel/.*, ${release/+/\\+}, .*: installed$" "$seen"
expect "a kernel without Rust gets the module too" '^without Rust: ccb-panel/.*, 7.plain, .*: installed$' "$seen"
for step in build install autoinstall hook; do
	expect "$step explains an old kernel" "^$step: ccb-panel: .* is older than 6\.18" "$seen"
done
expect "build skips it" '^build: status 77$' "$seen"
expect "install skips it" '^install: status 77$' "$seen"
expect "autoinstall does not fail" '^autoinstall: status 0$' "$seen"
expect "nor does the kernel's hook" '^hook: status 0$' "$seen"
expect "removal takes the module away" '^removed: 0 files$' "$seen"

works "$cache/dkms/ccb_panel.ko"
is_self_contained "$cache/dkms/plain/ccb_panel.ko"
works "$cache/dkms/plain/ccb_panel.ko"
