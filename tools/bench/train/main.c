// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Usage: train tokens|codes PAGES...
 *
 * Fits the page LZ's fixed tables to some programs' memory, and prints them as
 * they stand in tokens.c and codes.c. They are part of the stored format, so new
 * ones would need new encodings. Codes depend on the tokens, and both on the
 * tables that made the samples, so each is run a few times.
 */
#include <err.h>
#include <stdio.h>
#include <stdlib.h>

#include "format/lcpz/based.h"
#include "format/lcpz/layout.h"
#include "page_set.h"
#include "workspace.h"

#define SAMPLES_EACH	4000
#define MOST_FILES	32
#define ROUNDS		20

/* The 256 tokens, less those for literals alone and for long matches */
#define SHORT_TOKENS	(256 - 1 - LCP_SHORT_LITERALS - LCP_NR_SOURCES * (LCP_LONG_PAIRED + 1))

struct sample {
	u16 counts[LCP_NR_STREAMS][2][256];	/* by whether it is a high byte */
};

static struct sample samples[SAMPLES_EACH * MOST_FILES];
static unsigned int nr_samples;
/* The last row is for more literals than can share a token. */
static u64 matches[LCP_NR_SOURCES][LCP_PAIRED_LITERALS + 2][LCP_SHORT_MATCH + 1];

static unsigned int take_length(const u8 **extra, unsigned int length)
{
	if (length == LCP_LONG)
		length = *(*extra)++;
	if (length != LCP_LONG)
		return length;
	*extra += 2;
	return lcp_get_le(*extra - 2, 2);
}

static void count_matches(const struct lcp_lz_streams *streams)
{
	const u8 *extra = streams->extras;
	unsigned int literals = 0, length;

	for (unsigned int i = 0; i < streams->sizes[LCP_TOKENS]; i++) {
		const struct lcp_token *token = &lcp_tokens.meaning[streams->tokens[i]];

		extra += token->source == LCP_FROM_NEAR;
		literals += take_length(&extra, token->literals);
		length = take_length(&extra, token->match);
		if (length && length <= LCP_SHORT_MATCH)
			matches[token->source][lcp_min(literals, LCP_PAIRED_LITERALS + 1)][length]++;
		if (length)
			literals = 0;
	}
}

static void count_bytes(const struct lcp_lz_streams *streams, struct sample *sample)
{
	for (unsigned int stream = 0; stream < LCP_NR_STREAMS; stream++) {
		const u8 *bytes = lcp_lz_stream(streams, stream);

		for (unsigned int i = 0; i < streams->sizes[stream]; i++)
			sample->counts[stream][stream == LCP_FARS && i % 2][bytes[i]]++;
	}
}

/* The workspace still holds the streams of the last parse. */
static void read_samples(const char *path, const struct lcp_coder *coder)
{
	struct lcp_lz_space *space = (void *)lcp_base_page(coder);
	struct lcp_page_set *set = lcp_page_set_new(coder);
	FILE *file = fopen(path, "rbe");
	struct lcp_set_page added;
	u8 page[LCP_PAGE_SIZE];
	long step;

	if (!set || !file || fseek(file, 0, SEEK_END))
		err(1, "%s", path);
	step = ftell(file) / LCP_PAGE_SIZE / SAMPLES_EACH + 1;
	rewind(file);
	for (long i = 1; fread(page, sizeof(page), 1, file); i++) {
		if (lcp_page_set_add(set, page, &added))
			errx(1, "out of memory");
		if (i % step || added.identical || added.desc.encoding < LCP_ENC_LZ)
			continue;
		count_matches(&space->streams);
		count_bytes(&space->streams, &samples[nr_samples++]);
	}
	fclose(file);
	lcp_page_set_free(set);
}

/* A match after many literals takes the token for none, unless it has its own. */
static u64 uses(const u32 *chosen, unsigned int source, unsigned int literals, unsigned int length)
{
	u64 count = matches[source][literals][length];

	for (unsigned int n = LCP_LONG_PAIRED + 1; !literals && n <= LCP_PAIRED_LITERALS + 1; n++) {
		if (n > LCP_PAIRED_LITERALS || !(chosen[n] >> (length - 1) & 1))
			count += matches[source][n][length];
	}
	return count;
}

