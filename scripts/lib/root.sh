# SPDX-License-Identifier: MIT
# shellcheck shell=bash disable=SC2154 # common.sh sets $top and $cache.
# The host's few tools, and the Debian 13 build root that holds all the others.

ROOT_PACKAGES="rustc cargo rust-src rustfmt rust-clippy bindgen libclang-dev clang lld llvm make gcc
	gcc-aarch64-linux-gnu gcc-arm-linux-gnueabihf libc6-dev libc6-dev-arm64-cross libstd-rust-dev:arm64
	flex bison bc libelf-dev qemu-system-riscv opensbi
	libssl-dev libdw-dev pahole python3 kmod xz-utils cpio device-tree-compiler dt-schema shellcheck
	ca-certificates curl dbus-daemon git lowdown mypy python3-dbus-fast python3-pip systemd qemu-system-arm
	lcdproc libio-lcdproc-perl mosquitto mosquitto-clients mpc mpd sigrok-cli tzdata
	mopidy mopidy-mpd mopidy-mpris mpv mpv-mpris python3-dbusmock shairport-sync"

install_host_tools() {
	local pair missing=()
	for pair in mmdebstrap:mmdebstrap bwrap:bubblewrap flock:util-linux dtc:device-tree-compiler cpio:cpio; do
		command -v "${pair%:*}" >/dev/null || missing+=("${pair#*:}")
	done
	[ -e /usr/share/keyrings/debian-archive-keyring.gpg ] || missing+=(debian-archive-keyring)
	[ -e /etc/ssl/certs/ca-certificates.crt ] || missing+=(ca-certificates)
	[ ${#missing[@]} = 0 ] && return
	command -v apt-get >/dev/null ||
		die "this system has no apt-get; install what Debian packages as: ${missing[*]}"
	say "Installing ${missing[*]}"
	as_root true
	logged host apt_install "${missing[@]}"
}

apt_install() {
	as_root dpkg --configure -a
	as_root apt-get update || say "Some package lists did not update; trying with the rest"
	as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends "$@"
}

# debian_release CODENAME ARGS... DIR: that Debian, from mmdebstrap's default mirror or $CCB_MIRROR.
debian_release() {
	as_root mmdebstrap --mode=root --keyring=/usr/share/keyrings/debian-archive-keyring.gpg \
		--aptopt='Acquire::Retries "3"' "${@:2:$#-2}" "$1" "${!#}" ${CCB_MIRROR:+"$CCB_MIRROR"}
}

# debian ARGS... DIR: Debian 13 with backports.
debian() {
	# shellcheck disable=SC2016 # The hook's own shell expands $1.
	debian_release trixie --setup-hook='sed -n "s/ trixie main/ trixie-backports main/p" "$1/etc/apt/sources.list" \
		>"$1/etc/apt/sources.list.d/backports.list"' "$@"
}

make_root() {
	local host
	host=$(dpkg --print-architecture)
	debian --variant=apt --architectures="$host,arm64" --include="$(echo "$ROOT_PACKAGES" | xargs | tr ' ' ,)" "$1"
	as_root mkdir "$1/src" "$1/cache"
}

# in_root COMMAND...: runs in the build root as the calling user, with the checkout at /src and the cache at /cache.
in_root() {
	local enter=(--ro-bind "$cache/root" / --dev /dev --proc /proc --tmpfs /tmp
		--bind "$top" /src --bind "$cache" /cache --chdir /src
		--ro-bind-try /etc/resolv.conf /etc/resolv.conf --ro-bind-try /etc/hosts /etc/hosts
		--ro-bind /etc/passwd /etc/passwd --ro-bind /etc/group /etc/group
		--ro-bind /etc/ssl/certs/ca-certificates.crt /etc/ssl/certs/ca-certificates.crt
		${ROOT_MEMINFO:+--ro-bind "$ROOT_MEMINFO" /proc/meminfo} --chmod 1777 /tmp)
	local clean=(env -i PATH=/usr/bin:/usr/sbin HOME=/tmp LANG=C.UTF-8 CARGO_HOME=/cache/cargo
		CARGO_TARGET_DIR=/cache/target PYTHONPATH=/cache/pylcddc
		${http_proxy:+"http_proxy=$http_proxy"} ${https_proxy:+"https_proxy=$https_proxy"} "$@")
	sandboxed "${enter[@]}" -- "${clean[@]}"
}

# inside PATH: a path of the cache as the build root sees it.
inside() { echo "/cache${1#"$cache"}"; }

# apt_in FOLDER TOOL ARGS...: apt in that folder of the cache, with package lists of its own.
apt_in() {
	mkdir -p "$1/lists/partial"
	in_root env -C "$(inside "$1")" "$2" -o Dir::State::lists="$(inside "$1/lists")" -o Dir::Cache=/tmp \
		-o APT::Sandbox::User="$(id -un)" -o Acquire::Retries=3 "${@:3}"
}

# sandboxed BWRAP-OPTION... -- COMMAND...: runs under bubblewrap as the calling user.
sandboxed() {
	local enter=(bwrap --die-with-parent)
	while [ "$1" != -- ]; do enter+=("$1") && shift; done
	shift
	if "${enter[@]}" true 2>/dev/null; then
		"${enter[@]}" "$@"
	else
		# Ubuntu denies user namespaces to ordinary users.
		as_root "${enter[@]}" setpriv --reuid="$(id -u)" --regid="$(id -g)" --clear-groups "$@"
	fi
}

# qemu SYSTEM ARGS...: the build root's QEMU. It gets the root's libraries and our files, which ARGS may name.
qemu() {
	local libraries
	libraries=/usr/lib/$(uname -m)-linux-gnu
	sandboxed --dev-bind / / --ro-bind "$cache/root$libraries" "$libraries" --ro-bind "$cache/root/usr/bin" /usr/bin \
		-- "/usr/bin/qemu-system-$1" "${@:2}"
}

prepare_root() {
	install_host_tools
	enter_cache
	cached root "$ROOT_PACKAGES" "the Debian 13 build root, about 2 minutes" make_root
}

# Debian 13 has no pylcddc, which is a client in the LCDproc server's tests.
install_pylcddc() { in_root pip install --no-cache-dir --target /cache/pylcddc pylcddc==0.4.0; }

prepare_pylcddc() { cached pylcddc "" "pylcddc" install_pylcddc; }

# build_host_programs: puts ccbctl and ccb-paneld in $cache/target/debug. It is the build that the
# host tests make, since any other would replace the programs under them.
build_host_programs() { logged host-programs in_root cargo test --locked --no-run; }
