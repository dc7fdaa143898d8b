# SPDX-License-Identifier: GPL-2.0 OR MIT
#
# Draws report.jq's blocks, in the file that "data" names, as SVG on standard output.

set terminal svg size 860,520 font "sans-serif,13" background "white" noenhanced
set style data histograms
set style histogram clustered gap 1
set style fill solid noborder
set boxwidth 0.9
set border 3 linecolor "gray50"
set tics nomirror scale 0
set grid ytics linetype 1 linecolor "gray90"
set yrange [0:*]
set offsets -0.4, -0.4, graph 0.05, 0
set key at screen 0.5, 0.03 center horizontal reverse Left samplen 2

set multiplot layout 2, 2 margins 0.06, 0.98, 0.13, 0.92 spacing 0.07, 0.16
do for [block = 0:3] {
	stats data index block every ::0::0 using (measure = strcol(1), 0) nooutput
	set title measure . (block ? " (lower is better)" : " (higher is better)") offset 0, -0.5
	plot data index block using 2:xtic(1) title columnhead linecolor "#0072b2", \
	     data index block using 3 title columnhead linecolor "#e69f00"
	unset key
}
unset multiplot
