#!/bin/bash
# SPDX-License-Identifier: GPL-2.0 OR MIT
#
# lcpctl, on a mock of sysfs and debugfs
. tests/tap.sh
. tests/cli/mock_sysfs.sh
PATH=$PWD/build/san/bin:$PATH

test_status_lists_devices_in_order() {
	mock_device lcp10
	mock_device lcp2
	mkdir "$LCP_SYSFS/block/sda"
	expect "$(lcpctl status --json | jq -c '[.devices[].name]')" = \
		'["lcp2","lcp10"]'
	expect "$(lcpctl status /dev/lcp2 | tail -n +2 | xargs)" = \
		'lcp2 lcp-bdi 8.0 GiB 4.0 MiB 3.0 MiB none - 1.33 -31.0 MiB'
}

test_status_names_zram_columns() {
	mock_device lcp0
	expect "$(lcpctl status --json | jq -c '.devices[0] |
		[.disksize, .mem_used_total, .huge_pages, .failed_writes]')" = \
		'[8589934592,3145728,7,2]'
}

test_status_gives_the_doctors_findings_in_one_line() {
	mock_device lcp0
	echo '8400000000 2097152 3145728 0 0 0 0 0 0' >"$block/mm_stat"
	echo '0 4532 0 0' >"$block/io_stat"
	expect "$(lcpctl status 2>&1 >/dev/null)" = \
		"lcpctl: warning: lcp0 has had 4,532 failed writes; lcp0 is 97% full; 'lcpctl doctor' says what to do"
}

test_stats_pass_every_counter_through() {
	mock_device lcp0
	expect "$(lcpctl stats --json | jq -c '[.pages, .from_a_newer_module,
		.histograms.size_classes["512"]]')" = '[1024,42,3]'
	lcpctl stats >"$tmp/out"
	grep -E 'capacity +1\.333' "$tmp/out"
	grep -E 'ram_bytes +3\.0 MiB' "$tmp/out"
	grep -E '512 +3 +75\.0%' "$tmp/out"
}

test_errors_name_the_cure() {
	mock_device lcp0
	expect_error 2 'not the name of an lcp device' lcpctl stats ../sda
	expect_error 1 'no device lcp7' lcpctl status lcp7
	echo 'pages many' >>"$debug/stats"
	expect_error 1 'lcp0/stats: line 5' lcpctl stats
	rm -r "$LCP_SYSFS/kernel/debug/lcp"
	expect_error 1 'mount -t debugfs' lcpctl stats
	rm -r "$block" "$LCP_SYSFS/module/lcp"
	expect_error 1 'modprobe lcp' lcpctl status
	expect_error 1 'modprobe lcp' lcpctl stats
}

test_status_shows_limit_and_disk_apart() {
	mock_device lcp0
	echo '4194304 1 3145728 5242880 0 0 0 0 0' >"$block/mm_stat"
	echo /dev/sdz1 >"$block/backing_dev"
	echo '256 1 300' >"$block/bd_stat"
	echo 2621440 >"$block/ram_bytes"
	expect "$(lcpctl status | tail -n +2 | xargs)" = \
		'lcp0 lcp-bdi 8.0 GiB 4.0 MiB 3.0 MiB 5.0 MiB 1.0 MiB 1.00 512.0 KiB'
}

test_long_histograms_are_grouped_in_text_only() {
	mock_device lcp0
	seq -f '%g 2' 0 64 4096 >"$debug/size_classes"
	expect "$(lcpctl stats | awk '/%/ { printf "%s:%s ", $1, $2 }')" = \
		'0:2 1-512:16 513-1024:16 1025-1536:16 1537-2048:16 2049-2560:16 2561-3072:16 3073-3584:16 3585-4096:16 '
	expect "$(lcpctl stats --json | jq '.histograms.size_classes | length')" = 65
}

test_prometheus_groups_devices_under_typed_names() {
	mock_device lcp0
	mock_device lcp1
	echo 'recompress_ns 1500000000' | tee -a "$debug"/../lcp?/stats
	lcpctl stats --prometheus >"$tmp/out"
	grep -x 'lcp_recompress_seconds_total{device="lcp0"} 1.500000000' "$tmp/out"
	expect "$(grep -A2 'TYPE lcp_capacity' "$tmp/out" | tr '\n' '|')" = \
		'# TYPE lcp_capacity_ratio gauge|lcp_capacity_ratio{device="lcp0"} 1.333|lcp_capacity_ratio{device="lcp1"} 1.333|'
	grep -x '# TYPE lcp_ram_bytes gauge' "$tmp/out"
	grep -x '# TYPE lcp_from_a_newer_module_total counter' "$tmp/out"
	grep -x 'lcp_disksize_bytes{device="lcp1"} 8589934592' "$tmp/out"
	# Half a scrape would look like a device that has gone.
	rm "$debug/stats"
	expect_error 1 lcp1/stats lcpctl stats --prometheus
	expect "$(lcpctl stats --prometheus 2>/dev/null | wc -c)" = 0
}

