// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Every setting, with its default and its range.
 */
#include "format/md_set.h"
#include "format/page.h"
#include "keys.h"
#include "model/codec/deltas.h"
#include "model/design/design.h"
#include "model/policy/policy.h"

#define NAMES(function, ...)						\
static const char *function(unsigned int index)				\
{									\
	static const char *const names[] = { __VA_ARGS__ };		\
									\
	return index < ARRAY_SIZE(names) ? names[index] : NULL;		\
}

NAMES(switch_name, "off", "on")
NAMES(ec_name, "off", "ec1", "ec2")
NAMES(rules_name, "thesis", "tuned")
NAMES(placement_name, "virtual", "first-touch")
NAMES(capture_name, "requests", "l1-misses")
NAMES(toggle_name, "zeros", "hamming")
NAMES(ageing_name, "passed", "weighed")
NAMES(fetch_name, "single", "multi", "hinted")

#define KEY(field, initial, help, ...) \
	{ #field, offsetof(struct lcp_config, field), initial, help, __VA_ARGS__ }

#define CHOICE(names)		KEY_CHOICE, names, 0, 0
#define SWITCH			KEY_SWITCH, switch_name, 0, 0
#define BYTES(min, max)		KEY_BYTES, NULL, min, max
#define COUNT(min, max)		KEY_COUNT, NULL, min, max
#define DECIMAL(max)		KEY_DECIMAL, NULL, 0, (u64)((max) * LCP_DECIMAL_ONE)

#define CACHE_SIZE		BYTES(0, 1 << 30)
#define WAYS			COUNT(1, 1 << 16)
#define CYCLES(min)		COUNT(min, 1000000000)
#define PICOJOULES		DECIMAL(1000000000ULL)
#define LONG_COUNT(min)		COUNT(min, 1000000000000000)

static const struct key keys[] = {
	KEY(system.line_size, "64",
	    "Bytes in a cache line: 64 or 128 or, for a trace without data, any power of two from 4",
	    BYTES(LCP_MIN_LINE_SIZE, LCP_MAX_LINE_SIZE)),
	KEY(system.address_bits, "36",
	    "Bits in a physical address, for the LLC's storage cost", COUNT(32, 64)),
	KEY(system.warmup, "0",
	    "Instructions of each core (or accesses, if the trace has no instructions) before counting starts",
	    LONG_COUNT(0)),
	KEY(system.check, "off",
	    "Verify every load, every encoding and every set", SWITCH),
	KEY(system.placement, "virtual",
	    "Where pages lie: at their own addresses, or in the order of first touch",
	    CHOICE(placement_name)),
	KEY(system.capture, "requests",
	    "What a capture holds: a device's requests, or the L1 misses of 'lcpctl play'",
	    CHOICE(capture_name)),
	KEY(system.restart, "on",
	    "With several traces, start each again until all have ended once", SWITCH),
	KEY(system.rules, "thesis",
	    "The thesis's rules, or those that this project has tuned", CHOICE(rules_name)),

	KEY(core.width, "1", "Instructions that a core runs in a cycle: a power of two",
	    COUNT(1, 1024)),
	KEY(core.overlap, "0",
	    "Reads that may be under way while a core runs on; with 0 it waits for each",
	    COUNT(0, 1 << 16)),

	KEY(l1.size, "32K", "Each core's L1 data cache; 0 for none", CACHE_SIZE),
	KEY(l1.ways, "2", "L1 associativity", WAYS),
	KEY(l1.latency, "1", "Cycles for an L1 hit", CYCLES(1)),
	KEY(l2.size, "0", "Each core's cache between L1 and the LLC; 0 for none",
	    CACHE_SIZE),
	KEY(l2.ways, "8", "L2 associativity", WAYS),
	KEY(l2.latency, "10", "Cycles for an L2 look-up", CYCLES(1)),

	KEY(llc.size, "2M", "Data store of the shared last-level cache; 0 for none",
	    CACHE_SIZE),
	KEY(llc.ways, "16", "Uncompressed lines that fit an LLC set", WAYS),
	KEY(llc.latency, "auto",
	    "Cycles for an LLC look-up, before extra tags and decompression; auto goes by size",
	    CYCLES(0)),
	KEY(llc.codec, "bdi", "How the LLC compresses lines",
	    CHOICE(lcp_line_codec_name)),
	KEY(llc.compress, "on",
	    "If off, lines are kept raw, and the codec only tells the policy their sizes",
	    SWITCH),
	KEY(llc.policy, "auto",
	    "LLC replacement; auto is camp for a program with compression, else lru",
	    CHOICE(lcp_policy_name)),
	KEY(llc.tags, "auto",
	    "Tags for each way; auto is 2 with compression or a global policy, else 1",
	    COUNT(1, 64)),
	KEY(llc.segment, "auto",
	    "Bytes in the unit that the LLC allocates; auto is 8 with a global policy, else 1",
	    BYTES(1, LCP_MAX_LINE_SIZE)),
	KEY(llc.sip_period, "500000",
	    "LLC accesses in a period of SIP, which trains for the first tenth",
	    LONG_COUNT(10)),
	KEY(llc.sip_sets, "32", "Sets that SIP samples for each size bin",
	    COUNT(1, 4096)),
	KEY(llc.gmve_ageing, "auto",
	    "The reuse counts that G-MVE lowers: those that it passes, or all 64 that it weighs; auto goes by system.rules",
	    CHOICE(ageing_name)),

	KEY(codec.latency, "auto",
	    "Cycles to decompress a line; auto is each codec's own", CYCLES(0)),
	KEY(codec.bases, "1", "Bases that base-delta stores with a line",
	    COUNT(1, LCP_MAX_LINE_BASES)),
	KEY(codec.fvc_profile_lines, "4096",
	    "Lines that fvc sees before it chooses its values", COUNT(0, 100000000)),

	KEY(prefetch.stride, "off", "A stride prefetcher that fills the LLC", SWITCH),
	KEY(prefetch.degree, "4", "Strides that it runs ahead", COUNT(1, 63)),
	KEY(prefetch.streams, "64", "Pages whose strides are tracked", COUNT(1, 1024)),

	KEY(onchip.codec, "auto",
	    "Compression between the cores and the LLC; auto is none, or bdi with EC",
	    CHOICE(lcp_line_codec_name)),
	KEY(onchip.consolidate, "off",
	    "Metadata Consolidation on chip, for fpc, bdi-fpc, cpack and fvc", SWITCH),
	KEY(onchip.ec, "off", "Energy Control on chip", CHOICE(ec_name)),
	KEY(onchip.flit, "16", "Bytes in a flit", BYTES(4, LCP_MAX_LINE_SIZE)),
	KEY(onchip.dbi, "off", "Bus-invert coding of each byte lane", SWITCH),
	KEY(onchip.utilization, "0", "On-chip utilisation as EC sees it",
	    DECIMAL(0.999)),

	KEY(link.codec, "auto",
	    "Compression on the DRAM bus; auto is the LLC's codec, or bdi if EC needs one",
	    CHOICE(lcp_line_codec_name)),
	KEY(link.consolidate, "off",
	    "Metadata Consolidation on the DRAM bus, where it changes no count of zeros",
	    SWITCH),
	KEY(link.ec, "off", "Energy Control on the DRAM bus", CHOICE(ec_name)),
	KEY(link.flit, "16", "Bytes in the shortest burst of a compressed line",
	    BYTES(4, LCP_MAX_LINE_SIZE)),
	KEY(link.dbi, "off", "Data bus inversion of each byte", SWITCH),
	KEY(link.toggle, "zeros",
	    "What a toggle on the DRAM bus is: a zero bit, or a wire that changes",
	    CHOICE(toggle_name)),
	KEY(link.utilization, "auto",
	    "Bus utilisation as EC sees it; auto measures it", DECIMAL(0.999)),

	KEY(memory.size, "0", "DRAM, beyond which pages go to disk; 0 for no limit",
	    BYTES(0, 1ULL << 50)),
	KEY(memory.fault_cycles, "400000", "Stall to bring a page back from disk",
	    CYCLES(0)),
	KEY(memory.design, "auto",
	    "Main memory; auto is a capture's format, else lcp-bdi",
	    CHOICE(lcp_design_name)),
	KEY(memory.codec, "auto",
	    "The codec in the slots of an LCP; auto and none leave the design's own",
	    CHOICE(lcp_line_codec_name)),
	KEY(memory.size_classes, "auto",
	    "Sizes of compressed pages; auto is a capture's, else pow2",
	    CHOICE(lcp_size_classes_name)),
	KEY(memory.md_cache_entries, "auto",
	    "Pages in the metadata cache; auto is a capture's, else 512",
	    COUNT(0, LCP_MD_MAX_ENTRIES)),
	KEY(memory.speculate, "on",
	    "On a metadata miss, read the line's slot at the same time", SWITCH),
	KEY(memory.fetch, "multi",
	    "Which of the lines in a burst enter the LLC", CHOICE(fetch_name)),
	KEY(memory.staging_pages, "auto",
	    "Newly written pages that may wait to be compressed; auto goes by system.rules",
	    COUNT(0, LCP_MAX_STAGED)),
	KEY(memory.overflow1_cycles, "20000", "Stall for a type-1 overflow",
	    CYCLES(0)),
	KEY(memory.overflow2_cycles, "40000", "Stall for a type-2 overflow",
	    CYCLES(0)),
	KEY(memory.page_decode_cycles, "4000",
	    "Cycles to decode a page that has a whole-page encoding", CYCLES(0)),
	KEY(memory.share, "on",
	    "In the lcpz formats, keep identical pages once", SWITCH),
	KEY(memory.mxt_cache_size, "32M",
	    "MXT's cache of uncompressed blocks, in multiples of 4K; 0 for none",
	    CACHE_SIZE),
	KEY(memory.mxt_cache_cycles, "55", "Cycles for a look-up in MXT's cache",
	    CYCLES(0)),

	KEY(dram.latency, "300",
	    "Cycles to read a line from idle DRAM, with a row miss", CYCLES(0)),
	KEY(dram.row_miss_cycles, "105",
	    "The part of dram.latency that a row hit saves", CYCLES(0)),
	KEY(dram.line_cycles, "30",
	    "The part of dram.latency for which a whole line holds the bus",
	    CYCLES(0)),
	KEY(dram.banks, "4", "Banks; 0 for no rows and no queueing",
	    COUNT(0, 1024)),
	KEY(dram.row_size, "8K", "Bytes in a row buffer",
	    BYTES(LCP_MAX_LINE_SIZE, 1 << 20)),
	KEY(dram.write_batch, "16",
	    "Writes that the controller gathers before it serves them", COUNT(1, 256)),

	KEY(energy.l1_access, "20", "Picojoules to read or write L1", PICOJOULES),
	KEY(energy.l2_access, "80", "Picojoules to read or write L2", PICOJOULES),
	KEY(energy.llc_access, "400", "Picojoules to read or write the LLC", PICOJOULES),
	KEY(energy.md_access, "20",
	    "Picojoules to look up a page's metadata, or to work out a line's address",
	    PICOJOULES),
	KEY(energy.dram_byte, "80", "Picojoules to read or write a byte of an open row",
	    PICOJOULES),
	KEY(energy.dram_activate, "15000", "Picojoules to close a row and open another",
	    PICOJOULES),
	KEY(energy.link_toggle, "10", "Picojoules for a toggle on the DRAM bus",
	    PICOJOULES),
	KEY(energy.onchip_toggle, "0.5", "Picojoules for a toggle on chip", PICOJOULES),
	KEY(energy.compress, "5.15", "Picojoules to compress 64 bytes", PICOJOULES),
	KEY(energy.decompress, "1.85", "Picojoules to decompress 64 bytes", PICOJOULES),
	KEY(energy.ec, "2", "Picojoules for Energy Control to weigh 64 bytes", PICOJOULES),
	KEY(energy.static_cycle, "125",
	    "Picojoules that caches and DRAM use in each cycle, busy or not", PICOJOULES),
};

const struct key *lcp_key_at(unsigned int index)
{
	return index < ARRAY_SIZE(keys) ? &keys[index] : NULL;
}

const char *lcp_key_name(unsigned int index)
{
	return index < ARRAY_SIZE(keys) ? keys[index].name : NULL;
}

const char *lcp_key_help(unsigned int index)
{
	return index < ARRAY_SIZE(keys) ? keys[index].help : NULL;
}

const struct key *lcp_key_find(const char *name)
{
	return lcp_key_at(lcp_name_index(lcp_key_name, name));
}

const char *lcp_key_choice(const char *name, unsigned int index)
{
	const struct key *key = lcp_key_find(name);

	return key && key->choice ? key->choice(index) : NULL;
}
