# SPDX-License-Identifier: GPL-2.0 OR MIT
#
# Makes tables of one part of tools/bench/uml/run. A line has a program, a path, a
# contender, its capacity, and then the mean, median and 99th percentile of its
# stores, loads and lone loads. In the part "cold" it ends with the time that a page
# takes to recompress. In the part "cpus" it has the stores and loads in a
# second instead, and a line for one CPU is followed by a line for two.

function peer(contender) {
	return contender ~ /dense|zstd/ ? "zram-zstd" : "zram-lz4"
}

function is_held_out(program) {
	return index(" " held_out " ", " " program " ") > 0
}

function label(program) {
	return program (is_held_out(program) ? "*" : "")
}

# The geometric mean of a column, as a multiple of the peer's unless absolute
function mean(group, path, contender, column, absolute,	i, name, sum, count) {
	for (i = 1; i <= nr_programs; i++) {
		name = programs[i]
		if (group != "all" && is_held_out(name) != (group == "held out"))
			continue
		sum += log(value[name, path, contender, column])
		sum -= absolute ? 0 : log(value[name, path, peer(contender), column])
		count++
	}
	return exp(sum / count)
}

function print_times(title, group, absolute,	i, column, pair) {
	printf "\n%s\n%-20s %8s", title, "", "Capacity"
	printf " %21s %21s %21s\n", "Store: mean, 50%, 99%", "Load", "Lone load"
	for (i = 1; i <= nr_pairs; i++) {
		split(pairs[i], pair, " ")
		if (absolute ? pair[1] == "scalar" : pair[2] ~ /^zram/)
			continue
		printf "%-20s %8.3f", pair[2] ", " pair[1], mean(group, pair[1], pair[2], 4, absolute)
		for (column = 5; column <= 13; column++)
			printf column % 3 == 2 ? " %7.2f" : " %6.2f",
				mean(group, pair[1], pair[2], column, absolute) / (absolute ? 1000 : 1)
		print ""
	}
}

function print_capacities(	i, k, pair) {
	printf "\nCapacity (* held out of tuning)\n%-14s", ""
	for (i = 0; i <= nr_programs; i++) {
		if (i)
			printf "%-14s", label(programs[i])
		for (k = 1; k <= nr_pairs; k++) {
			split(pairs[k], pair, " ")
			if (pair[1] == "auto" && i)
				printf " %11.3f", value[programs[i], pair[1], pair[2], 4]
			else if (pair[1] == "auto")
				printf " %11s", pair[2]
		}
		print ""
	}
}

function print_rates(	i, column, pair, one, two) {
	printf "\nHeld out, in MiB a second, with one CPU and with two\n"
	printf "%-12s %23s %23s\n", "", "Stores: one, two, gain", "Loads: one, two, gain"
	for (i = 1; i <= nr_pairs; i++) {
		split(pairs[i], pair, " ")
		if (pair[1] != "one")
			continue
		printf "%-12s", pair[2]
		for (column = 5; column <= 6; column++) {
			one = mean("all", "one", pair[2], column, 1) / 256
			two = mean("all", "two", pair[2], column, 1) / 256
			printf " %9.0f %6.0f %6.2f", one, two, two / one
		}
		print ""
	}
}

# The number of CPUs takes the place of the path.
part == "cpus" {
	$2 = NR % 2 ? "one" : "two"
}

part == "churn" {
	if (NR == 1)
		printf "\n%-14s %11s %11s %11s\n", "lcpz-dense", "After churn", "Fresh", "Kept"
	if (NR % 2)
		churned = $4
	else
		printf "%-14s %11.3f %11.3f %10.1f%%\n", label($1), churned, $4, 100 * churned / $4
	next
}

{
	if (!($1 in seen))
		programs[++nr_programs] = $1
	if (!(($2 " " $3) in seen))
		pairs[++nr_pairs] = $2 " " $3
	seen[$1] = seen[$2 " " $3] = 1
	for (i = 4; i <= NF; i++)
		value[$1, $2, $3, i] = $i
}

END {
	versus = ", as multiples of zram-lz4's (dense and zstd: of zram-zstd's)"
	if (part == "formats" || part == "cold") {
		print_capacities()
		print_times("Held out" versus, "held out")
		print_times("Tuned on" versus, "tuned on")
		print_times("All applications, in microseconds", "all", 1)
		if (part == "cold")
			printf "\nRecompression takes %.0f microseconds a page.\n",
				mean("all", "auto", "lcpz-dense", 14, 1) / 1000
	} else if (part == "cpus") {
		print_rates()
	} else if (part == "random") {
		print_times("Random data, in microseconds", "all", 1)
	} else if (part == "paths") {
		print_times("Each path forced, as multiples of zram-lz4's", "all")
	}
}