test_watch_shows_changes_and_survives_a_reset() {
	local failures

	mock_device lcp0
	rm "$debug/stats"
	mkfifo "$debug/stats"
	lcpctl stats --interval 0.01 --count 2 >"$tmp/out" &
	for failures in 10 17 2; do
		# The reader has the old pipe open until it reads its end.
		exec 4>"$debug/stats"
		rm "$debug/stats"
		mkfifo "$debug/stats"
		printf 'pages 256\nfailed_writes %d\n' $failures >&4
		exec 4>&-
	done
	wait $!
	expect "$(awk '{ print $1, $NF }' "$tmp/out" | xargs)" = 'DATA FAILURES 1.0 7 1.0 2'
}

test_watch_prints_json_lines_and_checks_its_options() {
	mock_device lcp0
	lcpctl stats -w -i 0.01 -c 3 --json >"$tmp/out"
	expect "$(wc -l <"$tmp/out")" = 3
	expect "$(jq -s '.[2].seconds >= 0.03 and .[2].pages == 1024' "$tmp/out")" = true
	expect_error 2 --interval lcpctl stats -i 0
	expect_error 2 --count lcpctl stats -c -1
	expect_error 1 'standard output' bash -c 'lcpctl stats -w >/dev/full'
}

setting() {
	lcpctl create --dry-run --json "--$1" "$2" | jq -r ".[\"$1\"]"
}

test_sizes_and_times_take_units() {
	local ram bad

	ram=$(($(getconf _PHYS_PAGES) * $(getconf PAGESIZE)))
	expect "$(setting size 100%)" = $ram
	expect "$(setting size 1.5g)" = 1610612736
	expect "$(setting size '512 MiB')" = 536870912
	expect "$(setting size 65537)" = 69632
	expect "$(setting recompress-after 1.5h)" = 5400
	for bad in 0 256 -1 1e9 0x100000 1,5G 1.2.3G 100.000 9999999T 1Q G '' nan; do
		expect_error 2 "--size: '$bad'" lcpctl create --dry-run --size "$bad"
	done
	expect_error 2 "--recompress-after: '0.1s'" lcpctl create --recompress-after 0.1s
	expect_error 2 'not one of lcp, ' lcpctl create -a gzip
	expect_error 2 '0 to 32767' lcpctl create --swap -p 32768
	expect_error 2 'needs --swap' lcpctl create -p 1
}

test_sizes_can_be_worked_out_from_ram() {
	local ram bad deep

	ram=$(($(getconf _PHYS_PAGES) * $(getconf PAGESIZE)))
	expect "$(setting size 'min(100%, 64M)')" = 67108864
	expect "$(setting size 'MIN (1T, 100%)')" = $ram
	expect "$(setting size 'min(ram / 2, 64)')" = 67108864
	expect "$(setting size 'max(min(ram*2,1T)-ram,0.5)')" = $ram
	expect "$(setting size 'ram - ram + 3 * (16 + 16)')" = 100663296
	expect "$(setting mem-limit 'min(ram, 1.5 * 64 MiB, 1G)')" = 100663296
	printf -v deep '%20s' ''
	for bad in 'min()' 'min(1G' 'min(1G,)' 'min(1G, 2G) 3' 'min(x, 1G)' 'min(1G, x)' \
		'1G * 1G' '-ram' 'ram / 0' '1G - 2G' 'rams' '(1G, 2G)' 'min(50%, 4096)' \
		"${deep// /(}1G${deep// /)}"; do
		expect_error 2 "--size: '$bad'" lcpctl create --dry-run --size "$bad"
	done
}

