// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Learns a dictionary from samples, in three passes over them.
 *
 * The first counts the samples in which each window of eight bytes is found. The
 * second fills the text: from each stretch of the samples it takes the piece whose
 * windows count most, and then forgets those windows, so that nothing is taken twice.
 *
 * The third fits the codes. Each sample is parsed with the text, and its symbols are
 * counted for the sets of codes that suit it best. The codes are made again from the
 * counts every so often, so each set drifts towards one kind of page. To start them
 * apart, the first samples are dealt out by number.
 */
#include "encode.h"
#include "filter.h"

#define PIECE		512
/* Pieces start at whole blocks, which keeps their alignment. */
#define BLOCK		64
#define WINDOW_STEP	2
/* Odd, so that its multiples visit every stretch, and far from a simple fraction of any count */
#define SCATTER		0x9e3779b1U

/* One sample in so many is dealt out. Each later round takes those halfway between. */
#define DEALT_STEP	8

/* The samples that hold a window, and the visit in which it was last seen */
struct tally {
	u8 samples, visit;
};

struct counts {
	u32 commands[LCP_COMMAND_SYMBOLS];
	u32 literals[LCP_LITERAL_CONTEXTS][256];
};

struct learner {
	struct lcp_dictionary *dictionary;
	struct lcp_samples *samples;
	u8 page[LCP_PAGE_SIZE];
	struct lcp_encoder_space encoder;
	u8 visit;
	u32 scores[LCP_PAGE_SIZE / BLOCK];
	u16 logarithms[256];
	/* The tallies, and later the counts */
	u64 rest[];
};

static size_t nr_tallies(unsigned int text_size)
{
	return (size_t)text_size * 2;
}

size_t lcp_learning_bytes(unsigned int text_size)
{
	size_t tallies = nr_tallies(text_size) * sizeof(struct tally);
	size_t counts = lcp_literal_sets(text_size) * sizeof(struct counts);

	return sizeof(struct learner) + (tallies > counts ? tallies : counts);
}

/* The text */

/* Leaves the sample in encoder.page, as the quick encoder would parse it. */
static bool read_filtered(struct learner *learner, unsigned int number)
{
	struct lcp_record record;

	if (!learner->samples->read(learner->samples, number, learner->page))
		return false;
	record = lcp_find_record(learner->page);
	lcp_subtract_records(learner->page, record.is_clear ? record.stride : 0,
			     learner->encoder.page);
	return true;
}

static __always_inline struct tally *tally_of(struct learner *learner, const u8 *window,
					      unsigned int bits)
{
	return (struct tally *)learner->rest + lcp_hash(lcp_get_le(window, 8), bits);
}

static void count_windows(struct learner *learner, unsigned int bits)
{
	u8 visit = ++learner->visit;

	for (size_t i = 0; i < LCP_PAGE_SIZE; i += WINDOW_STEP) {
		struct tally *tally = tally_of(learner, learner->encoder.page + i, bits);

		tally->samples += (tally->visit != visit) & (tally->samples < 255);
		tally->visit = visit;
	}
}

/* A window is worth the other samples that hold it, and only where it first comes. */
static u32 find_piece(struct learner *learner, unsigned int bits, const u8 **piece)
{
	u32 *scores = learner->scores, sum = 0, best = 0;
	const u8 *page = learner->encoder.page;
	u8 visit = ++learner->visit;

	for (size_t block = 0; block < ARRAY_SIZE(learner->scores); block++) {
		u32 score = 0;

		for (size_t i = block * BLOCK; i < (block + 1) * BLOCK; i += WINDOW_STEP) {
			struct tally *tally = tally_of(learner, page + i, bits);

			score += (tally->samples - !!tally->samples) * (tally->visit != visit);
			tally->visit = visit;
		}
		scores[block] = score;
		sum += score - (block >= PIECE / BLOCK ? scores[block - PIECE / BLOCK] : 0);
		if (block + 1 >= PIECE / BLOCK && sum >= best) {
			best = sum;
			*piece = page + (block + 1) * BLOCK - PIECE;
		}
	}
	return best;
}

