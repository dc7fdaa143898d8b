#!/bin/bash
# SPDX-License-Identifier: GPL-2.0 OR MIT
#
# bench-apps's figures, tables and chart, on counters and runs whose answers are known
. tests/tap.sh
apps=tools/bench/apps

# run WORKLOAD CONTENDER NEWCOMER POOL SWAP_INS CPU [DISK]
run() {
	printf '{ "workload": "%s", "contender": "%s", "ram_mib": 100, "newcomer_mib": %s,
		"pool_peak_mib": %s, "swap_ins": %s, "cpu_seconds": %s, "disk_written_mib": %s }' \
		"${@:1:6}" "${7:-0}"
}

# Reads runs, and leaves the tables in $tmp/tables.
report() {
	jq -s . >"$tmp/runs.json"
	$apps/report "$tmp/runs.json" "$@" >"$tmp/tables"
}

# rows TITLE: the table whose heading starts so, with commas between its cells
rows() {
	sed -n "/^| $1/,/^\$/ { /^| /!d; s/^| //; s/ |\$//; s/ | /,/g; p }" "$tmp/tables" | tail -n +2
}

two_workloads() {
	run java lcp 80 10 1500 30
	run java zram-zstd 40 20 3000 30
	run java zswap 90.04 15 4000 33 49.6
	run awk lcp 45 1.96 50 10
	run awk zram-zstd 40 15.68 50 9.07
	run awk zswap 40 15 50 10
}

test_cells_keep_the_order_of_the_runs() {
	two_workloads | report
	expect "$(rows 'A newcomer')" = \
		$'java, 100 MiB,80.0,40.0,90.0 (50 to disk)\nawk, 100 MiB,45.0,40.0,40.0'
	expect "$(rows Pool)" = $'java, 100 MiB,10.0,20.0,15.0\nawk, 100 MiB,2.0,15.7,15.0'
	expect "$(rows Swap-ins)" = $'java, 100 MiB,1.5,3.0,4.0\nawk, 100 MiB,0.1,0.1,0.1'
	expect "$(rows Gap)" = '' "the gaps of single runs"
}

test_multiples_are_geometric_means() {
	two_workloads | report
	expect "$(rows 'As a multiple' | head -1)" = lcp,1.50,0.25,0.71,1.05
}

test_what_a_disk_gave_is_not_a_multiple() {
	two_workloads | report
	expect "$(rows 'As a multiple' | tail -1)" = zswap,-,0.85,1.15,1.10
}

test_repeated_runs_give_a_median_and_a_gap() {
	{
		run java lcp 44 10 1000 10
		run java lcp 39 10 1000 20
		run java lcp 40 10 1000 90
	} | report
	expect "$(rows CPU | head -1)" = 'java, 100 MiB,20.0'
	expect "$(rows Gap | head -2 | xargs -d '\n')" = \
		"A newcomer gets,12.5%,12.5% Pool's peak,0.0%,0.0%"
}

test_one_kill_spoils_its_cell_and_the_means() {
	{
		two_workloads
		echo '{ "workload": "awk", "contender": "lcp", "ram_mib": 100, "killed": true }'
	} | report "$tmp/chart.svg"
	expect "$(rows 'A newcomer' | tail -1)" = 'awk, 100 MiB,killed,40.0,40.0'
	expect "$(rows 'As a multiple' | head -1)" = lcp,-,-,-,-
}

test_the_chart_has_the_defaults_and_zram_zstd() {
	two_workloads | report "$tmp/chart.svg"
	expect "$(jq -r --arg form chart -f $apps/report.jq "$tmp/runs.json" | sed -n 2,3p | xargs)" = \
		'java 80 40 awk 45 40'
	expect "$(grep -c '>java<' "$tmp/chart.svg")" -eq 4 "panels with the first workload"
	expect "$(grep -c '>awk<' "$tmp/chart.svg")" -eq 4 "panels with the last"
}

# figures KEY...: of the counters in $tmp
figures() {
	jq -Rnc --arg workload w --arg contender c --argjson ram 100 --argjson killed false \
		-f $apps/figures.jq "$tmp"/*.counters |
		jq -r "[$(IFS=,; echo "${*/#/.}")] | map(tostring) | join(\" \")"
}

# counters PHASE LINE...
counters() {
	printf '%s\n' 'SwapTotal:   204800 kB' 'SwapFree:   102400 kB' 'uptime 1.00 0.50' \
		"${@:2}" >"$tmp/$1.counters"
}

test_figures_come_from_their_own_phase() {
	counters host 'cpu 1.5 2.0'
	counters started
	counters worked 'pswpin 7' 'zswpin 0' 'mm_stat  9 9  1048576 0  3145728 0'
	counters squeezed 'pswpin 99' 'mm_stat  9 9  5242880 0  6291456 0' 'newcomer 51200' \
		'stat  1 0 8 0  9 0 4096 0'
	expect "$(figures swap_ins {pool_peak,pool_at_kill,newcomer,disk_written}_mib cpu_seconds)" = \
		'7 3 5 50 0 3.5'

	counters worked 'pswpin 7' 'zswpin 5' 'zswap_peak 1024' 'zswap_peak 2048'
	counters squeezed 'Zswap:   4096 kB' 'newcomer 51200' 'stat  1 0 8 0  9 0 4096 0'
	expect "$(figures swap_ins {pool_peak,pool_at_kill,disk_written}_mib)" = '12 2 4 2'
}

run_tests
