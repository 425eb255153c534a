# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
# The steps that the installer, the package and the kernel hook share.
# HOME below is the directory of pagelcdctl and its Python package.

PATH=$PATH:/usr/sbin:/sbin
umask 022

say() {
	echo "pagelcd: $*"
}

# preflight HOME QUESTION [WORD...]
preflight() {
	(cd "$1" && shift && python3 -B -m pagelcd.preflight "$@")
}

# compile_python HOME: a user cannot write the cache, and would compile at every start.
compile_python() {
	python3 -m compileall -q "$1/pagelcd" || true
}

# installed_version HOME
installed_version() {
	cat "$1/version"
}

has_headers() {
	[ -e "/lib/modules/$1/build/Makefile" ]
}

# build_for VERSION KERNEL: a kernel that cannot have the modules is reported, and is no error.
build_for() {
	log=/var/lib/dkms/pagelcd/$1/build/make.log
	if ! has_headers "$2"; then
		say "no kernel modules for $2, whose headers are not installed"
	elif ! dkms install "pagelcd/$1" -k "$2"; then
		why=$(grep -som 1 'pagelcd needs .* lacks' "$log") || why="the build failed; see $log"
		say "the display will not work on $2: $why"
	fi
}

# add_modules VERSION
add_modules() {
	[ -d "/var/lib/dkms/pagelcd/$1" ] || dkms add "pagelcd/$1"
	releases=$(find -L /lib/modules -mindepth 2 -maxdepth 2 -name kernel -printf '%P\n' |
		cut -d / -f 1 | sort)
	total=0 count=0
	for release in $releases; do
		! has_headers "$release" || total=$((total + 1))
	done
	for release in $releases; do
		! has_headers "$release" ||
			say "building for $release, kernel $((count += 1)) of $total"
		build_for "$1" "$release"
	done
}

# remove_modules VERSION
remove_modules() {
	[ ! -d "/var/lib/dkms/pagelcd/$1" ] || dkms remove "pagelcd/$1" --all
}

# copy_overlays HOME: a board without config.txt has no place for them.
copy_overlays() {
	if [ -n "$(preflight "$1" config)" ]; then
		"$1/pagelcdctl" overlays
	else
		say "found no config.txt, so the overlays are only in $1/overlays"
	fi
}

# An initramfs that is made while a panel runs takes in its modules. That copy is
# loaded first, and DKMS never renews it.
refresh_initramfs() {
	stale=
	for image in /boot/initrd.img-*; do
		release=${image#/boot/initrd.img-}
		[ -d "/lib/modules/$release/kernel" ] || continue
		{ lsinitramfs "$image" || lsinitrd "$image"; } 2>/dev/null |
			grep -q '/pagelcd[^/]*\.ko' || continue
		# With update_initramfs=no, update-initramfs succeeds and does nothing.
		before=$(stat -c %y "$image")
		update-initramfs -u -k "$release" && [ "$(stat -c %y "$image")" != "$before" ] &&
			continue
		say "$image still holds the old kernel modules; run 'sudo update-initramfs -c -k $release'" >&2
		stale=yes
	done
	[ -z "$stale" ]
}