static void choose_piece(struct learner *learner, unsigned int first, unsigned int end,
			 unsigned int bits, u8 *text)
{
	u32 best = 0;

	for (unsigned int number = first; number < end; number++) {
		const u8 *piece = NULL;
		u32 score = read_filtered(learner, number) ? find_piece(learner, bits, &piece) : 0;

		if (score > best)
			memcpy(text, piece, PIECE);
		best = score > best ? score : best;
	}
	for (size_t i = 0; i <= PIECE - 8; i += WINDOW_STEP)
		tally_of(learner, text + i, bits)->samples = 0;
}

static void learn_text(struct learner *learner)
{
	struct lcp_dictionary *dictionary = learner->dictionary;
	unsigned int bits = lcp_index_bits(nr_tallies(dictionary->text_size));
	unsigned int pieces = dictionary->text_size / PIECE, i;
	u64 count = learner->samples->count;

	memset(learner->rest, 0, sizeof(struct tally) << bits);
	memset(learner->encoder.page + LCP_PAGE_SIZE, 0, LCP_SLACK);
	learner->visit = 0;
	for (i = 0; i < count; i++) {
		if (read_filtered(learner, i))
			count_windows(learner, bits);
	}
	/* The first pieces are the best. They go last, where the index keeps them. */
	for (i = 0; i < pieces; i++) {
		unsigned int stretch = i * SCATTER % pieces;

		choose_piece(learner, stretch * count / pieces,
			     DIV_ROUND_UP((stretch + 1) * count, pieces), bits,
			     dictionary->text + (size_t)(pieces - 1 - i) * PIECE);
	}
}

/* The codes */

#define ONE_BIT		256	/* in logarithms */

/* Linear between powers of two */
static unsigned int logarithm(u32 value)
{
	unsigned int whole = lcp_bit_length(value) - 1;

	return (whole - 1) * ONE_BIT + ((u64)value * ONE_BIT >> whole);
}

/* Gives each symbol the length by which it falls short of @level. Returns the room taken. */
static unsigned int set_lengths(const u16 *logarithms, struct lcp_alphabet_span span, int level,
				u8 *bits)
{
	unsigned int taken = 0;

	for (unsigned int i = 0; i < span.count; i++) {
		int length = (level - logarithms[i]) / ONE_BIT;

		bits[i] = lcp_min(length < 1 ? 1 : length, span.longest);
		taken += 1U << (span.longest - bits[i]);
	}
	return taken;
}

/*
 * Makes a complete code for every symbol, seen or not. In the best code of a limited
 * length, all symbols are measured against one level. That is found by halving, and
 * the room that it leaves goes to those that were nearest to a shorter code.
 */
static void fit_code(u16 *logarithms, const u32 *counts, struct lcp_alphabet_span span, u8 *bits)
{
	unsigned int room = 1U << span.longest, sum = 0, i;
	int level, step;

	for (i = 0; i < span.count; i++) {
		logarithms[i] = logarithm(2 * counts[i] + 1);
		sum += 2 * counts[i] + 1;
	}
	level = logarithm(sum) + 4 * ONE_BIT;
	while (set_lengths(logarithms, span, level, bits) > room)
		level += 4 * ONE_BIT;
	for (step = 2 * ONE_BIT; step >= ONE_BIT / 32; step /= 2)
		level -= set_lengths(logarithms, span, level - step, bits) <= room ? step : 0;
	room -= set_lengths(logarithms, span, level, bits);

	for (step = ONE_BIT / 32; room; level -= step, step = lcp_min(2 * step, ONE_BIT)) {
		for (i = 0; i < span.count; i++) {
			unsigned int more = 1U << (span.longest - bits[i]);

			if (level - step - logarithms[i] < bits[i] * ONE_BIT && more <= room &&
			    bits[i] > 1) {
				room -= more;
				bits[i]--;
			}
		}
	}
}

static struct counts *counts_of(struct learner *learner, unsigned int set)
{
	return (struct counts *)learner->rest + set;
}

static void fit_codes(struct learner *learner)
{
	static const struct lcp_alphabet_span bytes = { 0, 256, LCP_BYTE_BITS };
	struct lcp_dictionary *dictionary = learner->dictionary;
	unsigned int set, context;

	for (set = 0; set < dictionary->nr_command_sets; set++) {
		for (context = 0; context < LCP_COMMAND_CONTEXTS; context++) {
			struct lcp_alphabet_span span = lcp_command_context(context);

			fit_code(learner->logarithms,
				 counts_of(learner, set)->commands + span.first,
				 span, dictionary->commands[set].bits + span.first);
		}
	}
	for (set = 0; set < dictionary->nr_literal_sets; set++) {
		for (context = 0; context < LCP_LITERAL_CONTEXTS; context++)
			fit_code(learner->logarithms, counts_of(learner, set)->literals[context],
				 bytes, dictionary->literals[set].bits[context]);
	}
}

