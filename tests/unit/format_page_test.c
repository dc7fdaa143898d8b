// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The promises of page.h, for every format, on seeded pages.
 */
#include <pthread.h>

#include "format_pages.h"

struct trial {
	struct lcp_coder coder;
	struct stored_page stored;
	u8 page[LCP_PAGE_SIZE];
	u64 seed;
};

/* Runs @check on @count stored pages of each format and set of classes. */
static void for_each_page(unsigned int count, void (*check)(struct trial *))
{
	for (unsigned int i = 0; i < LCP_NR_FORMATS * LCP_NR_SIZE_CLASSES; i++) {
		struct trial t = {
			.coder = coder_open(i / LCP_NR_SIZE_CLASSES,
					    i % LCP_NR_SIZE_CLASSES),
			.seed = i,
		};

		for (unsigned int n = 0; n < count; n++) {
			if (n < 2)
				memset(t.page, n, LCP_PAGE_SIZE);
			else
				sample_page(&t.seed, t.page);
			stored_encode(&t.stored, &t.coder, t.page);
			check(&t);
		}
		free(t.stored.object);
		free(t.coder.workspace);
	}
}

static void pick_lines(struct trial *t, unsigned int *first,
		       unsigned int *count)
{
	*first = sample_random(&t->seed) % LCP_PAGE_LINES;
	*count = 1 + sample_random(&t->seed) % (LCP_PAGE_LINES - *first);
}

static void check_paths(struct trial *t)
{
	struct lcp_coder scalar = t->coder;
	struct stored_page other = { 0 };

	scalar.simd = LCP_SIMD_SCALAR;
	stored_encode(&other, &scalar, t->page);
	assert_stored_equal(&other, &t->stored);
	assert_stored_holds(&other, &t->coder, t->page);
	free(other.object);
}

static void the_bytes_are_the_scalar_paths(void **state __maybe_unused)
{
	for_each_page(300, check_paths);
}

static void check_ranges(struct trial *t)
{
	struct lcp_coder coder = t->coder;
	unsigned int first, count;

	if (!lcp_decode_needs_workspace(&t->stored.desc, 1))
		coder.workspace = NULL;
	for (unsigned int round = 0; round < 3; round++) {
		u8 *lines;

		pick_lines(t, &first, &count);
		lines = malloc(count * LCP_LINE_SIZE);
		assert_int_equal(lcp_page_read_lines(&coder, &t->stored.desc,
						     t->stored.object, first,
						     count, lines), 0);
		assert_memory_equal(lines, t->page + first * LCP_LINE_SIZE,
				    count * LCP_LINE_SIZE);
		free(lines);
	}
}

static void any_range_of_lines_reads(void **state __maybe_unused)
{
	for_each_page(150, check_ranges);
}

static void check_located(struct trial *t)
{
	unsigned int index = sample_random(&t->seed) % LCP_PAGE_LINES;
	const u8 *object = t->stored.object;
	u8 fetched[LCP_PAGE_SIZE], line[LCP_LINE_SIZE];
	struct lcp_line_place at;

	assert_int_equal(lcp_page_locate(&t->stored.desc, object, index, &at), 0);
	assert_true(at.offset + at.size <= t->stored.desc.size);
	assert_true(at.metadata_offset + at.metadata_size <= t->stored.desc.size);
	assert_int_equal(at.home == LCP_HOME_NONE, !at.size);

	memset(fetched, 0xff, sizeof(fetched));
	if (object) {
		memcpy(fetched + at.offset, object + at.offset, at.size);
		memcpy(fetched + at.metadata_offset, object + at.metadata_offset,
		       at.metadata_size);
	}
	assert_int_equal(lcp_page_read_lines(&t->coder, &t->stored.desc, fetched,
					     index, 1, line), 0);
	assert_memory_equal(line, t->page + index * LCP_LINE_SIZE, sizeof(line));
}

static void a_line_needs_only_its_located_bytes(void **state __maybe_unused)
{
	for_each_page(150, check_located);
}

