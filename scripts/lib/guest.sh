# SPDX-License-Identifier: MIT
# shellcheck shell=bash disable=SC2154 # The other files of this folder set $top, $cache and $kernel.
# The guest's files: a cached Debian base, and what one run adds to it.

GUEST_PACKAGES=base-files,busybox,dbus,dbus-broker,device-tree-compiler,dpkg,evtest,kmod,libc-bin,systemd,udev,util-linux
GUEST_PACKAGES+=,triggerhappy
GUEST_MODULES="evdev uinput spi-bcm2835 spi-gpio spidev leds-gpio ledtrig-timer fixed bcm2835_wdt i2c-bcm2835 gpio-shared-proxy"
GUEST_MODULES+=" gpio-sim gpio_keys"
binaries=$(programs_of "$GUEST_ARCH")

make_guest() {
	debian --variant=extract --architectures="$GUEST_ARCH" --include="$GUEST_PACKAGES" "$1/tree"
	as_root rm -rf "$1"/tree/usr/share/{doc,info,locale,man} "$1"/tree/usr/lib/{udev/hwdb.d,*/gconv} "$1"/tree/var/{cache,lib/apt}
	(cd "$1/tree" && as_root find . | as_root cpio --quiet -o -H newc) >"$1/base.cpio"
	as_root rm -rf --one-file-system "$1/tree"
}

# The stock kernel's modules that the guest has, with those they need.
make_guest_modules() {
	local release files=/cache/linux-$KERNEL_SERIES/files module
	release=$(cat "$cache/$kernel/release")
	in_root depmod -b "$files/usr" "$release"
	# shellcheck disable=SC2086 # The list is split on purpose.
	in_root modprobe -d "$files/usr" -S "$release" --show-depends -a $GUEST_MODULES >"$1/list"
	mkdir "$1/kernel"
	awk '$1 == "insmod" { print $2 }' "$1/list" | sort -u | while read -r module; do
		in_root xz -dcf "$module" >"$1/kernel/$(basename "$module" .xz)"
	done
	rm "$1/list"
	cp "$cache${files#/cache}/usr/lib/modules/$release"/modules.{builtin,builtin.modinfo,order} "$1/"
}

# build_guest stock|debug: builds whatever is stale.
build_guest() {
	prepare_root
	prepare_kernel "$1"
	cached "base-$GUEST_ARCH" "$GUEST_PACKAGES" "the guest's files, about 20 seconds" make_guest
	[[ $kernel != stock-* ]] ||
		cached "guest-$kernel" "$GUEST_MODULES$(cat "$cache/$kernel.stamp")" "the guest's modules" make_guest_modules
	logged "modules-$kernel" build_modules
	build_programs "$GUEST_ARCH"
}

# fill_tree DIR: the files that go on top of the base.
fill_tree() {
	local release modules
	release=$(cat "$cache/$kernel/release")
	modules=$1/usr/lib/modules/$release
	mkdir -p "$modules/extra" "$1"/{etc,usr/bin,usr/share/dbus-1/system.d}
	if [ -d "$cache/guest-$kernel" ]; then
		cp -r "$cache/guest-$kernel/." "$modules/"
	else
		cp "$cache/$kernel"/build/modules.{builtin,builtin.modinfo,order} "$modules/"
	fi
	# shellcheck disable=SC2016 # The inner shell expands these.
	in_root sh -c 'llvm-strip -g -o "$2/ccb_panel.ko" "$1/ccb_panel.ko" &&
		llvm-strip -g -o "$2/ccb_panel_sim.ko" "$1/ccb_panel_sim.ko" && depmod -b "$3" "$4"' - \
		"$(inside "$(modules_folder)")" "$(inside "$modules/extra")" "$(inside "$1/usr")" "$release"
	ln -s "usr/lib/modules/$release/extra"/ccb_panel{,_sim}.ko "$1/"
	cp "$binaries"/{ccb-paneld,ccbctl,ccb-apps} "$1/usr/bin/"
	cp "$top/daemon/data/org.ccbpanel.Daemon1.conf" "$1/usr/share/dbus-1/system.d/"
	cp "$top"/scripts/guest/{passwd,group} "$1/etc/"
	cp "$top/scripts/guest/init" "$1/"
}

# compile_overlay SOURCE OUTPUT: the kernel's dt-bindings headers may be included.
compile_overlay() {
	# shellcheck disable=SC2016 # The inner shell expands $1.
	in_root sh -c 'cpp -nostdinc -undef -x assembler-with-cpp -I "$1" -I /src/dts >/tmp/overlay.dtso &&
		dtc -q -@ -O dtb /tmp/overlay.dtso' - "/cache/linux-$KERNEL_SERIES/source/include" <"$1" >"$2"
}

# build_guest_tests: sets $guest_tests and $guest_bench to the programs of tests/.
# shellcheck disable=SC2034 # For the caller.
build_guest_tests() {
	guest_tests=$binaries/ccb-guest-tests guest_bench=$binaries/ccb-bench
	logged "guest-tests-$GUEST_ARCH" compile_guest_tests --release -p ccb-guest-tests
}

# Cargo gives a test program a name that changes, so it gets a link.
compile_guest_tests() {
	local program
	cargo_for "$GUEST_ARCH" build "$@"
	cargo_for "$GUEST_ARCH" test --no-run "$@"
	program=$(sed -n 's/^ *Executable guest.* (\/cache\(.*\))$/\1/p' "$cache/logs/guest-tests-$GUEST_ARCH.log")
	ln -sf "$cache$program" "$guest_tests"
}
