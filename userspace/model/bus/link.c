// SPDX-License-Identifier: GPL-2.0 OR MIT
#include "link.h"
#include "model/host.h"
#include "model/line.h"
#include "model/results.h"

#define EACH_BYTE(value)	(0x0101010101010101ULL * (value))
#define EACH_PAIR(value)	(0x0001000100010001ULL * (value))

#define USUAL_FLIT		16

/* The compiler makes vector instructions of this, on any processor. */
typedef u64 wire_group __attribute__((vector_size(16)));

void lcp_link_init(struct link *link, enum link_medium medium,
		   const struct lcp_config *config, struct lcp_error *failure)
{
	*link = (struct link){
		.config = medium == LINK_DRAM ? &config->link : &config->onchip,
		.medium = medium,
		.counts_zeros = medium == LINK_DRAM && config->link.toggle == LCP_TOGGLE_ZEROS,
		.is_tuned = lcp_is_tuned(config),
		.line_size = config->system.line_size,
	};
	if (link->config->utilization != LCP_AUTO)
		link->utilization = link->config->utilization;
	lcp_codec_init(&link->codec, link->config->codec, config, failure);
	link->codec.consolidate = link->config->consolidate;
	link->is_usual = medium == LINK_ON_CHIP && !link->codec.ops && !link->config->dbi &&
			 link->config->flit == USUAL_FLIT && link->line_size == LCP_LINE_SIZE;
}

/*
 * With inversion, the two ways to send a byte are complements: n toggles, or
 * @wires - n. Without, @wires is 0. Returns a count in each byte.
 */
static inline wire_group count_group(wire_group toggled, unsigned int wires)
{
	wire_group n = toggled - (toggled >> 1 & EACH_BYTE(0x55));

	n = (n & EACH_BYTE(0x33)) + (n >> 2 & EACH_BYTE(0x33));
	n = (n + (n >> 4)) & EACH_BYTE(0x0f);
	if (wires) {
		wire_group over_four = (n + EACH_BYTE(3)) >> 3 & EACH_BYTE(1);

		over_four = (over_four << 8) - over_four;
		n = (n & ~over_four) | (((u64)EACH_BYTE(wires) - n) & over_four);
	}
	return n;
}

/* Bits that differ, in the whole groups that cover @size bytes */
static inline unsigned int distance(const u8 *a, const u8 *b, unsigned int size,
				    unsigned int wires)
{
	wire_group counts = { 0 }, ours, theirs;
	unsigned int at;
	u64 total;

	for (at = 0; at < size; at += sizeof(counts)) {
		memcpy(&ours, a + at, sizeof(ours));
		memcpy(&theirs, b + at, sizeof(theirs));
		counts += count_group(ours ^ theirs, wires);
	}
	/* No byte is above 128, but their sum may be. */
	total = counts[0] + counts[1];
	total = (total & EACH_PAIR(0xff)) + (total >> 8 & EACH_PAIR(0xff));
	return total * EACH_PAIR(1) >> 48;
}

/* Without inversion. This is common enough for code of its own. */
static LCP_COUNTS_BITS unsigned int count_zeros(const u8 *bytes, unsigned int size)
{
	unsigned int zeros = 8 * size, at;

	if (size == LCP_LINE_SIZE) {
#pragma GCC unroll 8
		for (at = 0; at < LCP_LINE_SIZE; at += 8)
			zeros -= lcp_popcount(lcp_get_le(bytes + at, 8));
		return zeros;
	}
	for (at = 0; at + 8 <= size; at += 8)
		zeros -= lcp_popcount(lcp_get_le(bytes + at, 8));
	for (; at < size; at++)
		zeros -= lcp_popcount(bytes[at]);
	return zeros;
}

static unsigned int whole_flits(const struct link *link, unsigned int size)
{
	unsigned int flit = link->config->flit;

	return size ? (size + flit - 1) & -flit : flit;
}

/* A packet, after the flit that went before it on the same wires */
struct packet {
	u8 before[LCP_MAX_LINE_SIZE], bytes[LCP_MAX_LINE_SIZE];
	unsigned int size;
};