test_all_of_zram_generators_formulas_are_taken() {
	local formula mib bad

	while read -r mib formula; do
		expect "$(setting size "0 * ram + ($formula)")" = $((mib << 20)) "$formula"
	done <<-'END'
		512 2^3^2
		4 -2^2
		6 2 * 10 % 7
		1 10 - 4 - 5
		2 16 / 4 / 2
		1500 1.5e3
		9 log(1000) * log(2, 8)
		768 round(256, 700)
		9 int(2.9) + ceil(2.1) + floor(2.9) + round(1.5)
		3 abs(-2) + sign(5)
		3 round(pi() * sin(π / 2)) * round(log(e(), e))
		64 [ram > 1 && 64] || 32
		32 ram <= 1 and 64 or 32
		2 (1 == 1) + (1 != 1) + !0
		3 min(5, 3, 4)
	END
	expect "$(setting size 'min(ram * ram, 4k)')" = $((4000 << 20))
	expect "$(setting size 'min(ram, 128K)')" = 131072
	expect "$(setting size 'min(100% - 1%, 1G) + 50% - 50%')" = "$(setting size 'min(99%, 1G)')"
	for bad in 'ram + log(1, 2, 3)' 'ram + sin(1, 2)' 'ram + log(-1)' 'ram + 0x10' 'ram + inf' \
		'ram + (1]' 'ram ^' 'ram 2' "ram$(printf '^1%.0s' {1..20})" "$(printf '+%.0s' {1..20})ram"; do
		expect_error 2 "--size: '$bad'" lcpctl create --dry-run --size "$bad"
	done
}

test_zram_generators_lists_of_algorithms_are_taken() {
	chosen() {
		lcpctl create --dry-run --json -a "$1" 2>"$tmp/said" |
			jq -r '"\(.algorithm) \(."second-algorithm") \(."recompress-after")"'
	}
	local bad

	mock_device lcp0
	expect "$(chosen 'zstd(level=2)')" = 'lcpz-dense null 120'
	grep 'level=2 is ignored' "$tmp/said"
	expect "$(chosen 'lz4 zstd(level=5,dict=/a/b) (type=idle)')" = 'lcpz lcpz-dense 120'
	expect "$(grep -o '[^ ]* is ignored' "$tmp/said" | xargs)" = \
		'level=5 is ignored dict=/a/b is ignored'
	expect "$(chosen 'lcpx zstd lz4')" = 'lcpx lcpz-dense 120'
	expect "$(chosen ' lcpx ( type=idle ) ')$(<"$tmp/said")" = 'lcpx null 120'
	lcpctl create --dry-run -a 'lcpx zstd' | tee "$tmp/conf" | grep -x 'algorithm = lcpx lcpz-dense'
	lcpctl start --dry-run "$tmp/conf" | diff - "$tmp/conf"
	for bad in '' 'lz4 gzip' 'zstd(level=2' 'zstd(level)' 'zstd(=2)' 'zstd((a=1))' 'zstd)'; do
		expect_error 2 --algorithm: lcpctl create --dry-run -a "$bad"
	done
}

test_zrams_algorithms_are_taken() {
	local name

	for name in lz4 LZ4HC lzo lzo-rle; do
		expect "$(setting algorithm $name)" = lcpz
	done
	expect "$(setting algorithm zstd)" = lcpz-dense
}

test_the_default_size_is_twice_the_ram_unless_something_bounds_it() {
	size() {
		lcpctl create --dry-run --json "$@" | jq .size
	}
	local ram

	ram=$(setting size 100%)
	expect "$(size)" = $((ram + (ram < 16 << 30 ? ram : 16 << 30)))
	expect "$(size --size 1G --size AUTO --mem-limit none)" = "$(size)"
	expect "$(size --mem-limit 10%)" = "$(setting size 50%)"
	expect "$(size --backing-dev /dev/absent)" = "$(setting size 50%)"
	expect "$(size --mem-limit 10% --size 100%)" = "$ram"
}

test_the_default_format_is_that_of_the_packages() {
	expect "$(lcpctl create --dry-run --json | jq -r .algorithm)" = lcpz-dense
	grep -x 'options lcp default_format=lcpz-dense' tools/install/modprobe.conf
}

test_only_the_lcpz_formats_recompress_unless_told() {
	after() {
		lcpctl create --dry-run --json "$@" | jq '."recompress-after"'
	}
	expect "$(after) $(after -a lz4) $(after --recompress-after off)" = '120 120 0'
	expect "$(after -a lcpx-lz4) $(after --recompress-after AUTO -a lcpz-dense)" = '0 120'
	expect "$(setting share OFF)" = off
	expect_error 2 'not one of cgroup, all, off' lcpctl create --share none
}

