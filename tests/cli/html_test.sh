#!/bin/bash
# SPDX-License-Identifier: GPL-2.0 OR MIT
#
# The HTML report, as headless Chromium lays it out
. tests/tap.sh
. tests/cli/nvmain.sh
PATH=$PWD/build/san/bin:$PATH

# browse PAGE [WIDTH]: prints the findings of html_probe.js
browse() {
	local flags=(--headless --disable-gpu --disable-quic --no-first-run
		--disable-background-networking --disable-component-update
		--disable-sync --user-data-dir="$tmp/profile" "--window-size=${2:-1200},900")

	((EUID)) || flags+=(--no-sandbox)
	{ cat "$1"; echo '<script>'; cat tests/cli/html_probe.js; echo '</script>'; } >"$tmp/probed.html"
	HOME=$tmp timeout 120 chromium "${flags[@]}" --dump-dom "file://$tmp/probed.html" |
		sed -n 's/^FOUND //p' | base64 -d
}

need_browser() {
	command -v chromium >/dev/null ||
		skip "no chromium; 'tools/setup/packages browser' installs it"
}

test_the_page_draws_the_figures_and_keeps_text_as_text() {
	local name='"><script>x=1</script><img src=x onerror=y> &amp; $' options

	need_browser
	nvmain_trace 1 6000 >"$tmp/<b>&lt;"
	options=("${small[@]}" -s system.warmup=1500 -p camp -d "$name:full,memory.size_classes=fine" "$tmp/<b>&lt;")
	lcpsim compare --json "${options[@]}" >"$tmp/report"
	lcpsim compare --html "${options[@]}" >"$tmp/page.html"
	browse "$tmp/page.html" | tee "$tmp/found"

	expect "$(jq -r .title "$tmp/found")" = "lcpsim: $tmp/<b>&lt;"
	expect "$(jq -r '.names[2]' "$tmp/found")" = "$name"
	expect "$(jq -c '[.scripts, .links, .clipped, .scrolls_sideways]' "$tmp/found")" = '[0,0,0,false]'
	jq -e --slurpfile report "$tmp/report" '
		def in_proportion(a; b): [a, b] | map(max as $most | map(. / $most)) |
			transpose | length > 1 and all(.[0] - .[1] | fabs < 0.01);
		$report[0].designs as $designs |
		in_proportion(.bars; $designs | map(.llc.misses)) and
		in_proportion(.bins; [$designs[2].memory.size_classes[]]) and
		.curves[0] == ($designs[0].llc.capacity_over_time | length) and
		(.warmup - 1500 / $designs[0].llc.capacity_over_time[-1][0] | fabs < 0.01) and
		.directions == { "llc.misses": "lower", "llc.effective_capacity": "higher" } and
		.merits == ($designs | map(.llc.misses / $designs[0].llc.misses |
			if . < 0.9995 then "good" elif . > 1.0005 then "bad" else "" end)) and
		.notes == ([$designs[].notes[]] | unique | length)' "$tmp/found"
}

test_like_histograms_fold_and_a_capture_leads_with_the_device() {
	need_browser
	lcpsim compare --json --store lcp,zram-lz4 -p camp,full,lcp-bdi tests/golden/capture-v1.lcpt |
		jq '.designs[0, 1].memory.size_classes = { "512": 100, "4096": 100 } |
		    .designs[2].memory.size_classes = { "512": 95, "4096": 100, "1024": 1 } |
		    .designs[3].memory.size_classes = { "512": 150, "4096": 100 }' |
		lcpsim merge --html - >"$tmp/page.html"
	browse "$tmp/page.html" 500 | tee "$tmp/found"
	jq -e '.histograms == ["baseline, camp, full (within 3% of the first)", "lcp-bdi"] and
		.order == ["device.ram_over_time", "device.size_classes", "caveat",
			   "memory.size_classes"] and
		.warmup == 0 and .clipped == 0 and (.scrolls_sideways | not)' "$tmp/found"
}

run_tests
