// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <getopt.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "common/cli.h"
#include "lcpctl/status/stats.h"
#include "top.h"

static void print_view(json_t *view, bool as_json, bool is_first)
{
	if (as_json) {
		json_dumpf(view, stdout, JSON_COMPACT | JSON_REAL_PRECISION(10));
		putchar('\n');
		return;
	}
	if (!is_first)
		putchar('\n');
	top_print(stdout, view, 0, SIZE_MAX, 0);
}

/* The first view is only where the rates start from. */
static int print_views(struct sampler *sampler, const struct repetition *repetition, bool as_json)
{
	json_t *view = sampler_take(sampler);

	/* cli_main() reports an error of the output. */
	for (uint64_t i = 0; view && i < (repetition->count ?: 1) && !fflush(stdout); i++) {
		json_decref(view);
		repetition_wait(repetition);
		view = sampler_take(sampler);
		if (view)
			print_view(view, as_json, !i);
	}
	json_decref(view);
	return view ? EXIT_SUCCESS : EXIT_FAILURE;
}

static bool has_screen(void)
{
	const char *terminal = getenv("TERM");

	return isatty(STDIN_FILENO) && isatty(STDOUT_FILENO) && terminal && *terminal &&
	       strcmp(terminal, "dumb") != 0;
}

static int run_top(int argc, char **argv)
{
	struct repetition repetition = { .interval = 1 };
	int as_json = 0, option, status = EXIT_SUCCESS;
	const struct option options[] = {
		{ "interval", required_argument, NULL, 'i' },
		{ "count", required_argument, NULL, 'c' },
		{ "json", no_argument, &as_json, 1 },
		{ 0 }
	};
	struct sampler sampler = { 0 };

	while (!status && (option = getopt_long(argc, argv, "i:c:", options, NULL)) != -1)
		status = repetition_take_option(&repetition, option);
	if (status)
		return status;
	sampler.names = argv + optind;
	if (as_json || repetition.count || !has_screen())
		status = print_views(&sampler, &repetition, as_json);
	else
		status = top_show(&sampler, repetition.interval);
	sampler_end(&sampler);
	return status;
}

DEFINE_COMMAND(top,
	.summary = "Show the RAM saved, swap rates, and which cgroups hold the pool",
	.help =
"Usage: lcpctl top [OPTION]... [DEVICE]...\n"
"Show the sum of the devices named, or of all that are set up, with a row for\n"
"each cgroup, largest first. The arrow and page keys scroll, and q quits. Into a\n"
"pipe or a file, it prints one view as plain text. Needs root.\n"
"\n"
"  -i, --interval SECONDS  the time between views (default 1)\n"
"  -c, --count N           print N views as plain text\n"
"      --json              print a view as one line of JSON\n",
	.run = run_top);
