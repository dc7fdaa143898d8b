// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The layouts are frozen: objects made once must go on decoding to the same
 * pages. The encoders' choices are free to change.
 */
#include <stdio.h>

#include "format/bytes.h"
#include "format/lcpz/based.h"
#include "format/lcpz/huffman.h"
#include "format/learned/tables.h"
#include "format_pages.h"

/* The one that the file in hand has described */
static struct lcp_dictionary *dictionary;

/* A based object's base is what @page held before. */
static void decode(const struct lcp_desc *desc, const u8 *object, u8 *page)
{
	struct lcp_coder coder = coder_open(LCP_FORMAT_LCP, LCP_CLASSES_FINE);
	struct stored_page stored = { 0 };

	coder.dictionary = dictionary;
	stored_set(&stored, desc, object);
	if (desc->encoding == LCP_ENC_BASED) {
		memcpy(lcp_base_page(&coder), page, LCP_PAGE_SIZE);
		assert_int_equal(lcp_based_read_lines(&coder, desc, stored.object, 0,
						      LCP_PAGE_LINES, page), 0);
	} else {
		assert_int_equal(lcp_page_decode(&coder, desc, stored.object, page), 0);
		assert_stored_holds(&stored, &coder, page);
	}
	free(stored.object);
	free(coder.workspace);
}

static u64 fnv1a(const u8 *bytes, size_t size)
{
	u64 hash = 0xcbf29ce484222325;

	for (size_t i = 0; i < size; i++)
		hash = (hash ^ bytes[i]) * 0x100000001b3;
	return hash;
}

/* To the end of the line, with @width digits for each byte */
static size_t read_hex(const char *text, unsigned int width, u8 *bytes)
{
	size_t count = 0;

	for (; *text != '\n'; text += width) {
		char digits[3] = { 0 };

		memcpy(digits, text, width);
		bytes[count++] = strtoul(digits, NULL, 16);
	}
	return count;
}

static void read_dictionary_line(char *text)
{
	unsigned long number = strtoul(text + 1, &text, 10);

	if (text[1] == 's') {
		dictionary = aligned_alloc(64, lcp_dictionary_bytes(number));
		lcp_dictionary_lay_out(dictionary, number);
	} else if (!dictionary) {
		fail_msg("a dictionary begins with its size");
	} else if (text[1] == 't') {
		read_hex(text + 3, 2, dictionary->text + number);
	} else if (text[1] == 'c') {
		assert_int_equal(read_hex(text + 3, 1, dictionary->commands[number].bits),
				 LCP_COMMAND_SYMBOLS);
	} else if (text[1] == 'l') {
		assert_int_equal(read_hex(text + 3, 1, (u8 *)dictionary->literals[number].bits),
				 LCP_LITERAL_CONTEXTS * 256);
	} else {
		lcp_dictionary_finish(dictionary);
	}
}

/* Returns the encoding. */
static unsigned int check_record(char *text, u8 *page)
{
	u8 object[LCP_PAGE_SIZE];
	struct lcp_desc desc = { 0 };
	u64 hash;

	desc.encoding = strtoul(text, &text, 10);
	desc.slot_size = strtoul(text, &text, 10);
	hash = strtoull(text, &text, 16);
	desc.size = read_hex(text + 1, 2, object);
	decode(&desc, object, page);
	assert_int_equal(fnv1a(page, LCP_PAGE_SIZE), hash);
	return desc.encoding;
}

/* Returns a bit for each encoding that it has. */
static unsigned int check_file(const char *path)
{
	u8 page[LCP_PAGE_SIZE] = { 0 };
	char text[2 * LCP_PAGE_SIZE + 64];
	FILE *file = fopen(path, "r");
	unsigned int seen = 0;

	assert_non_null(file);
	while (fgets(text, sizeof(text), file)) {
		if (*text == 'd')
			read_dictionary_line(text);
		else if (*text != '#')
			seen |= 1U << check_record(text, page);
	}
	fclose(file);
	free(dictionary);
	dictionary = NULL;
	return seen;
}

