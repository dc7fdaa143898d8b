// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Chooses a page's encoding, for lcpz and lcpz-dense.
 *
 * Both start with the page LZ. lcpz-dense then gives its streams Huffman codes,
 * if that saves enough. lcpx's bases are planned only on pages where they often
 * win: the LZ has left many literals, and the words look like pointers or numbers.
 *
 * The page LZ leads LZ4 by its cheap matches: zeros, and offsets that are known or
 * near. Text has few of those, and LZ4 wins there, by matches of four bytes and by
 * offsets under eight, for which there are no short tokens. So where the lead is
 * small, lcpz uses Huffman codes too. If they gain little, or the page is full of
 * runs, LZ4 itself is tried. Most pages of memory pay for neither.
 *
 * With a dictionary, lcpz-dense uses the learned encoding. It tries all of the above
 * as well only if it is thorough, or if the page is unlike what was learned.
 */
#include "choose.h"
#include "format/lcpx/choose.h"
#include "format/stream/stream.h"
#include "format/workspace.h"

/* Huffman codes slow a load by a third, so they must save one of zsmalloc's steps. */
#define WORTH_CODES	16

/*
 * Bases are planned for objects larger than this, of which this much is literals.
 * lcpz-dense has the time to try them more often.
 */
#define LARGE_FOR_BASES(dense)		((dense) ? 400 : 768)
#define MANY_LITERALS_PERCENT(dense)	((dense) ? 40 : 50)

/* LZ4 takes some 30 bytes for a page that is all but empty. */
#define LARGE_FOR_LZ4	128
/* What LZ4 finds and the page LZ does not is worth less than one part in so many. */
#define SAFE_LEAD		5
#define SAFE_LEAD_WITH_RUNS	3
/* An encoding that gains this part on the page LZ has passed LZ4 as well. */
#define SAFE_GAIN		6

/* A sample is three bytes that repeat four bytes on. A quarter of a run's literals are. */
#define RUN_SAMPLES	48
#define MANY_RUNS	4

static bool describe(const struct lcp_coder *coder, enum lcp_encoding encoding,
		     unsigned int size, struct lcp_desc *desc, u8 *object)
{
	*desc = (struct lcp_desc){
		.encoding = encoding,
		.size = lcp_size_class(coder->classes, size),
	};
	memset(object + size, 0, desc->size - size);
	return true;
}

/* By way of the rival, so that giving up leaves @object as it was */
static bool put_coded(const struct lcp_coder *coder, enum lcp_encoding encoding,
		      struct lcp_huffman_plan plan, unsigned int limit,
		      struct lcp_desc *desc, u8 *object)
{
	struct lcp_workspace *work = coder->workspace;
	unsigned int size;

	if (plan.size > limit)
		return false;
	size = lcp_huffman_encode(&work->lz->streams, plan, work->rival);
	if (!size || size > limit)
		return false;
	memcpy(object, work->rival, size);
	return describe(coder, encoding, size, desc, object);
}

static void parse(const struct lcp_coder *coder)
{
	struct lcp_workspace *work = coder->workspace;
	struct lcp_lz_space *space = work->lz;

	memcpy(space->page, work->page, LCP_PAGE_SIZE);
	memset(space->page + LCP_PAGE_SIZE, 0, LCP_LZ_REACH);
	if (coder->format == LCP_FORMAT_LCPZ_DENSE)
		lcp_lz_parse_well(&space->finder, space->page, &space->streams);
	else
		lcp_lz_parse_quickly(&space->finder, space->page, &space->streams);
}

/* A page that has been parsed, and the best object for it so far */
struct contest {
	const struct lcp_coder *coder;
	const struct lcp_lz_streams *streams;
	struct lcp_desc *desc;
	u8 *object;
	unsigned int plain;	/* the size of the streams as they are */
	unsigned int limit;	/* the most that an object may take */
	bool written;		/* or the streams are still to be packed */
};

static unsigned int best_size(const struct contest *contest)
{
	return contest->written ? contest->desc->size : contest->plain;
}

/* The most that an object may take, if it is to save @margin bytes */
static unsigned int room(const struct contest *contest, unsigned int margin)
{
	unsigned int best = best_size(contest);

	return lcp_min(best - lcp_min(margin, best), contest->limit);
}

static void try_bases(struct contest *contest, unsigned int limit)
{
	bool dense = contest->coder->format == LCP_FORMAT_LCPZ_DENSE;

	if (limit >= LARGE_FOR_BASES(dense) &&
	    100 * contest->streams->sizes[LCP_LITERALS] >=
	    MANY_LITERALS_PERCENT(dense) * contest->plain)
		contest->written = lcp_bases_try(contest->coder, limit, contest->desc,
						 contest->object);
}

