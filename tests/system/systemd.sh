#!/usr/bin/env bash
# SPDX-License-Identifier: MIT
# The userspace package works in a guest that boots systemd and udev. lib/systemd-steps has the checks.
# shellcheck source=tests/system/lib/common.sh
. "$(dirname "$0")/lib/common.sh"

packages=base-files,base-passwd,bash,busybox,coreutils,dash,dbus,diffutils,dpkg,findutils,grep,init-system-helpers
packages+=,kmod,libc-bin,mount,perl-base,procps,sed,systemd,tar,udev,util-linux

# Nothing here can run arm64 programs, so the packages are unpacked and only recorded as installed.
make_system() {
	local deb
	debian --variant=extract --architectures=arm64 --include="$packages" \
		--skip=cleanup/apt/cache,essential/unlink "$1/tree"
	as_root mkdir -p "$1"/tree/var/lib/dpkg/{info,updates}
	for deb in "$1"/tree/var/cache/apt/archives/*.deb; do
		dpkg-deb -f "$deb" Package Version Architecture Multi-Arch Provides Maintainer Description
		printf 'Status: install ok installed\n\n'
	done | as_root tee "$1/tree/var/lib/dpkg/status" >/dev/null
	as_root rm -rf "$1"/tree/usr/share/{doc,info,locale,man} "$1"/tree/usr/lib/{udev/hwdb.d,*/gconv} "$1"/tree/var/{cache,lib/apt}
	(cd "$1/tree" && as_root find . | as_root cpio --quiet -o -H newc) >"$1/base.cpio"
	as_root rm -rf --one-file-system "$1/tree"
}
cached system "$packages" "a Debian 13 system, about 20 seconds" make_system

script package "$work" >/dev/null
build_guest stock
fill_tree "$work/usual"
mkdir -p "$work"/tree/usr/lib
mv "$work/usual/usr/lib/modules" "$work/tree/usr/lib/"
mv "$work"/ccb-panel_*.deb "$work/tree/package.deb"
cp "$top/tests/system/lib/systemd-init" "$work/tree/init"
cp "$top/tests/system/lib/systemd-steps" "$work/tree/steps"
cp "$cache/system/base.cpio" "$work/initrd"
(cd "$work/tree" && chmod -R go+rX . && find . | cpio --quiet -o -H newc -R 0:0) >>"$work/initrd"

script vm --qemu "-initrd $work/initrd" -- true
