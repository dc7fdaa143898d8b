# shellcheck shell=bash
# SPDX-License-Identifier: GPL-2.0 OR MIT
#
# Reads the manual's code blocks and links. The words after a block's opening
# fence are its mark; docs/testing.md says what each mark means.

doc_pages() {
	printf '%s\n' README.md docs/*.md
}

# doc_lines PAGE: prints "NUMBER<tab>KIND<tab>TEXT" for each line. KIND is "prose",
# "fence" for an opening fence, whose TEXT is its mark, or else a block's mark.
doc_lines() {
	awk -v OFS='\t' '
		/^ *(```|~~~)/ {
			sub(/^ *(```|~~~) */, "")
			if (inside = !inside)
				print NR, "fence", mark = $0 == "" ? "none" : $0
			next
		}
		{ print NR, inside ? mark : "prose", $0 }
		END { if (inside) print NR, "fence", "unclosed" }' "$1"
}

# doc_commands MARK PAGE: prints the page's blocks that have this mark, as one
# script, or nothing. Each command keeps the line number that it has in the page.
doc_commands() {
	doc_lines "$2" | awk -F '\t' -v mark="$1" '$2 == mark {
		while (++printed < $1)
			print ""
		sub(/^[^\t]*\t[^\t]*\t/, "")
		print
	}'
}

# doc_run PAGE SCRIPT FOLDER: runs what doc_commands printed, in FOLDER. Stops at
# the first command that fails, and names its line.
doc_run() {
	# shellcheck disable=SC2016 # the inner shell expands it
	local report='echo "$0:$LINENO: failed: $BASH_COMMAND" >&2'

	(cd "$3" && bash -eE -o pipefail -c "trap '$report' ERR; $2" "$1" </dev/null)
}

# doc_unmarked PAGE: names each block whose mark is missing or unknown, and each
# command in a plain "sh" block that looks as if it would change the machine.
doc_unmarked() {
	doc_lines "$1" | awk -F '\t' -v page="$1" '
		function complain(why) { print page ":" $1 ": " why }
		BEGIN {
			tools = "sudo|apt|make|qemu/run|systemctl|sysctl|dkms|modprobe|" \
				"insmod|rmmod|mkswap|swapon|swapoff|mount|losetup|reboot"
			risky = "[ (;|&](" tools ") |/sys/|/dev/lcp"
		}
		{ text = $0; sub(/^[^\t]*\t[^\t]*\t/, "", text) }
		$2 == "fence" && text !~ /^(sh( (module|root|vm|slow))?|c|ini|text)$/ {
			complain("unknown mark: " text)
		}
		$2 == "prose" && text ~ /^(    |\t)/ && previous == "" {
			complain("an indented block needs a fence and a mark")
		}
		$2 == "sh" && ((" " text " ") ~ risky || text ~ /lcpctl / && text !~ /--dry-run/) {
			complain("not for the host; mark its block: " text)
		}
		{ previous = text }'
}

doc_prose() {
	doc_lines "$1" | awk -F '\t' '$2 == "prose"' | cut -f 3-
}

# doc_anchors PAGE: the anchors of its headings, as GitHub makes them
doc_anchors() {
	doc_prose "$1" | awk 'sub(/^#+ +/, "") {
		$0 = tolower($0)
		gsub(/[^a-z0-9_ -]/, "")
		gsub(/ /, "-")
		print $0 (seen[$0] ? "-" seen[$0] : "")
		seen[$0]++
	}'
}

# doc_links PAGE: the targets of its relative links
doc_links() {
	doc_prose "$1" | awk '{
		for (; match($0, /\]\([^)]*\)/); $0 = substr($0, RSTART + RLENGTH)) {
			target = substr($0, RSTART + 2, RLENGTH - 3)
			if (target !~ /^[a-z]+:/)
				print target
		}
	}'
}

# doc_broken_links PAGE: names each link whose file or anchor is missing.
doc_broken_links() {
	local link file

	doc_links "$1" | while read -r link; do
		file=$(dirname "$1")/${link%%#*}
		[[ $link != '#'* ]] || file=$1
		if [[ ! -e $file ]]; then
			echo "$1: no such file: $link"
		elif [[ $link == *'#'* ]] && ! grep -qxFe "${link#*#}" <(doc_anchors "$file"); then
			echo "$1: no such heading: $link"
		fi
	done
}
