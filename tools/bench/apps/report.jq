# SPDX-License-Identifier: GPL-2.0 OR MIT
#
# Makes tables in Markdown, or the chart's data, from the runs of tools/bench/apps/run.

def median: sort | (.[(length - 1) / 2 | floor] + .[length / 2 | floor]) / 2;
def in_order: reduce .[] as $name ([]; if index([$name]) then . else . + [$name] end);
def workloads: map(.workload) | in_order;
def contenders: map(.contender) | in_order;
def runs($workload; $contender): map(select(.workload == $workload and .contender == $contender));

# Of a cell's runs. It is null if a program was killed in any of them.
def figure($key): if length == 0 or any(.killed) then null else map(.[$key]) | median end;

# A disk makes room that no pool could, so such a newcomer's figure is not compared.
def uses_disk($key): $key == "newcomer_mib" and figure("disk_written_mib") > 0;

def fixed($places):
	(. * pow(10; $places) | round) as $whole |
	($whole % pow(10; $places) + pow(10; $places) | tostring[1:]) as $fraction |
	"\($whole / pow(10; $places) | floor).\($fraction)";

def row: "| \(join(" | ")) |";
def heading: row, "|\("---|" * length)";

def measures:
	{ key: "newcomer_mib", title: "A newcomer gets, MiB", unit: 1 },
	{ key: "pool_peak_mib", title: "Pool's peak, MiB", unit: 1 },
	{ key: "swap_ins", title: "Swap-ins, thousands", unit: 1000 },
	{ key: "cpu_seconds", title: "CPU time, seconds", unit: 1 };

def cell($measure):
	figure($measure.key) as $figure |
	if $figure == null then "killed"
	else ($figure / $measure.unit | fixed(1)) +
		if uses_disk($measure.key)
		then " (\(figure("disk_written_mib") | round) to disk)" else "" end
	end;

def table($measure):
	([$measure.title] + contenders | heading),
	(workloads[] as $workload |
		["\($workload), \(first(.[] | select(.workload == $workload)).ram_mib) MiB"] +
		[contenders[] as $contender | runs($workload; $contender) | cell($measure)] | row),
	"";

# The geometric mean over the workloads, as a multiple of zram-zstd's
def relative($contender; $key):
	[workloads[] as $workload |
		[("zram-zstd", $contender) as $name | runs($workload; $name) |
			if uses_disk($key) then null else figure($key) end]] |
	if any(.[][]; . == null or . == 0) then "-"
	else map(.[1] / .[0] | log) | add / length | exp | fixed(2) end;

def summary:
	select(any(.contender == "zram-zstd")) |
	(["As a multiple of zram-zstd's"] + [measures.title | sub(",.*"; "")] | heading),
	((contenders - ["zram-zstd"])[] as $name | [$name] + [relative($name; measures.key)] | row),
	"";

# The gap between the highest and the lowest of a cell's runs, over their median
def spread:
	group_by([.workload, .contender]) | map(select(length > 1 and (any(.killed) | not))) |
	select(length > 0) |
	(["Gap between runs", "Median", "Widest"] | heading),
	(measures as $measure |
		map(map(.[$measure.key]) | if max > min then 100 * (max - min) / median else 0 end) |
		[($measure.title | sub(",.*"; ""))] + [median, max | fixed(1) + "%"] | row);

# A block for each measure, with a line for each workload
def chart:
	measures as $measure |
	"\"\($measure.title)\" \"lcp's defaults\" zram-zstd",
	(workloads[] as $workload |
		[$workload] + [("lcp", "zram-zstd") as $name | runs($workload; $name) |
			(figure($measure.key) | values / $measure.unit) // "NaN"] | map(tostring) | join(" ")),
	"", "";

if $form == "chart" then chart else table(measures), summary, spread end
