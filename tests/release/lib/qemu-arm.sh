# SPDX-License-Identifier: MIT
# shellcheck shell=bash
# QEMU for 32-bit ARM programs. Its package is too large for the build root, and only this file is kept.

# shellcheck disable=SC2034 # For the caller, in the build root.
QEMU_ARM=/cache/qemu-arm/qemu-arm

fetch_qemu_arm() {
	debian_release trixie --variant=extract --include=qemu-user "$1/tree"
	cp "$1/tree/usr/bin/qemu-arm" "$1/"
	as_root rm -rf --one-file-system "$1/tree"
}
cached qemu-arm "" "QEMU for 32-bit ARM programs, about 20 seconds" fetch_qemu_arm
