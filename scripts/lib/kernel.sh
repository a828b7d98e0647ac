# SPDX-License-Identifier: MIT
# shellcheck shell=bash disable=SC2154 # common.sh sets $top and $cache.
# The guest's kernels. Each ends up as $cache/NAME, with Image, release, make-flags and build/.

KERNEL_NAME=${CCB_KERNEL:-7.3}
[[ $KERNEL_NAME =~ ^([0-9]+\.[0-9]+)(-no-rust)?(-armv7|-riscv64)?$ ]] ||
	die "CCB_KERNEL is SERIES[-no-rust][-armv7|-riscv64], such as 6.18-no-rust, and not $KERNEL_NAME"
KERNEL_SERIES=${BASH_REMATCH[1]} KERNEL_LACKS_RUST=${BASH_REMATCH[2]}
# Debian's name for the architecture, what make needs for it, and the kernel that QEMU boots.
case ${BASH_REMATCH[3]} in
'') GUEST_ARCH=arm64 KERNEL_FLAGS="ARCH=arm64 CROSS_COMPILE=aarch64-linux-gnu-" KERNEL_IMAGE=arm64/boot/Image ;;
-armv7) GUEST_ARCH=armhf KERNEL_FLAGS="ARCH=arm CROSS_COMPILE=arm-linux-gnueabihf-" KERNEL_IMAGE=arm/boot/zImage ;;
-riscv64) GUEST_ARCH=riscv64 KERNEL_FLAGS="ARCH=riscv LLVM=1" KERNEL_IMAGE=riscv/boot/Image ;;
esac

# is_packaged NAME: whether trixie-backports has that kernel with its headers. We build the others.
is_packaged() { [[ $1 == 7.[23] ]]; }

# Point releases leave the archive, so only the series is pinned.
fetch_packaged_kernel() {
	local release version deb
	apt_in "$1/debs" apt-get update
	release=$(apt_in "$1/debs" apt-cache pkgnames "linux-binary-$KERNEL_SERIES." |
		sed -n 's/^linux-binary-\([0-9.]*+deb13-arm64\)$/\1/p' | sort -V | tail -n 1)
	[ -n "$release" ] || die "trixie-backports has no Linux $KERNEL_SERIES for arm64"
	version=$(apt_in "$1/debs" apt-cache show "linux-binary-$release:arm64" | sed -n 's/^Version: //p' | head -n 1)
	apt_in "$1/debs" apt-get download linux-{binary,modules,base,headers}-"$release:arm64" \
		"linux-headers-${release%-*}-common" "linux-kbuild-${release%-*}:arm64" "linux-source-$KERNEL_SERIES=$version"
	for deb in "$1"/debs/*.deb; do dpkg-deb -x "$deb" "$1/files"; done
	unpack_source "$1/files/usr/src/linux-source-$KERNEL_SERIES.tar.xz" "$1"
	mkdir "$1/headers"
	mv "$1"/debs/linux-{headers,kbuild}-*.deb "$1/headers/"
	rm -r "$1/debs" "$1"/files/usr/src/*.tar.xz
	echo "$release" >"$1/release"
}

unpack_source() {
	mkdir "$2/source"
	tar -xf "$1" -C "$2/source" --strip-components=1
}

# download_source FOLDER head|tail: the tarball of the series' oldest or newest release in trixie-backports.
download_source() {
	local version apt=(-o Dir::Etc::sourcelist="$(inside "$1/sources.list")" -o Dir::Etc::sourceparts=-)
	mkdir -p "$1"
	sed 's/^deb /deb-src /' "$cache/root/etc/apt/sources.list.d/backports.list" >"$1/sources.list"
	apt_in "$1" apt-get "${apt[@]}" update
	version=$(apt_in "$1" apt-cache "${apt[@]}" showsrc --only-source linux |
		sed -n "s/^Version: \($KERNEL_SERIES\..*\)/\1/p" | sort -V | "$2" -n 1)
	[ -n "$version" ] || die "trixie-backports has no source of Linux $KERNEL_SERIES; put a tarball in CCB_TARBALLS"
	apt_in "$1" apt-get "${apt[@]}" source --download-only --only-source "linux=$version"
}

# given_tarball head|tail: the series' oldest or newest tarball in $CCB_TARBALLS, if it has one.
given_tarball() { compgen -G "${CCB_TARBALLS:-/nonexistent}/linux[-_]$KERNEL_SERIES.*tar*" | sort -V | "$1" -n 1 || true; }

fetch_source() {
	local tarball
	tarball=$(given_tarball tail)
	[ -n "$tarball" ] || { download_source "$1/apt" tail && tarball=$(echo "$1"/apt/*.orig.tar.xz); }
	unpack_source "$tarball" "$1"
	basename "$tarball" >"$1/release"
	rm -rf "$1/apt"
}

# kernel_make NAME ARGS...: make in the build tree of kernel NAME.
kernel_make() {
	local name=$1 flags
	shift
	read -ra flags <"$cache/$name/make-flags"
	in_root make -j"$(nproc)" -C "/cache/linux-$KERNEL_SERIES/source" O="/cache/$name/build" "${flags[@]}" "$@"
}

# Debian's headers lack rust/*.rmeta. The same source, configuration and rustc give the same symbols.
make_stock_kernel() {
	local files=$cache/linux-$KERNEL_SERIES/files release
	release=$(cat "$files/../release")
	mkdir "$1/build"
	echo "$KERNEL_FLAGS KERNELRELEASE=$release" >"$1/make-flags"
	cp "$files/usr/src/linux-headers-$release/.config" "$1/build/"
	kernel_make "${1##*/}" olddefconfig modules_prepare
	cp "$files/usr/src/linux-headers-$release/Module.symvers" "$1/build/"
	cp "$(find "$files" -type f -name 'vmlinuz*' | head -n 1)" "$1/Image"
	echo "$release" >"$1/release"
}

