#!/usr/bin/env bash
# SPDX-License-Identifier: MIT
# The DKMS package installs and builds in a clean Debian 13 root, and its module works in the guest.
# The root is of this machine's architecture with the arm64 headers, so on a PC it is a cross build.
# shellcheck source=tests/system/lib/common.sh
. "$(dirname "$0")/../system/lib/common.sh"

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
		--customize-hook="copy-out /tmp/ccb_panel.ko /tmp/seen '$1'" /dev/null
}
cached dkms "$release$(digest "$work/unpacked" "$top/tests/release/dkms-steps")" \
	"a clean root with the DKMS package, about 3 minutes" install_in_clean_root

seen=$(cat "$cache/dkms/seen")
expect "DKMS installs the module" "^installed: ccb-panel/.*, ${release/+/\\+}, .*: installed$" "$seen"
expect "a kernel without Rust is explained" '^without Rust: ccb-panel: .* built without CONFIG_RUST' "$seen"
expect "and is skipped, not failed" '^without Rust: status 77$' "$seen"
expect "removal takes the module away" '^removed: 0 files$' "$seen"

said=$(script vm --bare --copy "$cache/dkms/ccb_panel.ko" --copy "$top/tests/release/smoke" -- \
	'insmod /ccb_panel_sim.ko && insmod ./ccb_panel.ko && ./smoke') || fail "$said"
expect "the module that DKMS built works" '^works on ' "$said"
