# SPDX-License-Identifier: MIT
# shellcheck shell=bash disable=SC2154 # common.sh sets $top and $cache.
# Earlier releases, from the checkout's history.

# shellcheck disable=SC2034 # For the caller.
FIRST_RELEASE=04af3e5 LAST_RELEASE=ca2c777

# in_tree NAME COMMAND...: runs in $cache/NAME. These trees share the builds of their dependencies.
in_tree() { in_root env -C "/cache/$1" CARGO_TARGET_DIR=/cache/target-releases "${@:2}"; }

# prepare_release COMMIT: $cache/release-COMMIT has its source, and its programs in debug/.
prepare_release() { cached "release-$1" "" "the release $1, about 3 minutes" build_release; }

build_release() {
	mkdir "$1/debug"
	git -C "$top" archive "${1##*-}" | tar -C "$1" -x --touch
	locked target-releases in_tree "${1##*/}" sh -c 'cargo build --locked -p ccb-panel &&
		find /cache/target-releases/debug -maxdepth 1 -name "ccb*" -executable -exec mv -t debug {} +'
}
