// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <fcntl.h>
#include <getopt.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "common/cli.h"
#include "pages.h"

struct request {
	unsigned int classes;
	u64 sample, pid;
	const char *save;
	struct format_choice choice;
	bool exclusive, alone, recompress;
};

struct tally {
	struct lcp_coder coder;
	struct lcp_page_set *set;	/* if the format's pages share */
	struct lcp_set_usage usage;	/* of the set, when its pages were just stored */
	u64 bytes, recompressed_bytes, identical_pages;
	u64 pages[LCP_NR_ENCODINGS];
};

struct tallies {
	unsigned int count;
	struct tally list[LCP_NR_FORMATS];
};

#define for_each_tally(t, tallies) \
	for ((t) = (tallies)->list; (t) < (tallies)->list + (tallies)->count; (t)++)

static bool count_among_others(struct tally *tally, const u8 *page)
{
	struct lcp_set_page added;

	if (lcp_page_set_add(tally->set, page, &added))
		return false;
	tally->usage = lcp_page_set_usage(tally->set);
	tally->bytes = tally->usage.object_bytes + tally->usage.index_bytes;
	tally->identical_pages += added.identical;
	tally->pages[added.desc.encoding]++;
	return true;
}

static bool count_page(struct tallies *tallies, const u8 *page)
{
	u8 object[LCP_PAGE_SIZE];
	struct lcp_desc desc;
	struct tally *t;

	for_each_tally(t, tallies) {
		if (!t->set) {
			lcp_page_encode(&t->coder, page, &desc, object);
			t->bytes += desc.size;
			t->pages[desc.encoding]++;
		} else if (!count_among_others(t, page)) {
			cli_fail("out of memory for shared pages: try --sample or --no-sharing");
			return false;
		}
	}
	return true;
}

static double ratio(const struct tally *tally, u64 pages)
{
	return (double)pages * LCP_PAGE_SIZE / tally->bytes;
}

static double recompressed_ratio(const struct tally *tally, u64 pages)
{
	return (double)pages * LCP_PAGE_SIZE / tally->recompressed_bytes;
}

/* Zero pages alone take no storage, and have no ratio. */
static json_t *ratio_json(const struct tally *tally, u64 pages)
{
	return tally->bytes ? json_real(ratio(tally, pages)) : json_null();
}

static json_t *tally_json(const struct tally *tally, u64 pages)
{
	const struct lcp_set_usage *usage = &tally->usage;
	json_t *encodings = json_object(), *json;

	for (unsigned int i = 0; i < LCP_NR_ENCODINGS; i++)
		json_object_set_new(encodings, lcp_encoding_name(i),
				    json_integer(tally->pages[i]));
	json = json_pack("{sI so so so sI sI sI sI}", "bytes", (json_int_t)tally->bytes,
			 "ratio", ratio_json(tally, pages),
			 "ratio_without_zero_pages",
			 ratio_json(tally, pages - tally->pages[LCP_ENC_ZERO]),
			 "pages_by_encoding", encodings,
			 "identical_pages", (json_int_t)tally->identical_pages,
			 "index_bytes", (json_int_t)(usage->index_bytes - usage->dictionary_bytes),
			 "dictionaries", (json_int_t)usage->dictionaries,
			 "dictionary_bytes", (json_int_t)usage->dictionary_bytes);
	if (tally->recompressed_bytes)
		json_object_set_new(json, "recompressed", json_pack(
			"{sI sf}", "bytes", (json_int_t)tally->recompressed_bytes,
			"ratio", recompressed_ratio(tally, pages)));
	return json;
}

static int print_json(const struct tallies *tallies, u64 pages)
{
	json_t *formats = json_object();
	const struct tally *t;

	for_each_tally(t, tallies)
		json_object_set_new(formats, lcp_format_name(t->coder.format),
				    tally_json(t, pages));
	return cli_print_json(json_pack(
		"{sI sI ss so}", "pages", (json_int_t)pages,
		"zero_pages", (json_int_t)tallies->list->pages[LCP_ENC_ZERO],
		"size_classes", lcp_size_classes_name(tallies->list->coder.classes),
		"formats", formats));
}

