// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Clusters are sorted, and neighbours are merged, cheapest first, until few
 * enough groups remain and no merge would pay. Each group is then a base.
 */
#include "bases_plan.h"

#define BASE_BITS	(8 * LCP_BASE_BYTES)
#define WIDE_FIELD	40
#define NO_PRICE	(~0U)

static __always_inline unsigned int shift_of(const struct lcp_cluster *words)
{
	return __builtin_ctzll(words->varying | 1ULL << 63);
}

static __always_inline unsigned int width_of(const struct lcp_cluster *words)
{
	return lcp_bit_length((words->high - words->low) >> shift_of(words));
}

/* @a starts no higher than @b. */
static __always_inline struct lcp_cluster merged(const struct lcp_cluster *a,
						 const struct lcp_cluster *b)
{
	return (struct lcp_cluster){
		.low = a->low,
		.high = a->high > b->high ? a->high : b->high,
		.varying = a->varying | b->varying | (a->low ^ b->low),
		.count = a->count + b->count,
	};
}

/*
 * The bits that fields would grow by, which is never negative. The low byte
 * holds the place, so that the least price says where it is.
 */
static void set_price(struct lcp_bases_plan *plan, unsigned int place)
{
	const struct lcp_cluster *a = &plan->groups[place].words;
	const struct lcp_cluster *b = &plan->groups[plan->groups[place].above].words;
	struct lcp_cluster both = merged(a, b);

	plan->prices[place] = (both.count * width_of(&both) - a->count * width_of(a) -
			       b->count * width_of(b)) << 8 | place;
}

static void sort_clusters(struct lcp_bases_plan *plan)
{
	const struct lcp_cluster *each = plan->clusters.each;
	unsigned int count = plan->clusters.count, i, j;

	/* Counting the lower ones has no branch to mispredict. */
	memset(plan->order, 0, sizeof(plan->order));
	for (i = 1; i <= count; i++) {
		unsigned int place = 0;

#pragma GCC unroll 4
		for (j = 1; j <= count; j++)
			place += each[j].low < each[i].low;
		while (plan->order[place])
			place++;
		plan->order[place] = i;
		plan->groups[place] = (struct lcp_group){ each[i], place + 1, place - 1 };
	}
	for (i = 0; i + 1 < count; i++)
		set_price(plan, i);
	plan->prices[i] = NO_PRICE;
}

/*
 * What a merge saves: a base, and its share of the tag bit that goes at the
 * next power of two. Shapes make that bit worth about half a bit a word.
 */
static unsigned int merge_gain(unsigned int count, unsigned int words)
{
	return BASE_BITS + words / 2 / (count - (1U << lcp_index_bits(count)) / 2);
}

static void merge_groups(struct lcp_bases_plan *plan, unsigned int words)
{
	unsigned int places = plan->clusters.count, count, i;

	for (count = places; count > 1; count--) {
		struct lcp_group *group, *next;
		u32 least = NO_PRICE;

#pragma GCC unroll 4
		for (i = 0; i < places; i++)
			least = lcp_min(least, plan->prices[i]);
		if (count <= LCP_MAX_BASES && least >> 8 > merge_gain(count, words))
			break;

		i = (u8)least;
		group = &plan->groups[i];
		next = &plan->groups[group->above];
		group->words = merged(&group->words, &next->words);
		plan->prices[i] = NO_PRICE;
		plan->prices[group->above] = NO_PRICE;
		group->above = next->above;
		plan->groups[group->above].below = i;
		if (group->above < places)
			set_price(plan, i);
		if (i)
			set_price(plan, group->below);
	}
}

static void list_bases(struct lcp_bases_plan *plan)
{
	unsigned int tag = 0, place = 0, wide = 0, recurring = 0;

	for (; place < plan->clusters.count; tag++) {
		const struct lcp_group *group = &plan->groups[place];
		unsigned int width = width_of(&group->words);

		plan->values[tag] = group->words.low;
		plan->widths[tag] = width;
		plan->shifts[tag] = width ? shift_of(&group->words) : 0;
		wide += (width >= WIDE_FIELD) * group->words.count * width;
		for (; place < group->above; place++) {
			unsigned int id = plan->order[place];
			const struct lcp_cluster *cluster = &plan->clusters.each[id];

			plan->tag_of[id] = tag;
			recurring += !cluster->varying * cluster->count * width;
		}
	}
	plan->wide_bytes = wide / 8;
	plan->recurring_bytes = recurring / 8;
	plan->nr_bases = tag;
}

