# shellcheck shell=bash
# SPDX-License-Identifier: GPL-2.0 OR MIT
#
# The programs of the study. They work on the corpus's generated records.

# shellcheck disable=SC2034
programs=(bzip2 cc1plus gawk lua python sort sqlite xz)

# choose_program NAME: sets $command, and $skip to where its window starts. That
# is within the program's main work, and was not picked for its results.
# shellcheck disable=SC2034
choose_program() {
	local corpus=tools/bench/corpus records=build/corpus/records.tsv

	skip=1G
	case $1 in
	bzip2)	command=(/usr/bin/bzip2 -9c "$records") ;;
	cc1plus)
		command=("$(g++ -print-prog-name=cc1plus)" -quiet -O2 -D_GNU_SOURCE
			-imultiarch "$(g++ -print-multiarch)" "$corpus/unit.cc" -o -) ;;
	gawk)
		# shellcheck disable=SC2016 # awk's variables
		command=(/usr/bin/gawk '-F\t'
			'{ spent[$3] += $6 * $7; said[$4][$1] = $8 }' "$records")
		skip=300M ;;
	lua)	command=(/usr/bin/lua5.4 "$corpus/orders.lua" "$records") ;;
	python)	command=(/usr/bin/python3 "$corpus/orders.py" "$records") ;;
	sort)
		command=(/usr/bin/sort -S 256M --parallel=1 -t $'\t' -k '3,3' "$records")
		skip=100M ;;
	sqlite)
		command=(/usr/bin/sqlite3 :memory: '.cd build/corpus'
			".read ../../$corpus/orders.sql")
		skip=2G ;;
	xz)	command=(/usr/bin/xz -6 -T1 -c "$records") ;;
	esac
}