static void print_tokens(void)
{
	const unsigned int rows = LCP_PAIRED_LITERALS + 1;
	u32 chosen[LCP_NR_SOURCES][LCP_PAIRED_LITERALS + 1] = { 0 };

	for (unsigned int token = 0; token < SHORT_TOKENS; token++) {
		unsigned int best = 0;
		u64 most = 0;

		for (unsigned int i = 0; i < LCP_NR_SOURCES * rows * 32; i++) {
			u32 *source = chosen[i / 32 / rows];
			u64 count = 1 + uses(source, i / 32 / rows, i / 32 % rows, i % 32 + 1);

			if (!(source[i / 32 % rows] >> i % 32 & 1) && count > most) {
				most = count;
				best = i;
			}
		}
		chosen[best / 32 / rows][best / 32 % rows] |= 1U << best % 32;
	}
	for (unsigned int source = 0; source < LCP_NR_SOURCES; source++) {
		for (unsigned int row = 0; row < rows; row++)
			printf("%s%#x", row ? ", " : "\t{ ", chosen[source][row]);
		puts(" },");
	}
}

/* Starts with every code at its longest, and shortens the one that gains most for its room. */
static void fit_lengths(const u64 *counts, u8 *lengths)
{
	unsigned int room = (1 << LCP_LONGEST_CODE) - 256;

	memset(lengths, LCP_LONGEST_CODE, 256);
	while (room) {
		unsigned int best = 0;
		double most = 0;

		for (unsigned int byte = 0; byte < 256; byte++) {
			unsigned int cost = 1 << (LCP_LONGEST_CODE - lengths[byte]);
			double gain = (counts[byte] + 1.0) / cost;

			if (cost <= room && lengths[byte] > 1 && gain > most) {
				most = gain;
				best = byte;
			}
		}
		room -= 1 << (LCP_LONGEST_CODE - lengths[best]--);
	}
}

static u64 coded_bits(const u16 (*counts)[256], u8 (*lengths)[256])
{
	u32 bits = 0;

	for (unsigned int byte = 0; byte < 256; byte++)
		bits += counts[0][byte] * lengths[0][byte] + counts[1][byte] * lengths[1][byte];
	return bits;
}

/* Gives each sample to its best code, and fits each code to its samples. */
static void refit(unsigned int stream, u8 (*lengths)[2][256], unsigned int nr_codes, bool first)
{
	u64 counts[LCP_NR_CODES][2][256] = { 0 };

	for (unsigned int i = 0; i < nr_samples; i++) {
		const u16 (*own)[256] = samples[i].counts[stream];
		unsigned int best = (u64)i * nr_codes / nr_samples;
		u64 least = ~0ULL;

		for (unsigned int code = 0; !first && code < nr_codes; code++) {
			u64 bits = coded_bits(own, lengths[code]);

			best = bits < least ? code : best;
			least = lcp_min(least, bits);
		}
		for (unsigned int n = 0; n < 2 * 256; n++)
			counts[best][n / 256][n % 256] += own[n / 256][n % 256];
	}
	for (unsigned int n = 0; n < 2 * nr_codes; n++)
		fit_lengths(counts[n / 2][n % 2], lengths[n / 2][n % 2]);
}

static void print_codes(unsigned int stream, bool high, const char *name, unsigned int nr_codes)
{
	u8 lengths[LCP_NR_CODES][2][256];

	for (unsigned int round = 0; round < ROUNDS; round++)
		refit(stream, lengths, nr_codes, !round);
	for (unsigned int code = 0; code < nr_codes; code++) {
		printf("\t{ /* %s %u */", name, code);
		for (unsigned int byte = 0; byte < 256; byte++)
			printf("%s%x%s", byte % 64 ? "" : "\n\t\t\"", lengths[code][high][byte],
			       byte % 64 == 63 ? "\"," : "");
		puts("\n\t},");
	}
}

int main(int argc, char **argv)
{
	bool tokens = argc > 1 && !strcmp(argv[1], "tokens");
	struct lcp_coder coder = {
		.format = tokens ? LCP_FORMAT_LCPZ : LCP_FORMAT_LCPZ_DENSE,
		.same_filled = true,
	};

	if (argc < 3 || argc > 2 + MOST_FILES || (!tokens && strcmp(argv[1], "codes") != 0))
		errx(2, "usage: train tokens|codes PAGES...");
	coder.workspace = lcp_workspace_new(coder.format);
	if (!coder.workspace)
		errx(1, "out of memory");
	for (int i = 2; i < argc; i++)
		read_samples(argv[i], &coder);
	if (tokens) {
		print_tokens();
	} else {
		print_codes(LCP_LITERALS, false, "Literals", LCP_LITERAL_CODES);
		print_codes(LCP_EXTRAS, false, "Extras", LCP_EXTRA_CODES);
		print_codes(LCP_FARS, false, "Far offsets, low byte", LCP_FAR_CODES);
		print_codes(LCP_TOKENS, false, "Tokens", LCP_TOKEN_CODES);
		print_codes(LCP_FARS, true, "Far offsets, high byte", LCP_FAR_CODES);
	}
	free(coder.workspace);
	return 0;
}