test_a_dry_run_warns_and_refuses() {
	# said STATUS MESSAGE LINE
	said() {
		echo "$3" >"$tmp/conf"
		expect_error "$1" "$2" lcpctl start --dry-run "$tmp/conf"
	}
	mock_device lcp0
	said 1 'the most is a year' 'recompress-after = 400d'
	said 0 'add a backing device' 'mem-limit = 50%'
	said 0 'size is 4.0 MiB' 'size = 4194304'
	said 0 'size is 4.0 MiB' 'size = min(ram / 2, 4)'
	said 0 'half is 50%' 'size = 0.5%'
	said 0 'is its unit right' 'mem-limit = 4T'
	said 1 'choose a smaller size' 'size = 4096T'
	said 1 'cannot find the backing device' 'backing-dev = /dev/absent/lcp'
	said 1 'cannot make the backing file' "backing-dev = $tmp/absent/file"
	said 1 'neither a block device nor a file' "backing-dev = $tmp"
	seq 10000 >"$tmp/precious"
	said 1 'holds data' "backing-dev = $tmp/precious"
	echo 'size = min(50%, 8G)' >"$tmp/conf"
	expect "$(lcpctl start --dry-run "$tmp/conf" 2>&1 >/dev/null | grep -v priority)" = ''
}

test_without_a_memory_controller_everything_is_said_to_share() {
	mock_device lcp0
	echo '0 0 0 0' >"$block/io_stat"
	echo '[cgroup] all off' >"$block/share"
	expect "$(lcpctl status --json 2>&1 | jq -r '.devices[0].share')" = cgroup
	echo 'cgroup [all] off' >"$block/share"
	expect "$(lcpctl status 2>&1 >/dev/null)$(setting share cgroup)" = cgroup
	echo '[all] off' >"$block/share"
	expect_error 0 'no memory controller' lcpctl status
	expect "$(setting share cgroup) $(setting share off)" = 'all off'
}

test_create_takes_the_first_free_device() {
	mock_device lcp0
	mock_device lcp1
	echo 0 >"$block/initstate"
	touch "$block"/{mem_limit,recompress_after,share}
	expect_error 1 'lcp0 is set up already' lcpctl create lcp0
	expect "$(lcpctl create -s 1G -a LCP-FPC --mem-limit 1M --recompress-after 2min \
		--share all)" = /dev/lcp1
	expect "$(cd "$block" && paste -d ' ' disksize comp_algorithm mem_limit \
		recompress_after share)" = '1073741824 lcp-fpc 1048576 120 all'
	expect "$(<"$block/../lcp0/disksize")" = 8589934592
}

test_golden_configuration_in_any_dress() {
	local golden=tests/golden/swap-v1.conf file
	local want='[1610612736,"lcp-bdi","pow2",268435456,"/dev/disk/by-partlabel/lcp",600,7,"cgroup","off"]'

	mock_device lcp0
	sed 's/$/\r/' $golden | iconv -t UTF-16 >"$tmp/windows"
	sed -E '/^\[/d; s/^([a-z]+)-([a-z]+) = (.*)/  \U\1_\2\E=\3/' $golden >"$tmp/typed"
	for file in $golden "$tmp/windows" "$tmp/typed"; do
		expect "$(lcpctl start --dry-run --json "$file" | jq -c '[.[]]')" = "$want" "$file"
	done
}

test_shipped_configuration_shows_every_default() {
	sed -E 's/^#([a-z])/\1/' tools/systemd/swap.conf >"$tmp/conf"
	lcpctl create --dry-run >"$tmp/defaults"
	lcpctl start --dry-run "$tmp/conf" | diff - "$tmp/defaults"
	diff <(grep -o '^[a-z-]* =' "$tmp/conf" | sort) \
		<(grep -o '^[a-z-]* =' "$tmp/defaults" | sort)
}

test_bad_configuration_names_the_line() {
	refused() {
		printf '# comment\n%b\n' "$1" >"$tmp/conf"
		expect_error 1 "$tmp/conf:$2" lcpctl start --dry-run "$tmp/conf"
	}
	refused 'sise = 1G' "2: there is no setting 'sise'"
	refused 'size = 512' "2: size: '512' is less than 64K"
	refused '[zram0]\nsize = 1G' '3: the only section is [swap]'
	refused '[swap] size = 1G' '2: expected [SECTION] or KEY = VALUE'
	refused 'cgroup-limit = 1G' "2: cgroup-limit: '1G' is not on or off"
	refused 'backing-dev = sda2' "2: backing-dev: 'sda2' is not the full path"
	expect_error 1 'No such file' lcpctl start --dry-run "$tmp/absent"
}

run_tests
