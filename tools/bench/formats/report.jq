# SPDX-License-Identifier: GPL-2.0 OR MIT
#
# The report of tools/bench/formats/run. The input is its runs; the first of each
# program is on the best path, and has every contender.

def mean: if any(. == null) then null else map(log) | add / length | exp end;

def fixed($places):
	if . == null then "-"
	elif $places == 0 then round | tostring
	else (. * pow(10; $places) | round | tostring) as $digits
		| ("0" * ($places + 1 - ($digits | length)) // "") + $digits
		| .[:-$places] + "." + .[-$places:]
	end;

def row: (.[0] | . + " " * (20 - length)) +
	(.[1:] | map((" " * (11 - length) // "") + .) | add);

def peer($format): if $format | test("zstd|dense") then "zstd" else "lz4" end;

# Of one run: a figure as a multiple of the peer's. A line is set against a page.
def versus($format; $key):
	.formats[$format][$key] /
	.formats[peer($format)][if $key | test("line") then "load_ns" else $key end];

def held_out: .program as $name | $held_out | split(" ") | index($name) != null;

def absolute:
	"", "Geometric means over \(length) programs, on the \(.[0].simd) path. Times are in ns.",
	(["Format", "Ratio", "In pool", "Store", "Load", "Line", "Cold line"] | row),
	((.[0].formats | keys_unsorted[]) as $format | map(.formats[$format]) |
		[$format] +
		[("ratio", "pool_ratio") as $key | map(.[$key]) | mean | fixed(2)] +
		[("store_ns", "load_ns", "line_ns", "cold_line_ns") as $key |
			map(.[$key]) | mean | fixed(0)] | row);

def by_program:
	"", "Ratio in a pool, by program (* held out of tuning)",
	(["lcp", "lcpx", "lcpx-lz4", "lcpz", "lz4", "lzo", "lcpx-zstd", "lcpz-dense", "zstd"]
		as $formats |
		(["Program"] + $formats | row),
		(.[] | [.program + if held_out then "*" else "" end] +
			[.formats[$formats[]].pool_ratio | fixed(2)] | row));

def relative($title; $paths):
	"", "\($title), as multiples of lz4 (lcpx-zstd and lcpz-dense: of zstd) in the same run",
	(["Format, path", "In pool", "Worst", "Store", "Load", "Line", "Cold line"] | row),
	(("lcp", "lcpx", "lcpx-lz4", "lcpx-zstd", "lcpz", "lcpz-dense") as $format |
		$paths[] as $path |
		map(select(.simd == $path)) |
		["\($format), \($path)"] +
		[map(versus($format; "pool_ratio")) | mean, min | fixed(3)] +
		[("store_ns", "load_ns", "line_ns", "cold_line_ns") as $key |
			map(versus($format; $key)) | mean | fixed(3)] | row);

def bdi:
	"", "On the pages that lcp-bdi compresses, liblz4 takes " +
	(map(.formats["lcp-bdi"].compressed | select(.pages > 0) | .lz4_load_ns / .load_ns) |
		mean | fixed(1)) + " times as long to load.";

.[0].simd as $best | (map(.simd) | unique | sort_by(. != $best)) as $paths |
	(map(select(.simd == $best)) | absolute, by_program, bdi),
	relative("All programs"; $paths),
	(map(select(held_out | not)) | relative("Tuned on"; $paths)),
	(map(select(held_out)) | relative("Held out"; $paths))
