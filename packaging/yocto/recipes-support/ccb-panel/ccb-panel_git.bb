# SPDX-License-Identifier: MIT
SUMMARY = "Daemon and tools for front panels on CCB LCD drivers"
DESCRIPTION = "ccb-paneld offers a panel on D-Bus, ccbctl drives it, and ccb-apps makes it a clock or a radio."
SECTION = "utils"
LICENSE = "MIT"
LIC_FILES_CHKSUM = "file://LICENSES/MIT.txt;md5=4dc80b0fa5a8d744f1100a9ca9b80d1f"

require ccb-panel-source.inc

inherit cargo cargo-update-recipe-crates systemd useradd

# "bitbake -c update_crates ccb-panel" writes it from Cargo.lock.
include ${BPN}-crates.inc

CARGO_BUILD_FLAGS += "-p ccb-panel"

SYSTEMD_SERVICE:${PN} = "ccb-apps.service ccb-paneld.service"

USERADD_PACKAGES = "${PN}"
USERADD_PARAM:${PN} = "--system --no-create-home --user-group ccb-panel; --system --no-create-home --user-group ccb-apps"

do_install:append() {
    data=${S}/daemon/data
    install -Dm644 -t ${D}${systemd_system_unitdir} $data/ccb-apps.service $data/ccb-paneld.service
    install -Dm644 -t ${D}${nonarch_base_libdir}/udev/rules.d $data/70-ccb-panel.rules $data/72-ccb-panel-parts.rules
    install -Dm644 -t ${D}${datadir}/dbus-1/system.d $data/org.ccbpanel.Daemon1.conf
    install -Dm644 -t ${D}${datadir}/ccb-panel $data/71-ccb-panel-gpio.rules
    install -Dm644 -t ${D}${sysconfdir}/ccb-panel $data/ccb-apps.toml $data/ccb-paneld.toml
    install -d ${D}${sysconfdir}/ccb-panel/panels
}

FILES:${PN} += "${datadir}/dbus-1"

RDEPENDS:${PN} += "dbus findutils"
