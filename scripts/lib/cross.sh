# SPDX-License-Identifier: MIT
# shellcheck shell=bash disable=SC2154 # common.sh sets $cache.
# The programs for each architecture. The packages, the guest and the benchmark all use this one build.

# shellcheck disable=SC2034 # For the caller.
ARCHITECTURES=(arm64 armhf armel amd64)

# rust_target ARCHITECTURE. Debian's armhf is ARMv7, but Raspberry Pi OS gives that name to ARMv6.
# So armhf gets armel's programs, which run on both.
rust_target() {
	case $1 in
	arm64) echo aarch64-unknown-linux-gnu ;;
	armhf | armel) echo armv5te-unknown-linux-gnueabi ;;
	amd64) echo x86_64-unknown-linux-gnu ;;
	riscv64) echo riscv64gc-unknown-linux-gnu ;;
	esac
}

# programs_of ARCHITECTURE: the folder that build_programs fills.
programs_of() { echo "$cache/target/$(rust_target "$1")/release"; }

# sysroot_of ARCHITECTURE: the name in the cache of its libraries. The build root has arm64's.
sysroot_of() { if [ "$1" = arm64 ]; then echo root; else echo "sysroot-${1/armhf/armel}"; fi; }

# Installing these would bring that architecture's LLVM and all that it needs, so they are only unpacked.
make_sysroot() {
	local port=${1##*-} deb
	apt_in "$1/apt" apt-get -o APT::Architectures::="$port" update
	apt_in "$1/apt" apt-get -o APT::Architectures::="$port" download \
		"libstd-rust-dev:$port=$(rustc_version)" {libc6-dev,libgcc-14-dev}-"$port"-cross ||
		die "if Debian has a newer rustc than the build root's, remove $cache/root.stamp and try again"
	for deb in "$1"/apt/*.deb; do dpkg-deb -x "$deb" "$1"; done
	dpkg-deb -f "$1"/apt/libc6-dev-*.deb Built-Using >"$1/built-using"
	rm -r "$1/apt"
}

# shellcheck disable=SC2016 # dpkg-query expands it.
rustc_version() { in_root dpkg-query -Wf '${Version}' rustc; }

prepare_sysroot() {
	[ "$1" = arm64 ] || cached "$(sysroot_of "$1")" "$(rustc_version)" "the libraries for $1, about 15 seconds" make_sysroot
}

# glibc_of ARCHITECTURE: the version of Debian's source for the C library in its programs.
glibc_of() {
	if [ "$1" = arm64 ]; then
		in_root dpkg-query --status libc6-dev-arm64-cross
	else
		cat "$cache/$(sysroot_of "$1")/built-using"
	fi | sed -n 's/.*\bglibc (= \([^)]*\)).*/\1/p'
}

# cargo_for ARCHITECTURE SUBCOMMAND ARGS...: the programs are static, so that they need neither
# Debian 13's C library nor a soft-float one.
cargo_for() {
	local target sysroot flags=(-C target-feature=+crt-static)
	target=$(rust_target "$1") sysroot=/cache/$(sysroot_of "$1")
	prepare_sysroot "$1"
	if [ "$1" = arm64 ]; then
		flags+=(-C linker=aarch64-linux-gnu-gcc)
	else
		flags+=(--sysroot "$sysroot/usr" -C linker=clang
			-Clink-arg={--target="${target/gc-/-}",--sysroot="$sysroot",-fuse-ld=lld})
	fi
	# The libc crate names a version of these, which a static library lacks. Elsewhere the linker drops nix's use of them.
	[ "$1" != riscv64 ] ||
		flags+=("-Clink-arg=-Wl,--defsym="{cfgetispeed@GLIBC_2.27=cfgetispeed,cfgetospeed@GLIBC_2.27=cfgetospeed})
	in_root RUSTFLAGS="${flags[*]}" cargo "$2" --locked --target "$target" "${@:3}"
}

# build_programs ARCHITECTURE
build_programs() {
	[ -e "$(programs_of "$1")/ccb-paneld" ] ||
		say "Building the programs for $1, about 3 minutes (log: $cache/logs/programs-$1.log)"
	logged "programs-$1" cargo_for "$1" build --release -p ccb-panel
}
