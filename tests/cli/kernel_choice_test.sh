#!/bin/bash
# SPDX-License-Identifier: GPL-2.0 OR MIT
#
# Which of the archive's kernel packages the VM gets.
# shellcheck source=tests/tap.sh
. tests/tap.sh

# choose 'SERIES [FLAVOUR]' NAME...: the names lack their "linux-".
choose() (
	local series flavour

	read -r series flavour <<<"$1"
	# shellcheck source=qemu/debian.sh
	. qemu/debian.sh
	printf 'linux-%s\n' "${@:2}" | newest_kernel "$series" "${flavour:-amd64}"
)

test_the_newest_signed_kernel_of_the_series_is_chosen() {
	expect "$(choose 6.1 {image,headers}-{6.1.0-9,6.1.0-59,6.12.122+deb12}-amd64 \
		{image,headers}-6.1.0-60-{rt,cloud}-amd64 image-6.1.0-59-amd64-unsigned)" = \
		"6.1.0-59-amd64 linux-image-6.1.0-59-amd64"
}

test_an_update_that_awaits_signing_is_taken_unsigned() {
	expect "$(choose 6.12 {image,headers}-6.12-amd64 image-6.12.121+deb12-amd64 \
		headers-6.12.122+deb12-{amd64,common} image-6.12.122+deb12-amd64-unsigned)" = \
		"6.12.122+deb12-amd64 linux-image-6.12.122+deb12-amd64-unsigned"
}

test_headers_without_an_image_are_passed_over() {
	expect "$(choose 6.1 headers-6.1.0-{58,59}-amd64 image-6.1.0-58-amd64)" = \
		"6.1.0-58-amd64 linux-image-6.1.0-58-amd64"
}

test_an_archive_without_the_series_gives_nothing() {
	expect "$(choose 6.12 {image,headers}-6.1.0-59-amd64)" = ''
}

test_latest_is_the_newest_with_headers_in_its_three_packages() {
	local r=7.10.2+deb13-amd64

	expect "$(choose latest {image,binary,headers}-{7.9.12,7.10.2}+deb13-amd64 \
		{image,headers}-6.12.122+deb13-amd64 {image,binary}-7.11.1+deb13-amd64)" = \
		"$r linux-binary-$r linux-modules-$r linux-base-$r"
}

test_the_two_arm64_flavours_are_told_apart() {
	local names=({image,headers}-{6.12.1+deb13-arm64,6.12.2+deb13-arm64-16k})

	expect "$(choose '6.12 arm64' "${names[@]}" | cut -d ' ' -f 1)" = 6.12.1+deb13-arm64
	expect "$(choose '6.12 arm64-16k' "${names[@]}" | cut -d ' ' -f 1)" = 6.12.2+deb13-arm64-16k
}

test_a_line_in_the_list_is_enough_for_a_new_kernel() {
	# shellcheck source=qemu/lib.sh
	. qemu/lib.sh
	top=$tmp
	mkdir "$tmp/qemu"
	printf '%s\n' '# comment' '6.1 old' '6.10 old new' 'latest new-backports' \
		>"$tmp/qemu/kernels.conf"
	expect "$(listed_kernels | xargs)" = '6.1 6.10 latest'
	expect "$(listed_kernels new | xargs)" = '6.10 latest'
	expect "$(listed_releases | xargs)" = 'old new'
	expect "$(listed_releases 6.1)" = old
	expect "$(listed_releases latest)" = new
}

run_tests
