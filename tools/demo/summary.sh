# shellcheck shell=bash
# SPDX-License-Identifier: GPL-2.0 OR MIT
#
# Says what the demo found, from the files that it left in a folder.

# figure FILE FILTER: a number from a JSON file, which must have it
figure() {
	jq -e "$2 | numbers" "$1" || { echo "demo: $1 has no $2" >&2; exit 1; }
}

# row LABEL FORMAT FILTER FILE...: that figure from each file
row() {
	local file value

	printf '  %-42s' "$1"
	for file in "${@:4}"; do
		value=$(figure "$file" "$3")
		printf "%10$2" "$value"
	done
	echo
}

# print_capacities DIR CONTENDER...
print_capacities() {
	local dir=$1 lz4=${*: -2:1} zstd=${*: -1} contender

	printf '  %-10s %12s %9s %9s %12s %12s\n' "" "swapped MiB" "RAM MiB" capacity \
		"x $lz4" "x $zstd"
	for contender in "${@:2}"; do
		echo "$contender $(<"$dir/$contender.usage") $(<"$dir/$lz4.usage")" \
			"$(<"$dir/$zstd.usage")"
	done | awk '{
		printf "  %-10s %12.1f %9.1f %9.2f %12.2f %12.2f\n",
			$1, $3 / 2^20, $4 / 2^20, $3 / $4, $3 / $4 / ($6 / $7), $3 / $4 / ($9 / $10)
	}'
}

# print_predictions DIR CONTENDER...
print_predictions() {
	local dir=$1 contender predicted

	printf '  %-10s %14s %14s %11s\n' "" "predicted MiB" "measured MiB" difference
	for contender in "${@:2}"; do
		predicted=$(figure "$dir/stores.json" \
			".stores[] | select(.name == \"$contender\").device.peak_pool_bytes")
		echo "$contender $predicted $(<"$dir/$contender.peak")"
	done | awk '{
		printf "  %-10s %14.1f %14.1f %+10.1f%%\n", $1, $2 / 2^20, $3 / 2^20, 100 * ($2 / $3 - 1)
	}'
}

# summarise_swap DIR HELD_MIB RAM_MIB CONTENDER...
summarise_swap() {
	local dir=$1 replay=$1/replay.json mib=1048576

	cat <<-END

	== What happened in swap
	On Linux $(<"$dir/kernel"), CPython indexed its own library until it held
	$2 MiB in $3 MiB of RAM. It did so on each device below, and every time it
	read all of its data back unchanged.

	END
	print_capacities "$dir" "${@:4}"
	cat <<-END

	Capacity is what was swapped over the RAM that it took, with the allocator's
	slack and the device's table, and without same-filled pages.

	The run on $4 was captured. From the capture alone, lcpsim finds:

	END
	row 'Records captured' d .records "$dir/capture.json"
	row 'Records lost' d .lost_records "$dir/capture.json"
	row 'RAM at the peak, MiB' .1f ".device.peak_ram_bytes / $mib" "$replay"
	row 'Capacity at the peak' .2f .device.peak_capacity "$replay"
	row 'Requested by the kernel, MiB' .1f ".device.requested_bytes / $mib" "$replay"
	row 'Moved in and out of the pool, MiB' .1f ".device.moved_bytes / $mib" "$replay"
	row 'Saved by compression, %' .1f \
		'.device | 100 - 100 * .moved_bytes / .requested_bytes' "$replay"
	cat <<-END

	It also predicts the peak of each device's pool, which leaves out the table.
	Only $4 was measured on the captured traffic. Each of the others had a run of
	its own, which swapped slightly different pages. The first table is not of
	this peak, but of the moment when CPython stopped growing.

	END
	print_predictions "$dir" "${@:4}"
	cat <<-END

	The details are in $dir:
	  lcp*.stats                  every counter of the device, as in the first table
	  swap.trace                  the capture, for lcpsim
	  replay.txt, replay.json     lcpsim's report of it
	  stores.json                 the predictions
	END
}

# summarise_play DIR
summarise_play() {
	local play=$1/play.json replays=("$1/played.json" "$1/xz.json")

	cat <<-END

	== What happened in the play
	xz was recorded while it compressed Python's library. The device then stood
	below its L1 cache, and took each miss and write-back through /dev/lcp0-lines.

	END
	row 'Loads, each checked and right' d .loads "$play"
	row 'MD cache hits, % of look-ups' .1f \
		'.counters | 100 * .md_hits / (.md_hits + .md_misses)' "$play"
	row 'Line writes' d .counters.line_stores "$play"
	row '  that stayed in their slots' d .counters.slot_to_slot "$play"
	row '  that became exceptions' d .counters.slot_to_exception "$play"
	row '  that stayed exceptions' d .counters.exception_to_exception "$play"
	row '  that went back to their slots' d .counters.exception_to_slot "$play"
	row 'Type-1 overflows' d .counters.overflow_type1 "$play"
	row 'Type-2 overflows' d .counters.overflow_type2 "$play"
	row 'Exceptions at the end' d .counters.exceptions "$play"
	cat <<-END

	The device's traffic was captured, and replayed through the model's LLC. So was
	the recording, with its pages placed alike. The two must agree.

	END
	printf '  %-42s%10s%10s\n' 'LLC misses' capture recording
	row 'Uncompressed, with LRU' d .baseline.llc.misses "${replays[@]}"
	row 'With BDI, CAMP, LCP and EC' d .llc.misses "${replays[@]}"
	cat <<-END

	The details are in $1:
	  play.json, play.stats       the play's report, and the device after it
	  played.lcpt, played.json    the capture, and the model's report of it
	  xz.lcpt, xz.json            the recording, and the model's report of it
	END
}
