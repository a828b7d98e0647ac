# SPDX-License-Identifier: MIT
# shellcheck shell=bash
# What every script starts with.

# shellcheck source=scripts/lib/common.sh
. "$(dirname "${BASH_SOURCE[0]}")/common.sh"
# shellcheck source=scripts/lib/root.sh
. "$top/scripts/lib/root.sh"
# shellcheck source=scripts/lib/cross.sh
. "$top/scripts/lib/cross.sh"
# shellcheck source=scripts/lib/kernel.sh
. "$top/scripts/lib/kernel.sh"
# shellcheck source=scripts/lib/guest.sh
. "$top/scripts/lib/guest.sh"
