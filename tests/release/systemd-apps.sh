#!/usr/bin/env bash
# SPDX-License-Identifier: MIT
# The systemd test, with ccb-apps under its unit and the triggerhappy recipe.
# It fails as yet, because the unit leaves the panel's sysfs files writable.
WITH_APPS=1 exec "$(dirname "$0")/../system/systemd.sh"