static void stored_objects_still_decode(void **state __maybe_unused)
{
	assert_int_equal(check_file("tests/golden/formats-v1.txt") |
			 check_file("tests/golden/lcpz-v1.txt") |
			 check_file("tests/golden/learned-v1.txt"),
			 (1U << LCP_NR_ENCODINGS) - (1U << LCP_ENC_LCP));
}

/* A few objects cannot use every entry. */
static void the_page_lzs_tables_are_unchanged(void **state __maybe_unused)
{
	u8 tokens[256][3];

	for (unsigned int i = 0; i < 256; i++) {
		const struct lcp_token *token = &lcp_tokens.meaning[i];

		memcpy(tokens[i], (u8[]){ token->literals, token->match, token->source }, 3);
	}
	assert_int_equal(fnv1a((u8 *)tokens, sizeof(tokens)), 0x1f71c8f7ac4329a0);
	assert_int_equal(fnv1a((const u8 *)lcp_code_lengths, sizeof(lcp_code_lengths)),
			 0x9f8c4b32f5199d85);
}

/* From docs/lcpz.md */
static void the_example_of_the_page_lz_decodes(void **state __maybe_unused)
{
	static const u8 object[] = {
		0x0e, 0x00, 0x00, 0x02, 0x50, 0x00,
		'o', 'n', 'e', ' ', 'p', 'a', 'g', 'e', ',', ' ', 't', 'w', 'o', '!',
		2, 0,
		10, 209, 98, 22, 1,
	};
	static const u8 want[LCP_PAGE_SIZE] = "one page, one page, two page\0\0\0\0!";
	struct lcp_desc desc = { .encoding = LCP_ENC_LZ, .size = sizeof(object) };
	u8 page[LCP_PAGE_SIZE];

	decode(&desc, object, page);
	assert_memory_equal(page, want, LCP_PAGE_SIZE);
}

/* Built from docs/formats.md alone, as is the next. */
static void the_example_of_bases_decodes(void **state __maybe_unused)
{
	static const u8 object[] = {
		0x43, 0x81,
		[64] = 2, 1,
		7, 0, 0, 0, 0, 0, 0, 0,
		0, 0x10, 0, 0, 0, 0x7f, 0, 0,
		0, 6,
		0, 4,
		0x80,
		0x05, 0xc1, 0x0f,
		0x02,
	};
	static const u64 words[LCP_PAGE_WORDS] = {
		0x7f0000001010, 7, 0x7f00000013f0, 7, 7, 7, 7, 7,
		7, 7, 7, 7, 7, 7, 7, 0x7f0000001020,
	};
	struct lcp_desc desc = { .encoding = LCP_ENC_BASES, .size = sizeof(object) };
	u8 page[LCP_PAGE_SIZE];

	decode(&desc, object, page);
	for (unsigned int i = 0; i < LCP_PAGE_WORDS; i++)
		assert_int_equal(lcp_get_le(page + 8 * i, 8), words[i]);
}

static void a_line_of_nibbles_decodes(void **state __maybe_unused)
{
	u8 object[64 + 45 + 35] = {
		0x40 | 35,
		[64 + 45] = 0xd7, 0xfe, 0x0d,
		[64 + 45 + 32] = 0x21, 0x0f, '!',
	};
	struct lcp_desc desc = { .encoding = LCP_ENC_NIBBLES, .size = sizeof(object) };
	u8 page[LCP_PAGE_SIZE];

	for (unsigned int i = 0; i < 45; i++)
		object[64 + i] = 'A' + i;
	decode(&desc, object, page);
	assert_memory_equal(page, "HO`!]AAA", 8);
	assert_int_equal(page[LCP_LINE_SIZE - 1], 'A');
	assert_int_equal(page[LCP_LINE_SIZE], 0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(stored_objects_still_decode),
		cmocka_unit_test(the_page_lzs_tables_are_unchanged),
		cmocka_unit_test(the_example_of_the_page_lz_decodes),
		cmocka_unit_test(the_example_of_bases_decodes),
		cmocka_unit_test(a_line_of_nibbles_decodes),
	};

	return run_on_every_path("format layouts", tests);
}
