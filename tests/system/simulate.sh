#!/usr/bin/env bash
# SPDX-License-Identifier: MIT
# scripts/simulate, as the README gives it. lib/simulate-steps has the checks.
# shellcheck source=tests/system/lib/common.sh
. "$(dirname "$0")/lib/common.sh"

# A folder of its own, since its build would replace the programs under the host's tests.
in_root CARGO_TARGET_DIR=/cache/target/simulate tests/system/lib/simulate-steps
