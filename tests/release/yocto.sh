#!/usr/bin/env bash
# SPDX-License-Identifier: MIT
# The Yocto layer passes its linter, and the make lines of its module's recipe work. No image is built.
export CCB_KERNEL=6.18
# shellcheck source=tests/system/lib/common.sh
. "$(dirname "$0")/../system/lib/common.sh"
# shellcheck source=tests/system/lib/modules.sh
. "$top/tests/system/lib/modules.sh"

layer=$top/packaging/yocto
recipe=$layer/recipes-kernel/ccb-panel-module/ccb-panel-module_git.bb

install_oelint() { in_root pip install --no-cache-dir --target "$(inside "$1")" 'oelint-adv==9.*'; }
cached oelint "" "oelint-adv" install_oelint
in_root PYTHONPATH=/cache/oelint env -C packaging/yocto python3 -m oelint_adv --quiet --jobs 1 \
	conf/layer.conf recipes-kernel/ccb-panel-module/ccb-panel-module_git.bb recipes-support/ccb-panel/ccb-panel_git.bb

sed -n 's|^LIC_FILES_CHKSUM = "file://\(.*\);md5=\(.*\)"|\2  \1|p' "$layer"/recipes-*/*/*.bb | env -C "$top" md5sum --check

# What module.bbclass, module-base.bbclass and module-rust.bbclass of Yocto 6.0 give to make, in a copy of the source.
prepare_kernel stock
here=$(inside "$work") source=/cache/linux-$KERNEL_SERIES/source build=/cache/$kernel/build cross=aarch64-linux-gnu-
release=$(cat "$cache/$kernel/release")
mkdir "$work/source"
cp -r "$top"/{Makefile,Kbuild,kmod,protocol,packaging} "$work/source/"
extra=$(sed -n 's/^EXTRA_OEMAKE += "\(.*\)"$/\1/p' "$recipe")
oe_runmake() {
	in_root ARCH=arm64 CROSS_COMPILE=$cross KBUILD_OUTPUT="$build" make -C "$here/source" -j"$(nproc)" \
		KERNEL_SRC="$source" "${extra/\$\{STAGING_KERNEL_BUILDDIR\}/$build}" \
		KRUSTFLAGS=" --remap-path-prefix=$here/source=/usr/src/debug " CC="${cross}gcc -fuse-ld=bfd" LD=${cross}ld.bfd \
		OBJCOPY=${cross}objcopy STRIP=${cross}strip O="$build" KBUILD_EXTRA_SYMBOLS= "$@"
}
logged yocto oe_runmake KERNEL_PATH="$source" KERNEL_VERSION="$release" AR=${cross}ar
logged yocto oe_runmake DEPMOD=echo MODLIB="$here/image/lib/modules/$release" modules_install
works "$work/image/lib/modules/$release/updates/ccb_panel.ko"
