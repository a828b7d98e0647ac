# SPDX-License-Identifier: MIT
# shellcheck shell=bash disable=SC2154 # The other files of this folder set $top, $cache and $kernel.
# The linters. Each fails on any finding.

lint_rustfmt() {
	in_root cargo fmt --all --check
	in_root rustfmt --check --edition 2021 kmod/ccb_panel.rs sim/kmod/simulator.rs
}

lint_clippy() { in_root cargo clippy --locked --workspace --all-targets -- -D warnings; }

lint_rustdoc() { in_root RUSTDOCFLAGS=-Dwarnings cargo doc --locked --workspace --no-deps --lib; }

lint_clippy_32_bit() { cargo_for armhf clippy -p ccb-panel -- -D warnings; }

lint_clippy_module() {
	mkdir -p "$cache/$kernel/module-clippy"
	build_modules MO="/cache/$kernel/module-clippy" CLIPPY=1 KRUSTFLAGS=-Dwarnings KCFLAGS=-Werror
}

# Every file with a shell's #! line or a shellcheck directive.
lint_shellcheck() {
	local files
	mapfile -t files < <(cd "$top" && grep -rlIE --exclude-dir={.git,target,dist} --exclude='*.md' --exclude='*.rs' \
		'^(#!.*[ /](ba)?sh\b|# shellcheck shell=)' .)
	in_root shellcheck -x "${files[@]}"
}

# Debian 13 has no ruff.
install_ruff() { in_root pip install --no-cache-dir --target "$(inside "$1")" 'ruff==0.14.*'; }

lint_ruff() {
	cached ruff "" "ruff" install_ruff
	in_root /cache/ruff/bin/ruff check --no-cache .
	in_root /cache/ruff/bin/ruff format --no-cache --check .
}

lint_mypy() { in_root mypy --strict --cache-dir=/cache/mypy examples scripts/lib; }

# The limit at which Debian's kernel warns of C functions.
lint_stack_frames() {
	logged "modules-$kernel" build_modules
	in_root aarch64-linux-gnu-objdump --disassemble --demangle --no-show-raw-insn "/cache/$kernel/module/ccb_panel.ko" |
		awk -v limit=2048 -f "$top/scripts/lib/stack-frames.awk"
}

lint_imports() { in_root sh -c 'python3 scripts/lib/imports.py kmod/ccb_panel.rs */src/lib.rs crates/*/src/lib.rs'; }
