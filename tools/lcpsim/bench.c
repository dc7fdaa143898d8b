// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>

#include "common/cli.h"
#include "pages.h"
#include "race.h"

#define DEFAULT_SAMPLE	8192
#define DEFAULT_ROUNDS	5

struct request {
	struct race race;
	u64 sample;
	struct format_choice choice;
};

/* A device keeps such a page in its cell, and never calls a compressor. */
static bool is_same_filled(const u8 *page)
{
	return !memcmp(page, page + 8, LCP_PAGE_SIZE - 8);
}

static int read_pages(struct page_source *source, struct race *race)
{
	u8 *page;
	int got;

	if (source->total && source->total < source->limit)
		source->limit = source->total;
	page = aligned_alloc(LCP_PAGE_SIZE, source->limit * LCP_PAGE_SIZE);
	if (!page)
		return cli_fail("out of memory: try a smaller --sample");
	race->pages = page;
	while ((got = pages_next(source, page)) > 0) {
		if (!is_same_filled(page)) {
			page += LCP_PAGE_SIZE;
			race->nr_pages++;
		}
	}
	if (!got && !race->nr_pages)
		return cli_fail("%s has only zero and same-filled pages: there is nothing to time",
				source->name);
	return got ? EXIT_FAILURE : EXIT_SUCCESS;
}

static double ratio(const struct race *race, u64 bytes)
{
	return (double)race->nr_pages * LCP_PAGE_SIZE / bytes;
}

static json_t *time_json(const struct race_result *result,
			 enum race_event event)
{
	return result->ns[event] ? json_real(result->ns[event]) : json_null();
}

static json_t *result_json(const struct race *race, unsigned int id)
{
	const struct race_result *result = &race->results[id];

	return json_pack("{sf sf so so so so s{sI so so}}",
			 "ratio", ratio(race, result->bytes),
			 "pool_ratio", ratio(race, result->pool_bytes),
			 "store_ns", time_json(result, RACE_STORE),
			 "load_ns", time_json(result, RACE_LOAD),
			 "line_ns", time_json(result, RACE_LINE),
			 "cold_line_ns", time_json(result, RACE_COLD_LINE),
			 "compressed",
			 "pages", (json_int_t)result->compressed_pages,
			 "load_ns", time_json(result, RACE_LOAD_COMPRESSED),
			 "lz4_load_ns",
			 time_json(result, RACE_LZ4_LOAD_COMPRESSED));
}

static int print_json(const struct race *race)
{
	json_t *formats = json_object();

	for (unsigned int id = 0; id < NR_CONTENDERS; id++) {
		if (race->entrants >> id & 1)
			json_object_set_new(formats, contender_name(id),
					    result_json(race, id));
	}
	return cli_print_json(json_pack("{sI ss so}",
					"pages", (json_int_t)race->nr_pages,
					"simd", lcp_simd_name(race->simd),
					"formats", formats));
}

static void print_time(const struct race_result *result, enum race_event event)
{
	if (result->ns[event])
		printf(" %7.0f", result->ns[event]);
	else
		printf(" %7s", "-");
}

static int print_table(const struct race *race)
{
	printf("Pages: %zu, without zero and same-filled ones. Path: %s. Times are in ns.\n\n",
	       race->nr_pages, lcp_simd_name(race->simd));
	printf("%82s\n", "Pages it compresses");
	printf("%-10s %7s %7s %7s %7s %7s %7s %7s %7s %7s\n", "Format", "Ratio",
	       "In pool", "Store", "Load", "Line", "Cold", "Share", "Load", "lz4");
	for (unsigned int id = 0; id < NR_CONTENDERS; id++) {
		const struct race_result *result = &race->results[id];

		if (!(race->entrants >> id & 1))
			continue;
		printf("%-10s %7.2f %7.2f", contender_name(id),
		       ratio(race, result->bytes),
		       ratio(race, result->pool_bytes));
		print_time(result, RACE_STORE);
		print_time(result, RACE_LOAD);
		print_time(result, RACE_LINE);
		print_time(result, RACE_COLD_LINE);
		printf(" %6.0f%%",
		       100.0 * result->compressed_pages / race->nr_pages);
		print_time(result, RACE_LOAD_COMPRESSED);
		print_time(result, RACE_LZ4_LOAD_COMPRESSED);
		putchar('\n');
	}
	return EXIT_SUCCESS;
}