static void write_both_ways(struct trial *t, struct stored_page *singly)
{
	struct lcp_coder scalar = t->coder;
	struct lcp_write_result all, one;
	unsigned int first, count, cases = 0;
	u8 fresh[LCP_PAGE_SIZE], *lines;

	scalar.simd = LCP_SIMD_SCALAR;
	pick_lines(t, &first, &count);
	sample_page(&t->seed, fresh);
	lines = memcpy(t->page + first * LCP_LINE_SIZE, fresh,
		       count * LCP_LINE_SIZE);
	all = stored_write(&t->stored, &t->coder, first, count, lines);
	for (unsigned int e = 0; e < LCP_WRITE_OVERFLOW_TYPE1; e++)
		cases += all.events[e];
	assert_int_equal(cases, count);
	assert_int_equal(all.moved, all.events[LCP_WRITE_OVERFLOW_TYPE1] ||
				    all.events[LCP_WRITE_OVERFLOW_TYPE2]);

	for (unsigned int i = 0; i < count; i++) {
		one = stored_write(singly, &scalar, first + i, 1,
				   lines + i * LCP_LINE_SIZE);
		for (unsigned int e = 0; e < LCP_NR_WRITE_EVENTS; e++)
			all.events[e] -= one.events[e];
	}
	assert_memory_equal(all.events, (u16[LCP_NR_WRITE_EVENTS]){ 0 },
			    sizeof(all.events));
}

static void check_writes(struct trial *t)
{
	struct stored_page singly = { 0 };

	stored_set(&singly, &t->stored.desc, t->stored.object);
	for (unsigned int round = 0; round < 5; round++) {
		write_both_ways(t, &singly);
		assert_stored_equal(&singly, &t->stored);
		assert_stored_holds(&t->stored, &t->coder, t->page);
		check_located(t);
	}
	free(singly.object);
}

static void a_write_equals_its_lines_one_by_one(void **state __maybe_unused)
{
	for_each_page(40, check_writes);
}

static void damage(struct trial *t, struct stored_page *bad)
{
	struct lcp_desc desc = t->stored.desc;
	u64 choice = sample_random(&t->seed), value = sample_random(&t->seed);
	u8 object[LCP_PAGE_SIZE] = { 0 };

	if (desc.size)
		memcpy(object, t->stored.object, desc.size);
	if (choice % 8 == 0)
		desc.encoding = value % (LCP_NR_ENCODINGS + 1);
	if (choice % 8 == 1)
		desc.slot_size = value % 80;
	if (choice % 8 == 2)
		desc.size = value % (desc.size + 1) >> (choice >> 8) % 8;
	if (choice % 8 == 3)
		sample_noise(&t->seed, object, desc.size);
	for (choice = choice / 8 % 6; choice && desc.size; choice--) {
		/* Headers are at the front: aim there more often. */
		value = sample_random(&t->seed);
		object[value % desc.size >> (value >> 60) / 2] = value >> 32;
	}
	stored_set(bad, &desc, object);
}

/* Whatever a path makes of a damaged object, the scalar one makes the same. */
static void read_damaged(const struct trial *t, const struct stored_page *bad,
			 unsigned int first, unsigned int count)
{
	u8 got[LCP_PAGE_SIZE], want[LCP_PAGE_SIZE];
	size_t unused = LCP_PAGE_SIZE - count * LCP_LINE_SIZE;
	struct lcp_coder scalar = t->coder;
	int err;

	scalar.simd = LCP_SIMD_SCALAR;
	err = lcp_page_read_lines(&scalar, &bad->desc, bad->object, first, count, want + unused);
	assert_true(!err || err == -EINVAL);
	assert_int_equal(lcp_page_read_lines(&t->coder, &bad->desc, bad->object, first, count,
					     got + unused), err);
	assert_true(err || !memcmp(got + unused, want + unused, count * LCP_LINE_SIZE));
}

static void check_damaged(struct trial *t)
{
	struct stored_page bad = { 0 }, before = { 0 };
	u8 spill[LCP_PAGE_SIZE], census[LCP_NR_LINE_KINDS];
	struct lcp_write_result result;
	struct lcp_line_place place;
	unsigned int first, count;

	for (unsigned int round = 0; round < 12; round++) {
		damage(t, &bad);
		pick_lines(t, &first, &count);
		read_damaged(t, &bad, 0, LCP_PAGE_LINES);
		read_damaged(t, &bad, first, count);
		lcp_page_census(&bad.desc, bad.object, census);
		if (!lcp_page_locate(&bad.desc, bad.object, first, &place))
			assert_true(place.offset + place.size <= bad.desc.size);
		stored_set(&before, &bad.desc, bad.object);
		if (lcp_page_write_lines(&t->coder, &bad.desc, bad.object, first,
					 1 + count % 2 * (count - 1), t->page,
					 spill, &result))
			assert_stored_equal(&bad, &before);
	}
	free(bad.object);
	free(before.object);
}

