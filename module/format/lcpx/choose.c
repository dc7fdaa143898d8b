// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Chooses a page's encoding, for lcpx, lcpx-lz4 and lcpx-zstd.
 *
 * There are three kinds of encoder. Bases suit pointers and numbers, and nibbles
 * suit text; both keep each line on its own. A stream is LZ4 or zstd on the whole
 * page, perhaps after a filter that turns an array into its differences. Running
 * them all on every page would take three times as long as LZ4 alone. So this is
 * a contest that an encoder enters only if it looks able to win. The limit starts
 * at the largest object worth keeping, and falls with each new leader; encoders
 * give up once they pass it. If nobody wins, the page is stored raw.
 *
 * Every page starts the same way. A sample says whether it holds 32-bit numbers,
 * in which case bases will work on a woven copy (weave.h). Another sample gives
 * the floor: about the least that bases could do. A page whose floor is above the
 * least that nibbles could do is "mostly strings". Then, by format:
 *
 * lcpx tries only the line encoders. Bases go first, unless the page is mostly
 * strings; nibbles are tried if a count of bytes says that they would win; and
 * on strings, bases go last, if their floor still leaves them a chance.
 *
 * lcpx-lz4 adds LZ4. On strings it goes first, to lower the limit for the rest.
 * Otherwise it goes last, and is skipped if bases lead and the page has none of
 * the features on which LZ4 beats them.
 *
 * lcpx-zstd tries zstd plain, filtered or both, as the look for an array advises,
 * and skips plain zstd on noise. Bases go last, and only if the object is large.
 *
 * Bases are only planned during the contest, which gives their exact size. They
 * are written out at the end, if they have won.
 *
 * The thresholds were tuned on the corpus. Changing one changes which bytes a page
 * becomes, though every object still decodes.
 */
#include "choose.h"
#include "format/stream/stream.h"
#include "format/stream/stride.h"
#include "format/workspace.h"
#include "weave.h"

/*
 * On Linux 6.1, zsmalloc gives a page of its own to anything larger than this.
 * Plain lcpx is chosen for speed, so it stores such pages raw on any kernel.
 */
#define LARGEST_QUICK	3256

/* Free under zsmalloc, whose classes are 16 bytes apart after a header of 8 */
#define GRAIN		8

/* Eight places for each of the 64 words sampled, so that few collide */
#define SAMPLE_HASH_BITS	9

/* The nibble coder's estimate for bytes that are next to random */
#define NOISE		(LCP_PAGE_SIZE * 5 / 4)

/* Words that go up in even steps: enough to try a filter, and to trust it */
#define SOME_STEADY	(LCP_PAGE_WORDS / 12)
#define MANY_STEADY	(LCP_PAGE_WORDS / 6)

/* The bytes that a filter must promise, to earn a second run of zstd */
#define WORTH_A_FILTER	192

/*
 * Without vector instructions, nibbles are much the slowest lines to load. lcpx
 * is chosen for speed, so there they may take only this much of a rival's size.
 */
#define QUICK_NIBBLES_PERCENT	75

/* What the floor leaves out: the table, the tags and the other words' fields */
#define ABOVE_FLOOR		512

/*
 * LZ4 may beat bases if this much of their object is fields that save next to
 * nothing, as in strings; or this much is words that recur; or if the object is
 * so small that their table is much of it.
 */
#define MUCH_WIDE_PERCENT	50
#define MUCH_RECURRING_PERCENT	25
#define SMALL_FOR_BASES		512

/* With a lower floor, too many words are alike for the page to be noise. */
#define NOISE_FLOOR		3072

/* With fewer differences than this zero or steady, columns suit them better. */
#define MOSTLY_EVEN		(LCP_PAGE_WORDS / 2)

/*
 * Bases beat zstd only on objects larger than this, and only on pointers and
 * numbers, whose floor is under this much of what zstd took.
 */
#define LARGE_FOR_ZSTD		768
#define LOW_FLOOR_PERCENT	50

/* No pointer or small number has a bit set from here up. */
#define ADDRESS_BITS		48

/* The best encoding so far */
struct contest {
	const struct lcp_coder *coder;
	struct lcp_workspace *work;
	const u8 *page;
	const u8 *words;	/* the page as bases would take it, maybe woven */
	u8 *object;
	u64 lines;		/* a bit for each that is not zero */
	unsigned int floor;	/* see bases_floor() */
	unsigned int limit;	/* the largest size that would win */
	enum lcp_encoding encoding;
};