static int parse_option(int option, struct request *request)
{
	switch (option) {
	case 'f':
		return parse_format_option(optarg, contender_name, &request->choice);
	case 's':
		return parse_format_word("--simd", optarg, lcp_simd_name,
					 &request->race.simd);
	case 'n':
		return parse_positive("--sample", optarg, &request->sample);
	case 'r':
		return parse_positive("--rounds", optarg, &request->race.rounds);
	case 'a':
		request->race.alone = true;
		return EXIT_SUCCESS;
	case 'j':
		request->choice.json = true;
		return EXIT_SUCCESS;
	default:
		return cli_bad_option();
	}
}

static int bench(const char *path, struct request *request)
{
	struct page_source *source = pages_open_file(path, request->choice.raw);
	struct race *race = &request->race;
	int status;

	if (!source)
		return EXIT_FAILURE;
	source->limit = request->sample;
	status = read_pages(source, race);
	source->close(source);
	if (!status && !race_run(race))
		status = EXIT_FAILURE;
	if (!status)
		status = request->choice.json ? print_json(race) : print_table(race);
	free(race->pages);
	return status;
}

static int run(int argc, char **argv)
{
	static const struct option options[] = {
		{ "format", required_argument, NULL, 'f' },
		{ "simd", required_argument, NULL, 's' },
		{ "sample", required_argument, NULL, 'n' },
		{ "rounds", required_argument, NULL, 'r' },
		{ "no-sharing", no_argument, NULL, 'a' },
		{ "json", no_argument, NULL, 'j' },
		{ 0 }
	};
	struct request request = {
		.race = { .rounds = DEFAULT_ROUNDS, .simd = lcp_simd_best() },
		.sample = DEFAULT_SAMPLE,
	};
	int option, status;

	while ((option = getopt_long(argc, argv, "", options, NULL)) != -1) {
		status = parse_option(option, &request);
		if (status)
			return status;
	}
	if (argc - optind != 1)
		return cli_usage("give one file of pages");
	if (!lcp_simd_supported(request.race.simd))
		return cli_fail("this processor cannot run the %s path",
				lcp_simd_name(request.race.simd));
	request.race.entrants = 1U << CONTENDER_LZ4 |
				(request.choice.formats ?: (1U << NR_CONTENDERS) - 1);
	return bench(argv[optind], &request);
}

DEFINE_COMMAND(bench,
	.summary = "Time each format beside LZ4, LZO and zstd",
	.help =
"Usage: lcpsim bench [OPTION]... FILE\n"
"Time every format, liblz4, liblzo2, libzstd and memcpy on the 4 KiB pages of\n"
"FILE ('-' for standard input), leaving out zero and same-filled pages. A FILE\n"
"that gzip, xz or zstd compressed is unpacked.\n"
"\n"
"  --format NAME  only this one, and lz4; may be repeated. 'raw' takes FILE as\n"
"                 it is, even if it looks compressed\n"
"  --simd PATH    scalar, avx2 or avx512 (default: the best that runs here)\n"
"  --sample N     read at most N pages, evenly spread (default: 8192)\n"
"  --rounds N     keep the best of N rounds (default: 5)\n"
"  --no-sharing   store each page of the lcpz formats alone, as zswap does\n"
"  --json         print JSON\n"
"\n"
"'In pool' estimates the ratio on a device, with zsmalloc's rounding and a cell\n"
"for each page. 'Line' is the time to read one 64-byte line of an object that\n"
"is in the processor's cache, and 'Cold' of one that is not. The last columns\n"
"cover just the pages that a format does not store raw, and give liblz4's time\n"
"to load those same pages.\n",
	.run = run);