static void count_commands(struct learner *learner, unsigned int set)
{
	const struct lcp_script *script = &learner->encoder.script;
	u32 *counts = counts_of(learner, set)->commands;

	for (size_t i = 0; i < 2 * (size_t)script->nr_commands; i++)
		counts[script->commands[i]]++;
	for (size_t i = 0; i < script->nr_places; i++)
		counts[lcp_item_symbol(script->places[i])]++;
}

static void count_literals(struct learner *learner, unsigned int set)
{
	const struct lcp_script *script = &learner->encoder.script;
	const u8 *literals = script->literals[lcp_set_has_differences(set)];
	const u8 *kinds = lcp_literal_kinds[lcp_set_has_differences(set)];
	struct counts *counts = counts_of(learner, set);
	u8 kind = 0;

	for (size_t i = 0; i < script->nr_literals; i++) {
		counts->literals[kind][literals[i]]++;
		kind = kinds[literals[i]];
	}
}

/* There are no codes yet to choose by, so neighbours go together. */
static void deal_out(struct learner *learner, const struct lcp_coder *coder, unsigned int number)
{
	struct lcp_window window = { coder->dictionary, coder->index, learner->encoder.page };
	const struct lcp_dictionary *dictionary = learner->dictionary;
	unsigned int count = learner->samples->count;
	unsigned int pair = number * dictionary->nr_literal_sets / 2 / count;

	if (!read_filtered(learner, number))
		return;
	lcp_parse_greedily(&window, &learner->encoder.parse, &learner->encoder.script);
	count_commands(learner, number * dictionary->nr_command_sets / count);
	count_literals(learner, 2 * pair);
	count_literals(learner, 2 * pair + 1);
}

static void count_where_best(struct learner *learner, const struct lcp_coder *coder,
			     unsigned int number)
{
	struct lcp_plan plan;

	if (!learner->samples->read(learner->samples, number, learner->page))
		return;
	plan = lcp_plan_page(coder, learner->page, &learner->encoder);
	/* Noise will be stored raw, and would flatten the codes. */
	if (plan.bits > 8 * LCP_LARGEST_FINE)
		return;
	count_commands(learner, plan.sets.commands);
	count_literals(learner, plan.sets.literals);
}

static void forget_counts(struct learner *learner)
{
	memset(learner->rest, 0, learner->dictionary->nr_literal_sets * sizeof(struct counts));
}

static void fit_round(struct learner *learner, const struct lcp_coder *coder, unsigned int first,
		      unsigned int step)
{
	for (unsigned int number = first; number < learner->samples->count; number += step)
		count_where_best(learner, coder, number);
	fit_codes(learner);
}

static void learn_codes(struct learner *learner, struct lcp_coder *coder, bool thorough)
{
	forget_counts(learner);
	for (unsigned int number = 0; number < learner->samples->count; number += DEALT_STEP)
		deal_out(learner, coder, number);
	fit_codes(learner);

	forget_counts(learner);
	for (unsigned int step = DEALT_STEP; step > 1; step /= 2)
		fit_round(learner, coder, step / 2, step);
	if (!thorough)
		return;
	coder->thorough = true;
	forget_counts(learner);
	fit_round(learner, coder, 0, 1);
}

void lcp_learn(struct lcp_dictionary *dictionary, struct lcp_dictionary_index *index,
	       unsigned int text_size, bool thorough, struct lcp_samples *samples, void *scratch)
{
	struct lcp_coder coder = { .dictionary = dictionary, .index = index };
	struct learner *learner = scratch;

	learner->dictionary = dictionary;
	learner->samples = samples;
	lcp_dictionary_lay_out(dictionary, text_size);
	learn_text(learner);
	lcp_index_text(dictionary, index, thorough);
	learn_codes(learner, &coder, thorough);
	lcp_dictionary_finish(dictionary);
	lcp_index_codes(dictionary, index);
}