static u64 nonzero_lines(const u8 *page)
{
	unsigned int i;
	u64 lines = 0;

	for (i = 0; i < LCP_PAGE_LINES; i++)
		lines |= (u64)!lcp_line_is_zero(page + i * LCP_LINE_SIZE) << i;
	return lines;
}

/*
 * About the least that bases could do, from one word of each line. A word that
 * is large, and unlike the others sampled, would take all its eight bytes.
 */
static unsigned int bases_floor(const u8 *page, u64 lines)
{
	u8 seen[1 << SAMPLE_HASH_BITS] = { 0 };
	unsigned int strangers = 0, line;

	lcp_take_each_bit(line, lines) {
		u64 word = lcp_get_le(page + line * LCP_LINE_SIZE +
				      lcp_sample_column(line) * 8, 8);
		u8 *met = &seen[lcp_hash(word >> 32, SAMPLE_HASH_BITS)];

		strangers += (word >> ADDRESS_BITS != 0) & ((u32)word != 0) & ~*met;
		*met = true;
	}
	return LCP_TABLE_OFFSET + strangers * LCP_LINE_SIZE;
}

/* A @size of 0 is an encoder that gave up. */
static bool wins(struct contest *contest, enum lcp_encoding encoding,
		 unsigned int size)
{
	if (!size || size > contest->limit)
		return false;
	contest->encoding = encoding;
	contest->limit = size - 1;
	return true;
}

static void try_bases(struct contest *contest)
{
	struct lcp_bases_plan *plan = &contest->work->bases;

	lcp_bases_plan(contest->coder->simd, plan, contest->words, contest->lines);
	wins(contest, contest->words == contest->page ? LCP_ENC_BASES : LCP_ENC_BASES32,
	     plan->size);
}

static bool bases_lead(const struct contest *contest)
{
	return contest->encoding == LCP_ENC_BASES || contest->encoding == LCP_ENC_BASES32;
}

static void try_stream(struct contest *contest, enum lcp_encoding encoding,
		       u8 filter)
{
	u8 *rival = contest->work->rival;
	unsigned int size = lcp_stream_encode(contest->coder, encoding, filter,
					      contest->page, rival, contest->limit);

	if (wins(contest, encoding, size))
		memcpy(contest->object, rival, size);
}

static unsigned int nibbles_limit(const struct contest *contest)
{
	if (contest->coder->format != LCP_FORMAT_LCPX)
		return contest->limit;
	if (contest->encoding == LCP_ENC_RAW)
		return lcp_min(contest->limit, LCP_PAGE_SIZE * QUICK_NIBBLES_PERCENT / 100);
	return contest->limit * QUICK_NIBBLES_PERCENT / 100;
}

static unsigned int nibbles_floor(const struct contest *contest)
{
	return LCP_TABLE_OFFSET + LCP_NIBBLES_TABLE +
	       lcp_popcount(contest->lines) * LCP_NIBBLES_PLANE;
}

static bool is_mostly_strings(const struct contest *contest)
{
	return contest->floor >= nibbles_floor(contest);
}

static bool bases_could_win(const struct contest *contest)
{
	return contest->floor + ABOVE_FLOOR < contest->limit;
}

static void try_nibbles(struct contest *contest)
{
	u8 *rival = contest->work->rival;
	unsigned int size;

	size = lcp_nibbles_encode(contest->coder->simd, &contest->work->alphabet,
				  contest->page, contest->lines, rival,
				  nibbles_limit(contest));
	if (wins(contest, LCP_ENC_NIBBLES, size))
		memcpy(contest->object, rival, size);
}

static void try_lines(struct contest *contest)
{
	struct lcp_alphabet *alphabet = &contest->work->alphabet;
	unsigned int guess = ~0U;

	if (!is_mostly_strings(contest))
		try_bases(contest);
	if (nibbles_floor(contest) <= nibbles_limit(contest))
		guess = lcp_nibbles_plan(alphabet, contest->page, contest->lines);
	if (guess <= nibbles_limit(contest))
		try_nibbles(contest);
	if (is_mostly_strings(contest) && bases_could_win(contest))
		try_bases(contest);
}

/*
 * LZ4 seldom beats bases on pointers and numbers. It does on even steps, once
 * they are filtered; on strings and on repeats, which bases leave as they are;
 * and on pages so regular that the table is much of their size.
 */
