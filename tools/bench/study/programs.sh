# shellcheck shell=bash
# SPDX-License-Identifier: GPL-2.0 OR MIT
#
# The programs of the study. The solvers work on what problems.py generates, and
# the others on the corpus's records.

# shellcheck disable=SC2034
solvers=(clp glpk lemon metis minisat)
# shellcheck disable=SC2034
programs=(bzip2 cc1plus gawk lua python sort sqlite xz)

# choose_solver NAME: sets $command, and $skips to where its windows start. They
# are spaced evenly through its main work, and were not picked for their results.
# shellcheck disable=SC2034
choose_solver() {
	local problems=build/problems

	case $1 in
	clp)	command=(/usr/bin/clp "$problems/cover.mps" -presolve off -primalsimplex)
		skips=(5G 7G 9G) ;;
	glpk)	command=(/usr/bin/glpsol --mps "$problems/cover.mps" --primal --nopresol)
		skips=(4G 6G 8G) ;;
	lemon)	command=(/usr/bin/dimacs-solver -long "$problems/flow.min")
		skips=(1200M 1600M 2000M) ;;
	metis)	command=(/usr/bin/gpmetis "$problems/mesh.graph" 64)
		skips=(300M 1800M 3300M) ;;
	minisat)
		command=(/usr/bin/minisat -no-pre "$problems/formula.cnf")
		skips=(800M 2800M 4800M) ;;
	esac
}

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

# record_window TRACE SKIP LENGTH: of $command. A trace that is there is whole.
record_window() {
	# Nothing of the caller's environment reaches a trace.
	env -i PYTHONHASHSEED=0 build/bin/lcpsim record -o "$1.part" --skip "$2" --length "$3" \
		--stop -- "${command[@]}" </dev/null >/dev/null
	mv "$1.part" "$1"
}