# own_config debug|small: what a kernel of our own adds to tinyconfig.
own_config() {
	local part parts=(base "$GUEST_ARCH" "$1")
	case $KERNEL_LACKS_RUST:$GUEST_ARCH in
	:*) parts+=(rust) ;;
	*:arm64) parts+=(no-rust pi5) ;;
	*) parts+=(no-rust) ;;
	esac
	for part in "${parts[@]}"; do cat "$top/scripts/guest/kernel/$part.config"; done
}

make_own_kernel() {
	local name=${1##*/} refused
	mkdir "$1/build"
	# Rust has KASAN only with clang.
	if [[ $name == debug-* ]]; then echo "$KERNEL_FLAGS LLVM=1"; else echo "$KERNEL_FLAGS"; fi >"$1/make-flags"
	kernel_make "$name" tinyconfig
	own_config "${name%%-*}" >>"$1/build/.config"
	kernel_make "$name" olddefconfig
	refused=$(own_config "${name%%-*}" | grep '^CONFIG[^#]*$' | grep -vxFf "$1/build/.config" | xargs) || true
	[ -z "$refused" ] || die "the kernel refused $refused"
	kernel_make "$name" "${KERNEL_IMAGE##*/}" modules
	[ "$GUEST_ARCH" != armhf ] || kernel_make "$name" DTC_FLAGS=-@ broadcom/bcm2836-rpi-2-b.dtb
	# Headers as `make bindeb-pkg` packs them, but with this machine's tools.
	# shellcheck disable=SC2016 # make expands it.
	[ -z "$KERNEL_LACKS_RUST" ] || kernel_make "$name" run-command \
		KBUILD_RUN_COMMAND='CC=$(HOSTCC) $(srctree)/scripts/package/install-extmod-build '"/cache/$name/headers"
	cp "$1/build/arch/$KERNEL_IMAGE" "$1/Image"
	cp "$1/build/include/config/kernel.release" "$1/release"
}

# prepare_kernel stock|debug: sets $kernel to the kernel's name in the cache. A small one of our own
# stands in for a stock kernel that Debian does not have.
prepare_kernel() {
	local key
	if is_packaged "$KERNEL_SERIES"; then
		cached "linux-$KERNEL_SERIES" "" "Debian's Linux $KERNEL_SERIES for arm64, about a minute" fetch_packaged_kernel
	else
		cached "linux-$KERNEL_SERIES" "$(given_tarball tail)" "the source of Linux $KERNEL_SERIES, about a minute" fetch_source
	fi
	key=$(in_root rustc -V && cat "$cache/linux-$KERNEL_SERIES/release")
	if [ "$1" = debug ]; then
		kernel=debug-$KERNEL_NAME
		cached "$kernel" "$key$(own_config debug)" "the sanitizer kernel, about 12 minutes" make_own_kernel
	elif is_packaged "$KERNEL_NAME"; then
		kernel=stock-$KERNEL_NAME
		cached "$kernel" "$key" "the kernel's Rust metadata, about 2 minutes" make_stock_kernel
	else
		kernel=small-$KERNEL_NAME
		cached "$kernel" "$key$(own_config small)" "a small Linux $KERNEL_NAME, about 6 minutes" make_own_kernel
	fi
}

modules_folder() { echo "$cache/$kernel/module${CCB_SELF_CONTAINED:+-self-contained}"; }

# build_modules [MAKE ARGS...]: builds both modules for $kernel, into its modules_folder.
build_modules() {
	local flags headers=build arguments=(-s MO="$(inside "$(modules_folder)")" CONFIG_CCB_PANEL_SIM=m "$@" modules)
	mkdir -p "$(modules_folder)"
	if [ -z "$KERNEL_LACKS_RUST${CCB_SELF_CONTAINED:-}" ]; then
		kernel_make "$kernel" M=/src "${arguments[@]}"
		return
	fi
	[ -z "$KERNEL_LACKS_RUST" ] || headers=headers
	read -ra flags <"$cache/$kernel/make-flags"
	in_root make -j"$(nproc)" KDIR="/cache/$kernel/$headers" KSRC="/cache/linux-$KERNEL_SERIES/source" \
		SELF_CONTAINED="${CCB_SELF_CONTAINED:-}" "${flags[@]}" "${arguments[@]}"
}