_Static_assert(offsetof(struct packet, bytes) == LCP_MAX_LINE_SIZE, "flits are adjacent");

/*
 * Wires that a short last flit does not need stay idle, and cost nothing: this
 * fills in their state after the packet's bytes.
 */
static unsigned int count_toggles(const struct link *link, const u8 *wires,
				  struct packet *packet)
{
	static const u8 ones[LCP_MAX_LINE_SIZE] = { [0 ... LCP_MAX_LINE_SIZE - 1] = 0xff };
	unsigned int end = (whole_flits(link, packet->size) + sizeof(wire_group) - 1) &
			   -sizeof(wire_group), flit = link->config->flit, at;
	const u8 *before = ones;

	if (link->counts_zeros && !link->config->dbi)
		return count_zeros(packet->bytes, packet->size);
	if (!link->counts_zeros)
		before = memcpy((u8 *)packet + sizeof(packet->before) - flit, wires, flit);
	for (at = packet->size; at < end; at++)
		packet->bytes[at] = before[at];
	/* Tuned, the wire that flags an inverted byte counts too. */
	return distance(packet->bytes, before, end, link->config->dbi ? 8 + link->is_tuned : 0);
}

/* Leaves the last flit of a packet whose toggles have been counted on @wires. */
static void drive(const struct link *link, u8 *wires, const struct packet *packet)
{
	unsigned int flit = link->config->flit;

	if (!link->counts_zeros)
		memcpy(wires, packet->bytes + whole_flits(link, packet->size) - flit, flit);
}

/* Returns the toggles of @size @bytes, which it leaves on @wires. */
static inline unsigned int send_plain(const struct link *link, u8 *wires, const u8 *bytes,
				      unsigned int size)
{
	struct packet packet;
	unsigned int toggles;

	if (!link->config->dbi && link->counts_zeros)
		return count_zeros(bytes, size);
	packet.size = size;
	lcp_copy_line(packet.bytes, bytes, size);
	toggles = count_toggles(link, wires, &packet);
	drive(link, wires, &packet);
	return toggles;
}

static unsigned int count_transfer(struct link *link, unsigned int bytes, unsigned int toggles)
{
	link->stats.transfers++;
	link->stats.bytes += bytes;
	link->stats.toggles += toggles;
	return bytes;
}

/* Energy Control: is CR^n * T0 / T1 more than 1? */
static bool worth_sending(const struct link *link, unsigned int bytes,
			  unsigned int plain_toggles, unsigned int toggles)
{
	u64 gain = (u64)link->line_size * LCP_DECIMAL_ONE;
	u64 cost = (u64)bytes * LCP_DECIMAL_ONE;

	if (!link->config->ec || !toggles)
		return true;
	if (link->utilization > LCP_DECIMAL_ONE / 2)
		cost = bytes * (LCP_DECIMAL_ONE - link->utilization);
	if (link->config->ec == 2) {
		gain *= gain;
		cost *= cost;
	}
	return gain * plain_toggles > cost * toggles;
}

/*
 * A code leaves the wires unlike the lines around it, and the next plain line pays
 * for that. Returns what it would pay, if it began as @plain does.
 */
static unsigned int toll_to_return(const struct link *link, const struct link_wires *wires,
				   const struct packet *code, const u8 *plain, unsigned int size)
{
	struct packet next = { .size = lcp_min(size, link->config->flit) };
	u8 after_code[LCP_MAX_LINE_SIZE];
	unsigned int usual, toggles;

	memcpy(next.bytes, plain, next.size);
	drive(link, after_code, code);
	usual = count_toggles(link, wires->plain, &next);
	toggles = count_toggles(link, after_code, &next);
	return toggles > usual ? toggles - usual : 0;
}

/* What the @size bytes at @plain would toggle on the wires as they are */
static unsigned int toggles_if_plain(const struct link *link, const struct link_wires *wires,
				     const u8 *plain, unsigned int size)
{
	struct packet packet;

	packet.size = size;
	memcpy(packet.bytes, plain, size);
	return count_toggles(link, wires->real, &packet);
}