static void choose_with_lz4(struct contest *contest)
{
	const struct lcp_bases_plan *plan = &contest->work->bases;
	struct lcp_array array;

	if (is_mostly_strings(contest)) {
		try_stream(contest, LCP_ENC_LZ4, 0);
		try_lines(contest);
		return;
	}
	try_lines(contest);
	if (!bases_lead(contest)) {
		try_stream(contest, LCP_ENC_LZ4, 0);
		return;
	}
	array = lcp_find_array(contest->coder->simd, contest->page);
	if (array.steady >= SOME_STEADY)
		try_stream(contest, LCP_ENC_LZ4, array.stride);
	else if (100 * plan->wide_bytes > MUCH_WIDE_PERCENT * plan->size ||
		 100 * plan->recurring_bytes > MUCH_RECURRING_PERCENT * plan->size ||
		 plan->size < SMALL_FOR_BASES)
		try_stream(contest, LCP_ENC_LZ4, 0);
}

/* LZ4 skips through noise, so it is a cheap way to look for repeats in it. */
static bool is_noise(struct contest *contest)
{
	if (contest->floor < NOISE_FLOOR ||
	    lcp_nibbles_plan(&contest->work->alphabet, contest->page,
			     contest->lines) < NOISE)
		return false;
	try_stream(contest, LCP_ENC_LZ4, 0);
	return contest->encoding == LCP_ENC_RAW;
}

/* zstd leaves nibbles nothing to win. */
static void choose_with_zstd(struct contest *contest)
{
	struct lcp_array array = lcp_find_array(contest->coder->simd, contest->page);
	u8 filter = array.stride;

	if (array.zeros + array.steady < MOSTLY_EVEN)
		filter |= LCP_FILTER_COLUMNS;
	if (array.steady < MANY_STEADY && !is_noise(contest))
		try_stream(contest, LCP_ENC_ZSTD, 0);
	if (array.steady >= MANY_STEADY || array.bytes + WORTH_A_FILTER < contest->limit)
		try_stream(contest, LCP_ENC_ZSTD, filter);
	if (contest->limit > LARGE_FOR_ZSTD &&
	    100 * contest->floor < LOW_FLOOR_PERCENT * contest->limit)
		try_bases(contest);
}

static void open_contest(struct contest *contest, const struct lcp_coder *coder,
			 unsigned int limit, u8 *object)
{
	struct lcp_workspace *work = coder->workspace;

	*contest = (struct contest){
		.coder = coder,
		.work = work,
		.page = work->page,
		.words = work->page,
		.object = object,
		.lines = nonzero_lines(work->page),
		.limit = limit,
		.encoding = LCP_ENC_RAW,
	};
	if (lcp_weaving_helps(work->page)) {
		lcp_weave(coder->simd, false, work->page, work->woven, LCP_PAGE_LINES);
		contest->words = work->woven;
	}
	contest->floor = bases_floor(contest->words, contest->lines);
}

static bool close_contest(struct contest *contest, struct lcp_desc *desc)
{
	const struct lcp_coder *coder = contest->coder;
	unsigned int size = contest->limit + 1;

	if (contest->encoding == LCP_ENC_RAW)
		return false;
	if (bases_lead(contest))
		lcp_bases_encode(coder->simd, &contest->work->bases, contest->words,
				 contest->object);
	*desc = (struct lcp_desc){
		.encoding = contest->encoding,
		.size = lcp_size_class(coder->classes,
				       DIV_ROUND_UP(size, GRAIN) * GRAIN),
	};
	memset(contest->object + size, 0, desc->size - size);
	return true;
}

bool lcp_lcpx_encode(const struct lcp_coder *coder, struct lcp_desc *desc, u8 *object)
{
	unsigned int limit = lcp_largest_object(coder->classes);
	struct contest contest;

	if (coder->format == LCP_FORMAT_LCPX)
		limit = lcp_min(limit, LARGEST_QUICK);
	open_contest(&contest, coder, limit, object);
	if (coder->format == LCP_FORMAT_LCPX_ZSTD)
		choose_with_zstd(&contest);
	else if (coder->format == LCP_FORMAT_LCPX_LZ4)
		choose_with_lz4(&contest);
	else
		try_lines(&contest);
	return close_contest(&contest, desc);
}

bool lcp_bases_try(const struct lcp_coder *coder, unsigned int limit,
		   struct lcp_desc *desc, u8 *object)
{
	struct contest contest;

	open_contest(&contest, coder, limit / GRAIN * GRAIN, object);
	if (100 * contest.floor < LOW_FLOOR_PERCENT * contest.limit)
		try_bases(&contest);
	return close_contest(&contest, desc);
}
