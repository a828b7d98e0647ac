#!/usr/bin/env bash
# SPDX-License-Identifier: MIT
# The appliance's test, with all of its disturbances.
exec "$(dirname "$0")/../system/appliance.sh" 200
