# shellcheck shell=bash
# SPDX-License-Identifier: GPL-2.0 OR MIT
#
# bash completion for lcpctl and lcpsim. Commands and options come from --help.

_lcp_devices() {
	local device

	for device in "${LCP_SYSFS:-/sys}"/block/lcp[0-9]*; do
		[[ ! -e $device ]] || echo "${device##*/}"
	done
}

# _lcp_settings PROGRAM WORD: the model's keys or, after a key, its choices
_lcp_settings() {
	"$1" settings | awk -F '[][ ]' -v word="$2" '
		/^\[/ { section = $2 }
		sub(/^# One of: /, "") { gsub(/,/, ""); choices = $0; next }
		/^[a-z]/ {
			key = section "." $1 "="
			if (word !~ /=/)
				print key
			else if (index(word, key) == 1)
				print choices
			choices = ""
		}'
}

# _lcp_formats PROGRAM COMMAND: the kinds of trace, or the formats of pages
_lcp_formats() {
	case $2 in
	size | bench)
		"$1" "$2" --format '' 2>&1 | sed -n 's/.* one of \(.*\), not .*/\1/p' ;;
	*)
		"$1" info --help | grep '^ \{23\}' ;;
	esac | tr , ' '
}

# _lcp_values PROGRAM OPTION WORD COMMAND: fails unless there is a list.
_lcp_values() {
	local program=$1

	# play takes the model's options, whose values only lcpsim can list.
	[[ $4 != play ]] || program=${1%lcpctl}lcpsim
	case ${program##*/}$2 in
	lcpctl-a | lcpctl--algorithm)
		echo lcp lcp-bdi lcp-fpc lcpx lcpx-lz4 lcpx-zstd lcpz lcpz-dense ;;
	lcpctl--cgroup-limit)
		echo on off ;;
	lcpctl--share)
		echo cgroup all off ;;
	lcpsim-p | lcpsim--preset)
		"$program" settings | sed -n 's/^#   \([a-z0-9-]*\) .*/\1/p' ;;
	lcpsim-s | lcpsim--set | lcpsim-v | lcpsim--vary)
		_lcp_settings "$program" "$3" ;;
	lcpsim-t | lcpsim--to)
		echo ramulator-cpu ramulator-dram ramulator2 dramsim3 ;;
	lcpsim--by)
		echo sensitivity sizes none ;;
	lcpsim--format)
		_lcp_formats "$program" "$4" ;;
	lcpsim--store)
		"$program" compare --store "" 2>&1 | sed -n 's/.* one of /all /p' | tr -d , ;;
	*--below)
		echo l1 llc ;;
	*--size-classes)
		echo fine pow2 ;;
	*)
		return 1 ;;
	esac
}

# _lcp_wants_device USAGE WORD...: a trace comes next if the words name the device.
_lcp_wants_device() {
	[[ $1 == *DEVICE* && ! ($1 == *'DEVICE TRACE' && " ${*:2} " =~ \ (/dev/)?lcp[0-9]+\ ) ]]
}

_lcp() {
	local cur prev words cword split program command help choices i

	_init_completion -s || return
	program=${words[0]} command=${words[1]}
	__expand_tilde_by_ref program
	for ((i = 2; i < cword; i++)); do
		if [[ ${words[i]} == -- ]]; then
			_command_offset $((i + 1))
			return
		fi
	done

	if ((cword == 1)); then
		choices="--help --version $("$program" --help 2>/dev/null |
			sed -n 's/^  \([a-z-]*\) .*/\1/p')"
	elif ! choices=$(_lcp_values "$program" "$prev" "$cur" "$command"); then
		help=$("$program" "$command" --help 2>/dev/null)
		if $split || [[ $prev =~ ^-[a-z-]+$ &&
			$help =~ \ $prev(,\ --[a-z-]+)?\ [A-Z] ]]; then
			_filedir
			return
		elif [[ $cur == -* ]]; then
			choices="--help $(sed -En \
				-e 's/^ +--\[no-\]([a-z-]+).*/--\1 --no-\1/p' \
				-e 's/^ +(-[a-zA-Z], )?(--[a-z-]+).*/\2/p' <<<"$help")"
		elif _lcp_wants_device "${help%%$'\n'*}" "${words[@]:2:cword-2}"; then
			choices=$(_lcp_devices)
		else
			_filedir
			return
		fi
	fi
	mapfile -t COMPREPLY < <(compgen -W "$choices" -- "${cur#*=}")
	[[ ${COMPREPLY[0]-} != *= ]] || compopt -o nospace
} && complete -F _lcp lcpctl lcpsim