static int print_table(const struct tallies *tallies, u64 pages, bool recompressed)
{
	u64 zeros = tallies->list->pages[LCP_ENC_ZERO];
	const struct tally *t;

	printf("Pages: %" PRIu64 " (%.1f MiB), of which zero: %" PRIu64
	       ". Size classes: %s.\n\n", pages,
	       (double)pages * LCP_PAGE_SIZE / (1 << 20), zeros,
	       lcp_size_classes_name(tallies->list->coder.classes));
	printf("%-10s %13s %7s %19s %11s%s\n", "Format", "Bytes", "Ratio",
	       "Without zero pages", "Stored raw", recompressed ? "  Recompressed" : "");
	for_each_tally(t, tallies) {
		printf("%-10s %13" PRIu64, lcp_format_name(t->coder.format),
		       t->bytes);
		if (t->bytes)
			printf(" %7.2f %19.2f", ratio(t, pages),
			       ratio(t, pages - zeros));
		else
			printf(" %7s %19s", "-", "-");
		printf(" %10.1f%%", 100.0 * t->pages[LCP_ENC_RAW] / pages);
		if (t->recompressed_bytes)
			printf(" %13.2f", recompressed_ratio(t, pages));
		else if (recompressed)
			printf(" %13s", "-");
		putchar('\n');
	}
	return EXIT_SUCCESS;
}

/* Private, since it holds a program's memory, and never an existing file */
static FILE *create_copy(const char *path)
{
	int fd = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);

	return fd < 0 ? NULL : fdopen(fd, "wb");
}

static int count_pages(struct page_source *source, struct tallies *tallies,
		       const char *save)
{
	FILE *copy = save ? create_copy(save) : NULL;
	u8 page[LCP_PAGE_SIZE];
	bool saved = true;
	int got;

	if (save && !copy)
		return cli_fail("cannot create %s: %s", save, strerror(errno));
	while (saved && (got = pages_next(source, page)) > 0 && count_page(tallies, page))
		saved = !copy || fwrite(page, sizeof(page), 1, copy);
	if (copy && (fclose(copy) || !saved))
		got = cli_fail("cannot write %s: %s", save, strerror(errno));
	if (copy && got)
		unlink(save);
	return got ? EXIT_FAILURE : EXIT_SUCCESS;
}

static int recompress(struct tallies *tallies)
{
	struct lcp_set_usage usage;
	struct tally *t;

	for_each_tally(t, tallies) {
		if (!t->set)
			continue;
		if (lcp_page_set_recompress(t->set))
			return cli_fail("out of memory for recompression");
		usage = lcp_page_set_usage(t->set);
		t->recompressed_bytes = usage.object_bytes + usage.index_bytes;
	}
	return EXIT_SUCCESS;
}

static int report(struct page_source *source, const struct request *request)
{
	unsigned int wanted = request->choice.formats ?: ~0U;
	struct tallies tallies = { 0 };
	int status = EXIT_SUCCESS;
	struct tally *t;

	for (unsigned int i = 0; i < LCP_NR_FORMATS && !status; i++) {
		if (!(wanted >> i & 1))
			continue;
		t = &tallies.list[tallies.count++];
		t->coder.format = i;
		t->coder.classes = request->classes;
		t->coder.simd = lcp_simd_best();
		if (!coder_add_workspace(&t->coder) ||
		    (!request->alone && !renew_page_set(&t->set, &t->coder)))
			status = EXIT_FAILURE;
	}
	if (!status)
		status = count_pages(source, &tallies, request->save);
	if (!status && request->recompress)
		status = recompress(&tallies);
	if (!status)
		status = request->choice.json ? print_json(&tallies, source->taken) :
			 print_table(&tallies, source->taken, request->recompress);
	for_each_tally(t, &tallies) {
		lcp_page_set_free(t->set);
		free(t->coder.workspace);
	}
	return status;
}

