# SPDX-License-Identifier: MIT
SUMMARY = "Kernel driver for front panels on CCB LCD drivers"
DESCRIPTION = "Offers the segments of an LC758xx front panel in sysfs, and its keys as an input device."
SECTION = "kernel"
LICENSE = "GPL-2.0-only"
LIC_FILES_CHKSUM = "file://LICENSES/GPL-2.0-only.txt;md5=b234ee4d69f5fce4486a80fdaf4a4263"

# The driver makes bindings of its own, for GPIO, input, LEDs and SPI.
DEPENDS += "bindgen-cli-native clang-native"

require ccb-panel-source.inc

inherit module-rust

EXTRA_OEMAKE += "KDIR=${STAGING_KERNEL_BUILDDIR}"

RPROVIDES:${PN} += "kernel-module-ccb-panel"