static void tag_lines(struct lcp_bases_plan *plan, const u8 *cluster_of)
{
	unsigned int tag_bits = lcp_index_bits(plan->nr_bases), line, i;

	for (line = 0; line < LCP_PAGE_LINES; line++, cluster_of += LCP_LINE_WORDS) {
		unsigned int bits = 0;
		u32 tags = 0;

#pragma GCC unroll 8
		for (i = 1; i <= LCP_LINE_WORDS; i++) {
			unsigned int tag = plan->tag_of[cluster_of[LCP_LINE_WORDS - i]];

			tags = tags << tag_bits | tag;
			bits += plan->widths[tag];
		}
		plan->tags[line] = tags;
		plan->field_bits[line] = bits;
	}
}

/*
 * A row of tags that two lines have is a shape, unless another row took its
 * hash first. Returns a bit for each line that has a shape.
 */
static u64 find_shapes(struct lcp_bases_plan *plan, u64 lines)
{
	u8 leaders[LCP_PAGE_LINES];
	u64 followers = 0, led = 0, left;
	unsigned int count = 0, line;

	/* Going backwards means that the table needs no clearing. */
#pragma GCC unroll 4
	for (line = LCP_PAGE_LINES; line--;) {
		plan->tags[line] &= -(lines >> line & 1);
		plan->first_with_hash[lcp_hash(plan->tags[line], LCP_SHAPE_HASH_BITS)] = line;
	}
	left = lines;
	lcp_take_each_bit(line, left) {
		u32 tags = plan->tags[line];
		unsigned int first = plan->first_with_hash[lcp_hash(tags, LCP_SHAPE_HASH_BITS)];
		u64 follows = (first != line) & (plan->tags[first] == tags);

		leaders[line] = first;
		followers |= follows << line;
		led |= follows << first;
	}
	left = led;
	lcp_take_each_bit(line, left) {
		plan->shape_of[line] = count;
		plan->shapes[count++] = plan->tags[line];
	}
	left = followers;
	lcp_take_each_bit(line, left)
		plan->shape_of[line] = plan->shape_of[leaders[line]];
	plan->nr_shapes = count;
	return followers | led;
}

static void size_lines(struct lcp_bases_plan *plan, u64 lines, u64 shaped)
{
	const unsigned int head_bits[] = {
		8 * lcp_index_bits(plan->nr_bases), lcp_index_bits(plan->nr_shapes)
	};
	unsigned int total = LCP_TABLE_OFFSET, line;

	memset(plan->entries, LCP_ENTRY_ZERO, sizeof(plan->entries));
	lcp_take_each_bit(line, lines) {
		unsigned int has_shape = shaped >> line & 1;
		unsigned int size = DIV_ROUND_UP(head_bits[has_shape] +
						 plan->field_bits[line], 8);

		plan->entries[line] = lcp_entry_of(LCP_ENTRY_CODE << has_shape, size);
		total += lcp_min(size, LCP_LINE_SIZE);
	}
	plan->size = total + lcp_bases_table_bytes(plan->nr_bases, plan->nr_shapes);
}

void lcp_bases_plan(enum lcp_simd simd, struct lcp_bases_plan *plan,
		    const u8 *page, u64 lines)
{
	const u8 *cluster_of = lcp_find_clusters(simd, &plan->clusters, page, lines);

	sort_clusters(plan);
	merge_groups(plan, lcp_popcount(lines) * LCP_LINE_WORDS);
	list_bases(plan);
	if (lcp_has_avx512(simd))
		lcp_tag_lines_avx512(plan, cluster_of);
	else if (lcp_has_avx2(simd))
		lcp_tag_lines_avx2(plan, cluster_of);
	else
		tag_lines(plan, cluster_of);
	/* With one base, tags cost nothing. */
	size_lines(plan, lines, find_shapes(plan, plan->nr_bases > 1 ? lines : 0));
}

void lcp_bases_encode(enum lcp_simd simd, const struct lcp_bases_plan *plan,
		      const u8 *page, u8 *object)
{
	unsigned int count = plan->nr_bases, i;
	u8 *at = object + LCP_TABLE_OFFSET;

	memcpy(object, plan->entries, sizeof(plan->entries));
	*at++ = count;
	*at++ = plan->nr_shapes;
	for (i = 0; i < count; i++) {
		lcp_put_le(at + 8 * i, plan->values[i], 8);
		at[8 * count + i] = plan->widths[i];
		at[9 * count + i] = plan->shifts[i];
	}
	at += LCP_BASE_BYTES * count;
	for (i = 0; i < plan->nr_shapes; i++, at += lcp_index_bits(count))
		lcp_put_le(at, plan->shapes[i], 4);
	if (lcp_has_avx512(simd))
		at = lcp_bases_pack_avx512(object, plan->tags, plan->shape_of, page, at);
	else
		at = lcp_bases_pack(object, plan->tags, plan->shape_of, page, at);
	lcp_append_exceptions(page, object, at);
}