static int parse_option(int option, struct request *request)
{
	switch (option) {
	case 'f':
		return parse_format_option(optarg, lcp_format_name, &request->choice);
	case 'c':
		return parse_format_word("--size-classes", optarg,
					 lcp_size_classes_name,
					 &request->classes);
	case 'n':
		return parse_positive("--sample", optarg, &request->sample);
	case 'p':
		return parse_positive("--pid", optarg, &request->pid);
	case 'o':
		request->save = optarg;
		return EXIT_SUCCESS;
	case 'x':
		request->exclusive = true;
		return EXIT_SUCCESS;
	case 'a':
		request->alone = true;
		return EXIT_SUCCESS;
	case 'r':
		request->recompress = true;
		return EXIT_SUCCESS;
	case 'j':
		request->choice.json = true;
		return EXIT_SUCCESS;
	default:
		return cli_bad_option();
	}
}

static int run(int argc, char **argv)
{
	static const struct option options[] = {
		{ "format", required_argument, NULL, 'f' },
		{ "size-classes", required_argument, NULL, 'c' },
		{ "sample", required_argument, NULL, 'n' },
		{ "pid", required_argument, NULL, 'p' },
		{ "exclusive", no_argument, NULL, 'x' },
		{ "save", required_argument, NULL, 'o' },
		{ "no-sharing", no_argument, NULL, 'a' },
		{ "recompress", no_argument, NULL, 'r' },
		{ "json", no_argument, NULL, 'j' },
		{ 0 }
	};
	struct request request = { .classes = LCP_CLASSES_FINE };
	struct page_source *source;
	int option, status;

	while ((option = getopt_long(argc, argv, "", options, NULL)) != -1) {
		status = parse_option(option, &request);
		if (status)
			return status;
	}
	if (argc - optind != !request.pid)
		return cli_usage("give one file of pages, or --pid");
	if (request.exclusive && !request.pid)
		return cli_usage("--exclusive needs --pid");
	if (request.recompress && request.alone)
		return cli_usage("--recompress does not go with --no-sharing");

	source = request.pid ? pages_open_process(request.pid, request.exclusive) :
			       pages_open_file(argv[optind], request.choice.raw);
	if (!source)
		return EXIT_FAILURE;
	source->limit = request.sample;
	status = report(source, &request);
	source->close(source);
	return status;
}

DEFINE_COMMAND(size,
	.summary = "Report what each format makes of some pages",
	.help =
"Usage: lcpsim size [OPTION]... FILE\n"
"   or: lcpsim size [OPTION]... --pid PID\n"
"Store each 4 KiB page of FILE ('-' for standard input) in every format, and\n"
"add up the size classes. An allocator's overhead is not counted. In the lcpz\n"
"formats the pages share, as one program's do on a device, and their index and\n"
"dictionaries count. A FILE that gzip, xz or zstd compressed is unpacked.\n"
"\n"
"  --format NAME             only this format; may be repeated. 'raw' takes FILE\n"
"                            as it is, even if it looks compressed\n"
"  --pid PID                 read the private anonymous pages that a running\n"
"                            process has in RAM; it is not stopped\n"
"  --exclusive               leave out pages that it shares with a parent or child\n"
"  --save FILE               also write the pages to a new file, mode 0600\n"
"  --size-classes fine|pow2  how sizes are rounded up (default: fine)\n"
"  --sample N                read only N pages, evenly spread (of a pipe, the\n"
"                            first N)\n"
"  --no-sharing              store each page alone, as zswap does\n"
"  --recompress              also give the lcpz formats' ratio once every page\n"
"                            has been recompressed\n"
"  --json                    print JSON\n",
	.run = run);
