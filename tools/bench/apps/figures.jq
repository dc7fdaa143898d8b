# SPDX-License-Identifier: GPL-2.0 OR MIT
#
# Makes one run's figures from the lines of its files PHASE.counters.

def mib: . / 1024 * 10 | round / 10;
def seconds: . * 10 | round / 10;
def swap_ins: .pswpin[0] + .zswpin[0];
def swap_outs: .pswpout[0] + .zswpout[0];
def pool_kib: if .mm_stat then .mm_stat[2] / 1024 else .Zswap[0] end;
def pool_peak_kib: if .mm_stat then .mm_stat[4] / 1024 else .zswap_peak[0] // 0 end;
def disk_written_kib: if .mm_stat then 0 else .stat[6] / 2 end;
def swapped_kib: .SwapTotal[0] - .SwapFree[0];

reduce inputs as $line ({};
	[$line | splits("[: ]+")] as [$name] |
	.[input_filename | sub(".*/"; "") | rtrimstr(".counters")][$name] =
		[$line | scan(" ([0-9.]+)")[] | tonumber]) |
{ $workload, $contender, ram_mib: $ram, swap_size_mib: (.started.SwapTotal[0] | mib) } +
if $killed then { $killed } else {
	swap_ins: (.worked | swap_ins),
	swap_outs: (.worked | swap_outs),
	file_refaults: .worked.workingset_refault_file[0],
	swapped_mib: (.worked | swapped_kib | mib),
	pool_peak_mib: (.worked | pool_peak_kib | mib),
	work_seconds: (.worked.uptime[0] - .started.uptime[0] | seconds),
	newcomer_mib: (.squeezed.newcomer[0] | mib),
	newcomer_seconds: (.squeezed.uptime[0] - .worked.uptime[0] | seconds),
	swapped_at_kill_mib: (.squeezed | swapped_kib | mib),
	pool_at_kill_mib: (.squeezed | pool_kib | mib),
	disk_written_mib: (.squeezed | disk_written_kib | mib),
	cpu_seconds: (.host.cpu | add | seconds)
} end
