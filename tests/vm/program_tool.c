// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Usage: program_tool SEED EVENTS
 *
 * Prints the trace of a program that does at random what real ones do rarely:
 * its accesses straddle lines, the kernel writes into its pages, and it frees
 * pages, some of which it has only read, and uses them again.
 */
#include <err.h>
#include <stdio.h>
#include <stdlib.h>

#include "pages.h"
#include "trace/writer.h"

#define PAGES	48
#define BASE	0x7f0000000000

static int print(void *context, const void *bytes, size_t size)
{
	return fwrite(bytes, 1, size, context) == size ? 0 : -EIO;
}

static struct lcp_event make_event(u64 *seed, u8 *data)
{
	u64 page = next_random(seed) % PAGES, choice = next_random(seed) % 100;
	struct lcp_event event = { .address = BASE + 3 * page * PAGE, .data = data };
	bool read_only = page % 4 == 0;

	make_data(data, LINE, DATA_ANY, next_random(seed));
	if (!choice) {
		event.type = LCP_EVENT_FREE;
		event.size = PAGE;
	} else if (choice < 3 && !read_only) {
		event.type = LCP_EVENT_CONTENTS;
		event.size = choice == 1 ? LINE : PAGE;
		event.address += next_random(seed) % (PAGE / event.size) * event.size;
		make_data(data, event.size, DATA_ANY, next_random(seed));
	} else {
		event.type = choice < 40 && !read_only ? LCP_EVENT_STORE : LCP_EVENT_LOAD;
		event.size = 1 + next_random(seed) % LINE;
		event.address += next_random(seed) % (PAGE - LINE);
	}
	return event;
}

int main(int argc, char **argv)
{
	const struct lcp_trace_info info = {
		.source = LCP_SOURCE_PROGRAM, .has_data = true, .has_instructions = true,
	};
	struct lcp_writer *writer;
	u64 seed, clock, count;
	u8 data[PAGE];
	int error = 0;

	if (argc != 3)
		errx(2, "usage: program_tool SEED EVENTS");
	seed = strtoull(argv[1], NULL, 10);
	count = strtoull(argv[2], NULL, 10);
	writer = lcp_writer_create(&info, print, stdout);
	if (!writer)
		errx(EXIT_FAILURE, "out of memory");
	for (clock = 1; !error && clock <= count; clock++) {
		struct lcp_event event = make_event(&seed, data);

		event.clock = clock;
		error = lcp_writer_add(writer, &event);
	}
	if (error || lcp_writer_finish(writer) || fflush(stdout))
		errx(EXIT_FAILURE, "cannot write the trace");
	lcp_writer_destroy(writer);
	return EXIT_SUCCESS;
}