static void damaged_objects_stay_in_bounds(void **state __maybe_unused)
{
	for_each_page(80, check_damaged);
}

static void check_bad_ranges(struct trial *t)
{
	static const unsigned int ranges[][2] = {
		{ 64, 1 }, { 0, 65 }, { 63, 2 }, { 1, ~0U }, { ~0U, 2 }
	};
	struct lcp_desc *desc = &t->stored.desc;
	struct lcp_write_result result;
	struct lcp_line_place place;
	u8 *object = t->stored.object;

	for (unsigned int i = 0; i < ARRAY_SIZE(ranges); i++) {
		assert_int_equal(lcp_page_read_lines(&t->coder, desc, object,
						     ranges[i][0], ranges[i][1],
						     NULL), -EINVAL);
		assert_int_equal(lcp_page_write_lines(&t->coder, desc, object,
						      ranges[i][0], ranges[i][1],
						      NULL, NULL, &result),
				 -EINVAL);
	}
	assert_int_equal(lcp_page_locate(desc, object, 64, &place), -EINVAL);
	desc->size = LCP_PAGE_SIZE + LCP_LINE_SIZE;
	assert_int_equal(lcp_page_decode(&t->coder, desc, object, NULL), -EINVAL);
}

static void impossible_ranges_are_refused(void **state __maybe_unused)
{
	for_each_page(8, check_bad_ranges);
}

struct scribbler {
	volatile u8 *byte;
	bool stop;
};

static void *scribble(void *argument)
{
	struct scribbler *scribbler = argument;

	while (!__atomic_load_n(&scribbler->stop, __ATOMIC_RELAXED))
		*scribbler->byte ^= 0xff;
	return NULL;
}

static void check_changing(struct trial *t)
{
	unsigned int at = sample_random(&t->seed) % LCP_PAGE_SIZE;
	struct scribbler scribbler = { .byte = t->page + at };
	u8 want[LCP_PAGE_SIZE], got[LCP_PAGE_SIZE];
	pthread_t thread;

	memcpy(want, t->page, sizeof(want));
	assert_int_equal(pthread_create(&thread, NULL, scribble, &scribbler), 0);
	for (unsigned int round = 0; round < 20; round++) {
		stored_encode(&t->stored, &t->coder, t->page);
		assert_int_equal(lcp_page_decode(&t->coder, &t->stored.desc,
						 t->stored.object, got), 0);
		if (got[at] != want[at])
			got[at] ^= 0xff;
		assert_int_equal(memcmp(got, want, sizeof(want)), 0);
	}
	__atomic_store_n(&scribbler.stop, true, __ATOMIC_RELAXED);
	pthread_join(thread, NULL);
}

static void a_changing_page_still_decodes(void **state __maybe_unused)
{
	for_each_page(6, check_changing);
}

static void check_names(const char *(*name)(unsigned int), unsigned int count)
{
	for (unsigned int i = 0; i < count; i++)
		assert_non_null(name(i));
	assert_null(name(count));
}

static void everything_has_a_name(void **state __maybe_unused)
{
	check_names(lcp_format_name, LCP_NR_FORMATS);
	check_names(lcp_size_classes_name, LCP_NR_SIZE_CLASSES);
	check_names(lcp_simd_name, LCP_NR_SIMD);
	check_names(lcp_encoding_name, LCP_NR_ENCODINGS);
	check_names(lcp_write_event_name, LCP_NR_WRITE_EVENTS);
	check_names(lcp_line_kind_name, LCP_NR_LINE_KINDS);
}

int main(void)
{
	const struct CMUnitTest coding[] = {
		cmocka_unit_test(the_bytes_are_the_scalar_paths),
		cmocka_unit_test(any_range_of_lines_reads),
		cmocka_unit_test(a_line_needs_only_its_located_bytes),
		cmocka_unit_test(a_write_equals_its_lines_one_by_one),
		cmocka_unit_test(damaged_objects_stay_in_bounds),
		cmocka_unit_test(impossible_ranges_are_refused),
		cmocka_unit_test(a_changing_page_still_decodes),
	};
	const struct CMUnitTest names[] = {
		cmocka_unit_test(everything_has_a_name),
	};

	return run_on_every_path("format pages", coding) +
	       cmocka_run_group_tests_name("format names", names, NULL, NULL);
}
