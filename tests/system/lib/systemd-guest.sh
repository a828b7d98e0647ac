# SPDX-License-Identifier: MIT
# shellcheck shell=bash disable=SC2154 # common.sh sets $top, $cache and $work.
# A Debian system that boots systemd and udev on the guest's kernel. Source it after common.sh.

SYSTEM_PACKAGES=base-files,base-passwd,bash,busybox,coreutils,dash,dbus,diffutils,dpkg,findutils,grep
SYSTEM_PACKAGES+=,init-system-helpers,kmod,libc-bin,mount,perl-base,procps,sed,systemd,tar,triggerhappy,udev,util-linux

# Nothing here can run ARM programs, so the packages are unpacked and only recorded as installed.
# Debian 12 leaves it to its installer to merge /usr.
make_system() {
	local file
	# shellcheck disable=SC2016 # The hook's own shell expands these.
	debian_release "$codename" --variant=extract --architectures="$architecture" --include="$SYSTEM_PACKAGES${extra_packages:+,$extra_packages}" \
		--setup-hook='for dir in bin lib sbin; do mkdir -p "$1/usr/$dir" && ln -s "usr/$dir" "$1/$dir"; done' \
		--skip=cleanup/apt/cache,essential/unlink "$1/tree"
	as_root mkdir -p "$1"/tree/var/lib/dpkg/{info,updates}
	for file in "$1"/tree/var/cache/apt/archives/*.deb; do
		dpkg-deb -f "$file" Package Version Architecture Multi-Arch Provides Maintainer Description
		printf 'Status: install ok installed\n\n'
	done | as_root tee "$1/tree/var/lib/dpkg/status" >/dev/null
	as_root rm -rf "$1"/tree/usr/share/{doc,info,locale,man} "$1"/tree/usr/lib/{udev/hwdb.d,*/gconv} "$1"/tree/var/{cache,lib/apt}
	(cd "$1/tree" && as_root find . | as_root cpio --quiet -o -H newc) >"$1/base.cpio"
	as_root rm -rf --one-file-system "$1/tree"
}

# boot_systemd CODENAME ARCHITECTURE FOLDER VM-OPTION...: boots that system with FOLDER's files at its root, and
# runs /steps. The folder is used up. $extra_packages may list more packages, with commas.
boot_systemd() {
	local codename=$1 architecture=$2 run=$work/$1-$2
	local system=system-$1-$2${extra_packages:+-more}
	cached "$system" "$SYSTEM_PACKAGES${extra_packages-}" "a $1 system for $2, about 20 seconds" make_system
	build_guest stock
	fill_tree "$run/usual"
	mkdir -p "$run/tree/usr/lib"
	mv "$run/usual/usr/lib/modules" "$run/tree/usr/lib/"
	mv "$3" "$run/tree/files"
	cp "$top/tests/system/lib/systemd-init" "$run/tree/init"
	cp "$top/tests/system/lib/systemd-checks" "$run/tree/files/checks"
	cp "$cache/$system/base.cpio" "$run/initrd"
	(cd "$run/tree" && chmod -R go+rX . && find . | cpio --quiet -o -H newc -R 0:0) >>"$run/initrd"
	script vm --qemu "-initrd $run/initrd" "${@:4}" -- true
	rm -rf "$run"
}

# run_systemd_steps CODENAME ARCHITECTURE PACKAGE: runs systemd-steps on PACKAGE.
run_systemd_steps() {
	local files=$work/files part
	mkdir "$files"
	cp "$3" "$files/package.deb"
	for part in '' apps- recipe-; do cp "$top/tests/system/lib/systemd-${part}steps" "$files/${part}steps"; done
	dtc -q -O dtb -o "$files/spidev.dtbo" "$top/tests/system/lib/spidev.dtso"
	boot_systemd "$1" "$2" "$files"
}
