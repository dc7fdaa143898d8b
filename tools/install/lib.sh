# shellcheck shell=bash
# SPDX-License-Identifier: GPL-2.0 OR MIT
#
# What "make install" and "make uninstall" share. The Makefile gives the folders.

cd "$(dirname "${BASH_SOURCE[0]}")/../.." || exit
PATH=$PATH:/usr/sbin:/sbin
DESTDIR=${DESTDIR-}

die() {
	echo "make ${0##*/}: $*" >&2
	exit 1
}

for folder in "$PREFIX" "$LIBDIR" "$UNITDIR" "$SYSCONFDIR" "$SRCDIR" "$HOOKDIR"; do
	# They are written into a unit and a pkg-config file.
	[[ $folder =~ ^/[[:alnum:]/._+@,=-]*$ ]] ||
		die "'$folder' is not a full path of letters, digits and /._+@,=-"
done

# Every file, link and folder that was made, one a line, so that removing them
# needs neither the same source nor a second list.
manifest=$PREFIX/share/lcp/installed
# shellcheck disable=SC2034 # for the scripts
configuration=$SYSCONFDIR/lcp/swap.conf

# Whether this is the running system's own copy
is_live() {
	[[ -z $DESTDIR && $SRCDIR == /usr/src ]] && ((EUID == 0))
}

has_systemd() {
	is_live && [[ -d /run/systemd/system ]]
}

refresh_system() {
	! is_live || ldconfig
	! has_systemd || systemctl daemon-reload
}

# Removes what the manifest lists, but keeps folders that hold anything else.
remove_installed() {
	local path paths installed

	mapfile -t paths < <(LC_ALL=C sort -r "$DESTDIR$manifest")
	installed=$(sed -n 's|^/usr/src/lcp-\(.*\)/dkms.conf$|\1|p' "$DESTDIR$manifest")
	if is_live && [[ -n $installed && -d /var/lib/dkms/lcp/$installed ]]; then
		dkms remove "lcp/$installed" --all
	fi
	for path in "${paths[@]}"; do
		if [[ $path != */ ]]; then
			rm -f "$DESTDIR$path"
		elif [[ -d $DESTDIR$path ]]; then
			rmdir --ignore-fail-on-non-empty "$DESTDIR$path"
		fi
	done
}
