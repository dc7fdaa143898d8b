# SPDX-License-Identifier: GPL-2.0 OR MIT
#
# Takes the reports of "lcpsim compare" and $figures, and prints Markdown.

def metric($design; $key):
	(first(.designs[] | select(.name == $design)) | getpath($key / ".")) //
	error("\(.traces[0].name): design \($design) has no \($key)");

def fixed($places):
	pow(10; $places) as $scale | (fabs * $scale | round) as $units |
	(if . < 0 and $units > 0 then "-" else "" end) +
	"\($units / $scale | floor).\("\($units % $scale + $scale)"[1:])";

def percent: (. - 1) * 100 | fixed(1) | (if startswith("-") then "" else "+" end) + . + "%";

def geometric_mean: map(log) | add / length | exp;

def table:
	(transpose | map(map(length) | max)) as $widths |
	.[:1] + [$widths | map("-" * .)] + .[1:] | .[] |
	"| " + ([., $widths] | transpose |
		map(.[0] + (" " * (.[1] - (.[0] | length)) // "")) | join(" | ")) + " |";

def figure($reports):
	. as [$cores, $key, $design, $against, $thesis, $name] |
	$reports | map(select(.traces | length == ($cores | tonumber)) |
		metric($design; $key) /
		if $against == "-" then 1 else metric($against; $key) end) |
	[$name, $thesis] + ([geometric_mean, min, max] |
		map(if $against == "-" then fixed(2) else percent end));

def share($part; $whole): 100 * metric("lcp-bdi"; $part) / metric("lcp-bdi"; $whole) | "\(round)%";

def program:
	[(.traces[0].name | sub(".*/"; "") | rtrimstr(".lcpt")),
	 (metric("baseline"; "llc.mpki") | fixed(1)),
	 (metric("bdi-cache"; "llc.effective_capacity") | fixed(2)),
	 (metric("bdi-cache"; "system.ipc") / metric("baseline"; "system.ipc") | percent),
	 (metric("lcp-bdi"; "memory.effective_capacity") | fixed(2)),
	 (metric("lcp-bdi"; "system.ipc") / metric("baseline"; "system.ipc") | percent),
	 share("memory.reads_avoided"; "memory.reads"),
	 share("dram.move_bytes"; "link.bytes")];

. as $reports |
([["Figure", "Thesis", "Ours", "Least", "Most"]] +
 ($figures / "\n" | map(select(test("^[0-9]")) / "\t" | figure($reports))) | table),
"",
([["Program", "MPKI", "BDI capacity", "BDI IPC", "LCP capacity", "LCP IPC", "Zero reads", "Moves"]] +
 map(select(.traces | length == 1) | program) | table)
