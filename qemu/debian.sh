# shellcheck shell=bash
# SPDX-License-Identifier: GPL-2.0 OR MIT
#
# Packages of any Debian release and architecture, from the mirror that this
# machine uses. They are unpacked and never installed, so nothing needs root.

# shellcheck source=qemu/lib.sh
. "$(dirname "${BASH_SOURCE[0]}")/lib.sh"

# apt_in DIR get|cache ARGUMENT...: with package lists of our own
apt_in() {
	"apt-$2" -o "Dir::State::Lists=$1/lists" -o "Dir::Cache=$1" \
		-o Dir::Cache::pkgcache=pkgcache.bin -o Acquire::Languages=none \
		-o APT::Sandbox::User="$(id -un)" -o Debug::NoLocking=true "${@:3}"
}

# Prints "LABEL URI" for each of Debian's archives in this machine's sources.
host_archives() {
	# shellcheck disable=SC2016 # apt expands them
	local query=(indextargets --format '$(LABEL) $(REPO_URI)' 'Origin: Debian')

	apt-get "${query[@]}" | grep . && return
	# A container often comes without package lists.
	lock "$cache/apt/host/lock"
	mkdir -p "$cache/apt/host/lists/partial"
	apt_in "$cache/apt/host" get -qq update >&2
	apt_in "$cache/apt/host" get "${query[@]}"
}

# archive_sources RELEASE: prints "URI SUITE" for each of its suites.
archive_sources() {
	local archives main security

	[[ -n $(host_release) ]] ||
		die "kernels are fetched only on Debian. Give the path of a" \
			"kernel image or built tree instead: qemu/run --kernel" \
			"PATH, or make KERNEL=PATH."
	archives=$(host_archives)
	main=$(awk '$1 == "Debian" && NF == 2 { print $2; exit }' <<<"$archives")
	security=$(awk '$1 == "Debian-Security" { print $2; exit }' <<<"$archives")
	[[ -n $main ]] || die "apt can reach no archive of Debian's; try 'apt-get update'"
	echo "$main $1"
	echo "$main $1-updates"
	echo "${security:-${main%/}-security} $1-security"
	[[ $(listed_suites) != *" $1-backports"* ]] || echo "$main $1-backports"
}

# debian_apt RELEASE ARCH get|cache ARGUMENT...: as on an empty system of that kind
debian_apt() {
	local dir=$cache/apt/$1-$2

	apt_in "$dir" "$3" -o "APT::Architecture=$2" -o "APT::Architectures=$2" \
		-o "Dir::Etc::SourceList=$dir/sources.list" \
		-o "Dir::Etc::SourceParts=$dir/none" \
		-o "Dir::Etc::Preferences=$dir/none/file" \
		-o "Dir::Etc::PreferencesParts=$dir/none" \
		-o "Dir::State::status=$dir/status" -o APT::Default-Release= \
		-o APT::Install-Recommends=false "${@:4}"
}

# refresh_lists RELEASE ARCH: unless that was done within the hour
refresh_lists() (
	local state=$cache/apt/$1-$2 keys=/usr/share/keyrings/debian-archive-keyring.gpg

	lock "$state/lock"
	[[ -z $(find "$state" -maxdepth 1 -name refreshed -mmin -60) ]] || return 0
	mkdir -p "$state"/{lists/partial,archives/partial,none}
	touch "$state/status"
	archive_sources "$1" | sed "s|.*|deb [signed-by=$keys] & main|" \
		>"$state/sources.list" || exit
	debian_apt "$1" "$2" get -qq -o APT::Update::Error-Mode=any update >&2 ||
		die "cannot fetch the package lists of Debian $1"
	touch "$state/refreshed"
)

# dependencies RELEASE ARCH PACKAGE: the direct ones
dependencies() {
	debian_apt "$1" "$2" cache depends "$3" | awk '$1 == "Depends:" { print $2 }'
}

# with_dependencies RELEASE ARCH PACKAGE...: all that installing them would bring
with_dependencies() {
	refresh_lists "$1" "$2"
	debian_apt "$1" "$2" get -qq --simulate install "${@:3}" |
		awk '$1 == "Inst" { print $2 }'
}

# unpack RELEASE ARCH DIR PACKAGE...: adds their files to DIR, with /usr merged.
unpack() {
	local deb name debs=$3/.debs

	refresh_lists "$1" "$2"
	mkdir -p "$debs"
	for name in bin sbin lib; do
		mkdir -p "$3/usr/$name"
		ln -sfn "usr/$name" "$3/$name"
	done
	(cd "$debs" && debian_apt "$1" "$2" get -qq download "${@:4}" >&2)
	for deb in "$debs"/*.deb; do
		dpkg-deb --fsys-tarfile "$deb" | tar -x -C "$3" --keep-directory-symlink \
			--no-same-owner --exclude=./usr/share/{doc,man,locale}
	done
	rm -r "$debs"
}

# newest_kernel SERIES FLAVOUR: of the package names on standard input, prints
# the newest release that has both an image and headers, and then the packages
# that boot it. Prints nothing if there is none. The metapackages cannot say:
# while an update waits to be signed, they name headers that are already gone.
newest_kernel() {
	local names release image series=${1/./\\.}

	[[ $1 != latest ]] || series='[0-9]+\.[0-9]+'
	names=$(cat)
	while read -r release; do
		# From Linux 6.19, linux-image-* is a stub that depends on these.
		for image in linux-binary{,-unsigned}-"$release"; do
			grep -qxF "$image" <<<"$names" || continue
			echo "$release $image linux-modules-$release linux-base-$release"
			return
		done
		for image in "linux-image-$release"{,-unsigned}; do
			grep -qxF "$image" <<<"$names" || continue
			echo "$release $image"
			return
		done
	done < <(sed -nE "s/^linux-headers-($series(\.[0-9]+)?(-[0-9]+|\+[^-]+)-$2)$/\1/p" \
		<<<"$names" | sort -rV)
}

# find_kernel SERIES FLAVOUR: as newest_kernel, after the Debian release's name.
# A series that kernels.conf lacks is looked for beside the latest.
find_kernel() {
	local suite suites found own

	suites=$(listed_releases "$1" | grep . || listed_releases latest)
	own=$(grep -xF "$(host_release)" <<<"$suites" || :)
	for suite in $own $suites; do
		refresh_lists "$suite" "${2%%-*}" || exit
		found=$(debian_apt "$suite" "${2%%-*}" cache pkgnames linux- |
			newest_kernel "$1" "$2")
		[[ -z $found ]] || { echo "$suite $found"; return; }
	done
	die "Debian $suite has no $1 kernel for $2 with headers; try one of:" \
		"$(listed_kernels | xargs)"
}
