# shellcheck shell=bash disable=SC2154 # DKMS and dkms.conf set them
# SPDX-License-Identifier: GPL-2.0 OR MIT
#
# For dkms.conf. DKMS can skip a kernel only before it builds, and a build that
# fails makes apt fail. No list can say which later kernels will have changed an
# interface, so this tries a build of its own first.

# why_not HEADERS: prints the reason, if the source does not fit that kernel. Any
# other failure, such as a missing compiler, is left for DKMS to report.
why_not() {
	local work options=()

	work=$(mktemp -d) || return
	cp -rL "${BASH_SOURCE[0]%/*}"/{Kbuild,module} "$work"
	! grep -qs ^CONFIG_CC_IS_CLANG=y "$1/.config" || options=(LLVM=1)
	LC_ALL=C make -k -j"$(nproc)" -C "$1" M="$work" KCFLAGS=-g0 "${options[@]}" \
		modules >"$work/log" 2>&1 || {
		sed -n 's/.* error: .*"\(lcp .*\)"$/\1/p' "$work/log"
		sed -nE -e "s|$work/||g" \
			-e 's/^(.*\.[ch]:[0-9:]+ (fatal )?error: .*)/its interfaces differ: \1/p' \
			-e 's/^ERROR: modpost: .*["'\'']([a-zA-Z0-9_]+)["'\''].*undefined.*/it does not export \1/p' \
			"$work/log"
	} | head -n 1
	rm -rf "$work"
}

kernel_is_supported() {
	local release headers=$kernel_source_dir reason
	local kept=$dkms_tree/$PACKAGE_NAME/$PACKAGE_VERSION

	[[ $action =~ ^(build|install|autoinstall|kernel_postinst)$ ]] || return 0
	# DKMS 3.0 asks about an older kernel whether to autoinstall on a new one.
	# Its own variable for the new one is behind that which it gives us.
	release=$([[ $action != autoinstall ]] || unset kernelver; echo "$kernelver")
	[[ $release == "$kernelver" ]] || headers=$install_tree/$release/build
	[[ -f $headers/Module.symvers ]] || return 0

	# DKMS reads dkms.conf many times. It removes this file with the module.
	if [[ $kept/.why-not-$release -nt $headers/Module.symvers ]]; then
		reason=$(<"$kept/.why-not-$release")
	else
		reason=$(why_not "$headers")
		[[ ! -d $kept ]] || echo "$reason" >"$kept/.why-not-$release"
	fi
	[[ -n $reason ]] || return 0
	echo "lcp: no module is built for Linux $release: $reason" >&2
	return 1
}
