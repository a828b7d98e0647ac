# SPDX-License-Identifier: MIT
# shellcheck shell=sh disable=SC2034 # The scripts that read this file use the variables.
# What the kernel build tree or headers in $kdir say of themselves, and where their source is.

: "${kdir:?}"

setting() { sed -n "s/^CONFIG_$1=//p" "$kdir/include/config/auto.conf" | tr -d '"'; }
number() { sed -n "s/^#define LINUX_VERSION_$1 //p" "$kdir/include/generated/uapi/linux/version.h"; }

series=$(number MAJOR).$(number PATCHLEVEL)
version=$series.$(number SUBLEVEL)
beside=$(dirname "$(realpath "$kdir")")

# The other half of split headers, or the source of a build with O=. Headers that were copied from a
# board name a path of that board, and have their other half beside them.
common=$(sed -n 's|^include \(/.*\)/Makefile$|\1|p' "$kdir/Makefile" 2>/dev/null | head -n 1)
[ -z "$common" ] || [ -d "$common" ] || common=$beside/${common##*/}
common=${common:-$kdir}

# version_of TREE|TARBALL
version_of() {
	if [ -d "$1" ]; then
		cat "$1/Makefile"
	else
		tar -xOf "$1" --occurrence=1 --wildcards --no-wildcards-match-slash '*/Makefile'
	fi 2>/dev/null | sed -nE 's/^(VERSION|PATCHLEVEL|SUBLEVEL) = //p' | paste -sd.
}

# tarballs PATTERN: those of the usual names, oldest first.
tarballs() {
	find -L /usr/src "$beside" -maxdepth 1 -type f -regextype posix-extended \
		-regex ".*/linux-(source-)?$1\\.tar(\\.(gz|xz|bz2|zst))?" 2>/dev/null | sort -V
}

# Prints the tree or tarball that has rust/, if there is one. That of this very release is best.
find_source() {
	[ -z "${KSRC:-}" ] || { echo "$KSRC" && return; }
	[ ! -e "$common/rust/kernel/lib.rs" ] || { echo "$common" && return; }
	{ tarballs "$series(\\.[0-9]+)?" && tarballs "$version"; } | tail -n 1
}

# The local compiler's version as Kconfig writes it, such as 108501.
rustc_number() { ${RUSTC:-rustc} --version | awk '{ split($2, n, "[.-]"); print n[1] * 100000 + n[2] * 100 + n[3] }'; }

free_megabytes() { awk '/^(MemAvailable|SwapFree):/ { kb += $2 } END { print int(kb / 1024) }' /proc/meminfo; }
