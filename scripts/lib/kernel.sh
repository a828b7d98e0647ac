# SPDX-License-Identifier: MIT
# shellcheck shell=bash disable=SC2154 # common.sh sets $top and $cache.
# The guest's kernels. Each ends up as $cache/NAME with Image, a build tree for modules, and modules/.

KERNEL_SERIES=${CCB_KERNEL:-7.3}

root_apt() {
	local tool=$1
	shift
	in_root "$tool" -o Dir::State::lists=/cache/apt/lists -o Dir::Cache=/cache/apt/cache \
		-o APT::Sandbox::User="$(id -un)" "$@"
}

# Point releases leave the archive, so only the series is pinned.
fetch_kernel() {
	local release version deb
	rm -rf "$cache/apt"
	mkdir -p "$cache"/apt/{lists/partial,cache/archives/partial} "$1/debs"
	root_apt apt-get update
	release=$(root_apt apt-cache pkgnames "linux-binary-$KERNEL_SERIES." |
		sed -n 's/^linux-binary-\([0-9.]*+deb13-arm64\)$/\1/p' | sort -V | tail -n 1)
	[ -n "$release" ] || die "trixie-backports has no Linux $KERNEL_SERIES for arm64"
	version=$(root_apt apt-cache show "linux-binary-$release:arm64" | sed -n 's/^Version: //p' | head -n 1)
	in_root env -C "/cache/${1##*/}/debs" apt-get -o Dir::State::lists=/cache/apt/lists \
		-o Dir::Cache=/cache/apt/cache -o APT::Sandbox::User="$(id -un)" download \
		linux-{binary,modules,base,headers}-"$release:arm64" "linux-source-$KERNEL_SERIES=$version"
	for deb in "$1"/debs/*.deb; do dpkg-deb -x "$deb" "$1/files"; done
	mkdir "$1/source"
	tar -xf "$1/files/usr/src/linux-source-$KERNEL_SERIES.tar.xz" -C "$1/source" --strip-components=1
	rm -r "$1/debs" "$1"/files/usr/src/*.tar.xz
	echo "$release" >"$1/release"
}

# kernel_make NAME ARGS...: make in the build tree of kernel NAME.
kernel_make() {
	local name=$1 flags
	shift
	read -ra flags <"$cache/$name/make-flags"
	in_root make -j"$(nproc)" -C "/cache/linux-$KERNEL_SERIES/source" O="/cache/$name/build" ARCH=arm64 \
		"${flags[@]}" "$@"
}

# Debian's headers lack rust/*.rmeta. The same source, configuration and rustc give the same symbols.
make_stock_kernel() {
	local files=$cache/linux-$KERNEL_SERIES/files release
	release=$(cat "$files/../release")
	mkdir "$1/build"
	echo "CROSS_COMPILE=aarch64-linux-gnu- KERNELRELEASE=$release" >"$1/make-flags"
	cp "$files/usr/src/linux-headers-$release/.config" "$1/build/"
	kernel_make "${1##*/}" olddefconfig modules_prepare
	cp "$files/usr/src/linux-headers-$release/Module.symvers" "$1/build/"
	cp "$(find "$files" -type f -name 'vmlinuz*' | head -n 1)" "$1/Image"
	echo "$release" >"$1/release"
}

make_debug_kernel() {
	local name=${1##*/} option
	mkdir "$1/build"
	echo "LLVM=1" >"$1/make-flags"
	kernel_make "$name" tinyconfig
	cat "$top/scripts/guest/debug.config" >>"$1/build/.config"
	kernel_make "$name" olddefconfig
	while read -r option; do
		grep -qxF "$option" "$1/build/.config" || die "the kernel refused $option"
	done < <(grep ^CONFIG "$top/scripts/guest/debug.config")
	kernel_make "$name" Image modules
	cp "$1/build/arch/arm64/boot/Image" "$1/"
	cp "$1/build/include/config/kernel.release" "$1/release"
}

# prepare_kernel stock|debug: sets $kernel to the kernel's name in the cache.
prepare_kernel() {
	local key
	# Every series is fetched through one folder of package lists.
	locked apt cached "linux-$KERNEL_SERIES" "" "Debian's Linux $KERNEL_SERIES for arm64, about a minute" fetch_kernel
	key=$(in_root rustc -V && cat "$cache/linux-$KERNEL_SERIES/release")
	kernel=$1-$KERNEL_SERIES
	case $1 in
	stock) cached "$kernel" "$key" "the kernel's Rust metadata, about 2 minutes" make_stock_kernel ;;
	debug)
		cached "$kernel" "$key$(cat "$top/scripts/guest/debug.config")" \
			"the sanitizer kernel, about 12 minutes" make_debug_kernel
		;;
	esac
}

# build_modules [MAKE ARGS...]: builds both modules for $kernel into $cache/$kernel/module.
build_modules() {
	mkdir -p "$cache/$kernel/module"
	kernel_make "$kernel" -s M=/src MO="/cache/$kernel/module" CONFIG_CCB_PANEL_SIM=m "$@" modules
}
