#!/usr/bin/env bash
# SPDX-License-Identifier: MIT
# cargo install, with the oldest supported Rust, gives programs that need nothing of the checkout.
# shellcheck source=tests/system/lib/common.sh
. "$(dirname "$0")/../system/lib/common.sh"

expect "the compiler is the oldest supported" '^rustc 1\.85\.' "$(in_root rustc -V)"

# A repository of the files as they are now, committed or not.
repository=$cache/install/repository
rm -rf "$repository"
mkdir -p "$repository"
tar -C "$top" -c Cargo.toml Cargo.lock crates daemon panels protocol sim tests | tar -C "$repository" -x
in_root env -C /cache/install/repository GIT_{AUTHOR,COMMITTER}_{NAME=test,EMAIL=test@ccb-panel.invalid,DATE='@0 +0000'} \
	sh -c 'git init -q -b main && git add . && git commit -qm Snapshot'
# Optimising would take three minutes more, and the arm64 build covers it.
logged cargo-install in_root env -C /tmp CARGO_TARGET_DIR=/cache/install/target CARGO_PROFILE_RELEASE_OPT_LEVEL=0 \
	cargo install --locked --git file:///cache/install/repository --root "$(inside "$work")" ccb-panel
rm -rf "$repository" "$cache"/cargo/git/{checkouts,db}/repository-*

said=$(in_root env -C /tmp PATH="$(inside "$work")/bin:/usr/bin" timeout 60 dbus-run-session sh -c '
	ccb-paneld --session --state state --simulate toyota-86120-08010 &
	until ccbctl --session text 8 2>/dev/null; do sleep 0.1; done
	ccbctl --session segments
	kill $!
	ccb-apps --man
	ccbctl overlay kenwood-kdc-mp6090r --ce 1 --cl 2 --di 3
	ccbctl overlay kenwood-kdc-5060r --ce 1 --cl 2 --di 3' 2>&1) || fail "$said"
expect "the daemon shows text with a built-in profile" '^(22-23,25-28,30|74,76-79,81,84)$' "$said"
expect "the applications are installed too" '^\.TH ccb-apps ' "$said"
expect "the second profile is built in" onnn,lc75808 "$said"
expect "and the third" onnn,lc75883 "$said"
