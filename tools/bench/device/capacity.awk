# SPDX-License-Identifier: GPL-2.0 OR MIT
#
# Makes a table of what tools/bench/device/capacity prints.

function cells(label, values, key, divisor,	i, value) {
	printf "%-16s", label
	for (i = 1; i <= contenders; i++) {
		value = values[key, i]
		printf " %12.3f", divisor ? exp(value / divisor) : value
	}
	print ""
}

!($2 in column) {
	column[$2] = ++contenders
	heading = heading sprintf(" %12s", $2)
}

$1 != program {
	program = $1
	if (rows++ == 1)
		printf "%-16s%s\n", "", heading
	if (last != "")
		cells(last, ratio, last)
	last = program
	group = index(" " held_out " ", " " program " ") ? "held out" : "tuned on"
	if (program != "random") {
		count[group]++
		count["all"]++
	}
}

{
	ratio[program, column[$2]] = $4 / $5
	if (program != "random") {
		logs[group, column[$2]] += log($4 / $5)
		logs["all", column[$2]] += log($4 / $5)
	}
}

END {
	if (last != "random")
		exit 1
	cells("mean, tuned on", logs, "tuned on", count["tuned on"])
	cells("mean, held out", logs, "held out", count["held out"])
	cells("mean, all", logs, "all", count["all"])
	cells("random data", ratio, "random")
}