/* A stream's length must fit in 12 bits. */
static struct lcp_huffman_plan plan_codes(const struct lcp_lz_streams *streams)
{
	if (streams->sizes[LCP_LITERALS] == LCP_PAGE_SIZE)
		return (struct lcp_huffman_plan){ .size = LCP_PAGE_SIZE };
	return lcp_huffman_plan(streams);
}

static void try_codes(struct contest *contest, struct lcp_huffman_plan plan)
{
	if (plan.size <= room(contest, WORTH_CODES))
		contest->written |= put_coded(contest->coder, LCP_ENC_HUFFMAN, plan, contest->limit,
					      contest->desc, contest->object);
}

static void try_lz4(struct contest *contest)
{
	struct lcp_workspace *work = contest->coder->workspace;
	unsigned int size = lcp_stream_encode(contest->coder, LCP_ENC_LZ4, 0, work->page,
					      work->rival, room(contest, 1));

	if (!size)
		return;
	memcpy(contest->object, work->rival, size);
	contest->written = describe(contest->coder, LCP_ENC_LZ4, size, contest->desc,
				    contest->object);
}

/* Whether it leads LZ4, which takes three bytes for any match, by less than 1/@part */
static bool lead_is_under(const struct contest *contest, int part)
{
	const u16 *sizes = contest->streams->sizes;
	int lead = 2 * sizes[LCP_TOKENS] - sizes[LCP_EXTRAS] - sizes[LCP_FARS];

	return contest->plain >= LARGE_FOR_LZ4 && lead * part < (int)contest->plain;
}

static bool lz4_may_win(const struct contest *contest)
{
	return lead_is_under(contest, SAFE_LEAD) &&
	       best_size(contest) > contest->plain - contest->plain / SAFE_GAIN;
}

/* No offset is less than eight, so a run of a byte or of a short word leaves eight literals. */
static bool has_many_runs(const struct contest *contest)
{
	unsigned int last = contest->streams->sizes[LCP_LITERALS] - sizeof(u64), runs = 0, i;

	if (contest->streams->sizes[LCP_LITERALS] < RUN_SAMPLES ||
	    !lead_is_under(contest, SAFE_LEAD_WITH_RUNS))
		return false;
	for (i = 0; i < RUN_SAMPLES; i++) {
		const u8 *at = contest->streams->literals + i * last / RUN_SAMPLES;

		runs += !((lcp_get_le(at, 4) ^ lcp_get_le(at + 4, 4)) & lcp_bit_mask(24));
	}
	return runs >= MANY_RUNS;
}

static bool encode_alone(const struct lcp_coder *coder, unsigned int limit,
			 struct lcp_desc *desc, u8 *object)
{
	struct lcp_lz_streams *streams = &((struct lcp_workspace *)coder->workspace)->lz->streams;
	struct contest contest = { coder, streams, desc, object, .limit = limit };

	parse(coder);
	contest.plain = lcp_lz_size(streams);
	if (coder->format == LCP_FORMAT_LCPZ_DENSE) {
		struct lcp_huffman_plan plan = plan_codes(streams);

		try_bases(&contest, lcp_min(room(&contest, 1), plan.size - 1));
		if (!contest.written)
			try_codes(&contest, plan);
	} else {
		try_bases(&contest, room(&contest, 1));
		if (lz4_may_win(&contest))
			try_codes(&contest, plan_codes(streams));
	}
	if (lz4_may_win(&contest) || has_many_runs(&contest))
		try_lz4(&contest);

	if (contest.written || contest.plain > limit)
		return contest.written;
	lcp_lz_pack(streams, object);
	return describe(coder, LCP_ENC_LZ, contest.plain, desc, object);
}

static bool encode_learned(const struct lcp_coder *coder, unsigned int limit,
			   struct lcp_desc *desc, u8 *object)
{
	struct lcp_workspace *work = coder->workspace;
	struct lcp_encoder_space *space = &work->learned->encoder;
	unsigned int size = lcp_learned_encode(coder, work->page, limit, space);

	if (!size)
		return false;
	memcpy(object, space->object, size);
	return describe(coder, LCP_ENC_LEARNED, size, desc, object);
}

bool lcp_lcpz_encode(const struct lcp_coder *coder, unsigned int limit,
		     struct lcp_desc *desc, u8 *object)
{
	struct lcp_workspace *work = coder->workspace;
	bool learned;

	if (coder->format != LCP_FORMAT_LCPZ_DENSE || !coder->dictionary)
		return encode_alone(coder, limit, desc, object);
	learned = encode_learned(coder, limit, desc, object);
	if (learned && !coder->thorough &&
	    lcp_codes_suit(&work->learned->encoder.script, desc->size))
		return true;
	/* On a tie, the page is better off without a dictionary to keep in RAM. */
	return encode_alone(coder, learned ? desc->size : limit, desc, object) || learned;
}
