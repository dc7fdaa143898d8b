# SPDX-License-Identifier: GPL-2.0 OR MIT
#
# Takes the reports of "lcpsim compare", $figures and $intensive, and prints Markdown.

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

def mean: add / length;

def share: 100 * . | fixed(1) + "%";

# A trace is named PROGRAM.lcpt, or PROGRAM-WINDOW.lcpt.
def programs: .traces | map(.name | sub(".*/"; "") | sub("(-[0-9]+)?[.]lcpt$"; ""));

def is_intensive: programs[0] | IN($intensive / " " | .[]);

def value($key; $design; $against):
	if $key | contains("/") then
		($key / "/") as [$part, $whole] | metric($design; $part) / metric($design; $whole)
	elif $against == "-" then metric($design; $key)
	else metric($design; $key) / metric($against; $key) end;

# The mean, least and most over the programs or mixes, each the mean of its windows
def figure($reports):
	. as [$cores, $key, $design, $against] |
	def average: if $key | contains("/") then mean else geometric_mean end;
	$reports | map(select(.traces | length == ($cores | tonumber))) | group_by(programs) |
	map(map(value($key; $design; $against)) | average) |
	if length == 0 then ["-", "-", "-"] else
		[average, min, max] |
		map(if $key | contains("/") then share
		    elif $against == "-" then fixed(2) else percent end)
	end;

def program:
	. as $windows |
	def column($key; $design; $against): ["1", $key, $design, $against] | figure($windows)[0];
	[(.[0] | programs[0]),
	 (map(metric("baseline"; "llc.mpki") | fixed(1)) | join(", ")),
	 column("llc.effective_capacity"; "bdi-cache"; "-"),
	 column("system.ipc"; "bdi-cache"; "baseline"),
	 column("system.ipc"; "camp"; "srrip"),
	 column("system.ipc"; "g-camp"; "v-way"),
	 column("memory.effective_capacity"; "lcp-bdi"; "-"),
	 column("link.bpki"; "lcp-bdi"; "baseline"),
	 column("system.ipc"; "lcp-bdi"; "baseline")];

map(select(is_intensive)) as $first | map(select(is_intensive | not)) as $second |
($figures / "\n" | map(select(test("^[0-9]")) / "\t")) as $rows |
([["Figure", "Thesis", "Ours", "Least", "Most", "Second set", "Both sets"]] +
 ($rows | map(select(.[4] != "why") | [.[5], .[4]] + figure($first) +
	figure($second)[:1] + figure($first + $second)[:1])) |
 table),
"",
([["Program", "MPKI", "BDI capacity", "BDI IPC", "CAMP", "G-CAMP", "LCP capacity", "LCP traffic",
   "LCP IPC"]] +
 [$first, $second | map(select(.traces | length == 1)) | group_by(programs)[] | program] | table),
"",
([["Figure", "Ours", "Least", "Most"]] +
 ($rows | map(select(.[4] == "why") | [.[5]] + figure($first))) | table)