/*
 * Returns the bytes sent, or 0 if the line had better go as the @size bytes at @plain.
 *
 * Where toggles are changes of wires, the thesis's EC looks only at this line, and may
 * flap between the two forms. Tuned, it takes the plain line's cost to be @plain_toggles,
 * as after other plain lines, and charges a toll for leaving them.
 */
static unsigned int send_compressed(struct link *link, struct link_wires *wires, const u8 *line,
				    const u8 *plain, unsigned int size, unsigned int plain_toggles)
{
	bool weighs_wires = link->config->ec && !link->counts_zeros;
	unsigned int bytes, toggles, toll = 0;
	struct packet code;

	link->stats.offered++;
	code.size = lcp_codec_pack(&link->codec, line, code.bytes);
	bytes = whole_flits(link, code.size);
	if (bytes >= link->line_size)
		return 0;
	toggles = count_toggles(link, wires->real, &code);
	if (weighs_wires && !link->is_tuned)
		plain_toggles = toggles_if_plain(link, wires, plain, size);
	else if (weighs_wires && wires->declined)
		toll = toll_to_return(link, wires, &code, plain, size);
	wires->declined = !worth_sending(link, bytes, plain_toggles, toggles + toll);
	if (wires->declined) {
		link->stats.declined++;
		return 0;
	}
	link->stats.compressed++;
	drive(link, wires->real, &code);
	return count_transfer(link, bytes, toggles);
}

unsigned int lcp_link_send_either(struct link *link, enum link_direction direction,
				  const u8 *line, const u8 *stored, unsigned int size)
{
	struct link_wires *wires = &link->wires[link->medium == LINK_ON_CHIP ? direction : 0];
	unsigned int toggles = send_plain(link, wires->plain, stored, size), bytes;

	link->stats.plain_toggles += toggles;
	if (!link->codec.ops)
		return count_transfer(link, link->line_size, toggles);

	bytes = line ? send_compressed(link, wires, line, stored, size, toggles) : 0;
	if (bytes)
		return bytes;
	if (!link->counts_zeros)
		toggles = send_plain(link, wires->real, stored, size);
	return count_transfer(link, link->line_size, toggles);
}

static LCP_COUNTS_BITS unsigned int send_usual(struct link *link, u8 *wires, const u8 *line)
{
	unsigned int toggles = 0, at;

#pragma GCC unroll 8
	for (at = 0; at < LCP_LINE_SIZE; at += 8) {
		const u8 *before = at < USUAL_FLIT ? wires + at : line + at - USUAL_FLIT;

		toggles += lcp_popcount(lcp_get_le(line + at, 8) ^ lcp_get_le(before, 8));
	}
	memcpy(wires, line + LCP_LINE_SIZE - USUAL_FLIT, USUAL_FLIT);
	link->stats.plain_toggles += toggles;
	return count_transfer(link, LCP_LINE_SIZE, toggles);
}

unsigned int lcp_link_send_usual(struct link *link, enum link_direction direction, const u8 *line)
{
	return send_usual(link, link->wires[direction].plain, line);
}

void lcp_link_report(const struct link *link, bool has_data, u64 instructions,
		     struct lcp_results *results)
{
	const struct link_stats *stats = &link->stats;

	lcp_put_count(results, "transfers", "transfers", "", stats->transfers);
	lcp_put_count(results, "bytes", "traffic", "bytes", stats->bytes);
	lcp_put_ratio(results, "bpki", "BPKI", "", 1000.0 * stats->bytes,
		      instructions);
	if (has_data)
		lcp_put_count(results, "toggles", "toggles", "", stats->toggles);
	if (!link->codec.ops)
		return;
	lcp_put_ratio(results, "compression_ratio", "compression ratio", "",
		      stats->transfers * link->line_size, stats->bytes);
	lcp_put_count(results, "plain_toggles", "toggles without its codec", "",
		      stats->plain_toggles);
	lcp_put_count(results, "compressions", "lines given to the codec", "",
		      stats->offered);
	lcp_put_count(results, "sent_compressed", "lines sent compressed", "",
		      stats->compressed);
	if (link->config->ec)
		lcp_put_count(results, "ec_declined", "lines that EC sent raw", "",
			      stats->declined);
}
