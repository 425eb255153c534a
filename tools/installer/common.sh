# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
# What install and uninstall share.

. tools/installer/steps.sh

die() {
	say "$@" >&2
	exit 1
}

is_installed() {
	# shellcheck disable=SC2016 # dpkg expands the field
	[ "$(dpkg-query -W -f '${db:Status-Status}' "$1" 2>/dev/null)" = installed ]
}

check_system() {
	[ "$(id -u)" = 0 ] || die "this needs root; run it with sudo"
	command -v apt-get >/dev/null ||
		die "this needs apt; for other systems see Documentation/install.md"
	! is_installed pagelcd-dkms ||
		die "the pagelcd-dkms package is installed; 'sudo apt remove pagelcd-dkms' removes it"
}

remove_files() {
	for source in /usr/src/pagelcd-[0-9]*; do
		# Leave alone a checkout that someone keeps there.
		if [ ! -f "$source/dkms.conf" ] || [ -d "$source/tools" ]; then
			continue
		fi
		remove_modules "${source#*-}"
		rm -r "$source"
	done
	rm -rf /usr/local/share/pagelcd /usr/local/share/doc/pagelcd
	rm -f /etc/kernel/postinst.d/dkms-pagelcd /etc/kernel/header_postinst.d/dkms-pagelcd
	rm -f /usr/local/bin/pagelcdctl /usr/local/share/man/man1/pagelcdctl.1 \
		/usr/local/share/bash-completion/completions/pagelcdctl \
		/usr/local/lib/udev/rules.d/72-pagelcd.rules \
		/usr/local/lib/systemd/system/pagelcd-*@.service /usr/lib/python3/dist-packages/pagelcd
	for addition in /usr/local/lib/systemd/system/plymouth-*.service.d/pagelcd.conf; do
		[ -e "$addition" ] || continue
		rm "$addition"
		rmdir --ignore-fail-on-non-empty "${addition%/*}"
	done
}

reload_systemd() {
	[ ! -d /run/systemd/system ] || systemctl daemon-reload
}
