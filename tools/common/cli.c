// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <errno.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cli.h"

#define PROGRAM program_invocation_short_name

extern const struct command *const __start_commands[] __attribute__((weak));
extern const struct command *const __stop_commands[] __attribute__((weak));

/* "lcpsim", then "lcpsim replay" once the command is known */
static char invocation[64];

static void print_message(const char *label, const char *format, va_list args)
{
	fprintf(stderr, "%s: %s", PROGRAM, label);
	vfprintf(stderr, format, args);
	fputc('\n', stderr);
}

int cli_fail(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	print_message("", format, args);
	va_end(args);
	return EXIT_FAILURE;
}

void cli_warn(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	print_message("warning: ", format, args);
	va_end(args);
}

int cli_bad_option(void)
{
	fprintf(stderr, "Try '%s --help'.\n", invocation);
	return EXIT_USAGE;
}

int cli_flags(int argc, char **argv, const struct option *flags)
{
	int option;

	while ((option = getopt_long(argc, argv, "", flags, NULL)) != -1) {
		if (option)
			return cli_bad_option();
	}
	return EXIT_SUCCESS;
}

int cli_usage(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	print_message("", format, args);
	va_end(args);
	return cli_bad_option();
}

int cli_number(const char *option, const char *text, const struct lcp_unit *units,
	       uint64_t least, uint64_t most, uint64_t *value)
{
	unsigned __int128 number;

	if (!lcp_read_whole(text, units, &number) || number < least || number > most)
		return cli_usage("%s takes a whole number from %" PRIu64 " to %" PRIu64 ", not '%s'",
				 option, least, most, text);
	*value = number;
	return EXIT_SUCCESS;
}

int cli_print_json(json_t *json)
{
	int err;

	if (!json)
		return cli_fail("out of memory");
	err = json_dumpf(json, stdout, JSON_INDENT(2) | JSON_REAL_PRECISION(10));
	json_decref(json);
	if (err)
		return cli_fail("cannot write the report: %s", strerror(errno));
	putchar('\n');
	return EXIT_SUCCESS;
}

static bool is_help(const char *arg)
{
	return !strcmp(arg, "--help") || !strcmp(arg, "-h");
}

/* In alphabetical order, which the linker's is not. */
static const struct command *command_after(const char *name)
{
	const struct command *const *entry, *next = NULL;

	for (entry = __start_commands; entry < __stop_commands; entry++) {
		if (strcmp((*entry)->name, name) > 0 &&
		    (!next || strcmp((*entry)->name, next->name) < 0))
			next = *entry;
	}
	return next;
}

static int print_commands(const char *summary)
{
	const struct command *command;

	printf("Usage: %s COMMAND [OPTION]...\n%s\n\nCommands:\n", PROGRAM,
	       summary);
	for (command = command_after(""); command;
	     command = command_after(command->name))
		printf("  %-9s %s\n", command->name, command->summary);
	printf("\n'%s COMMAND --help' describes a command, and '%s --version'\n"
	       "prints the version.\n", PROGRAM, PROGRAM);
	return EXIT_SUCCESS;
}

static int run_command(const struct command *command, int argc, char **argv)
{
	int i;

	for (i = 1; i < argc && strcmp(argv[i], "--") != 0; i++) {
		if (is_help(argv[i])) {
			fputs(command->help, stdout);
			return EXIT_SUCCESS;
		}
	}
	/* getopt_long() starts its messages with argv[0]. */
	snprintf(invocation, sizeof(invocation), "%s %s", PROGRAM,
		 command->name);
	argv[0] = invocation;
	return command->run(argc, argv);
}

static int dispatch(int argc, char **argv, const char *summary)
{
	const struct command *const *entry;

	snprintf(invocation, sizeof(invocation), "%s", PROGRAM);
	if (argc < 2)
		return cli_usage("no command given");
	if (is_help(argv[1]))
		return print_commands(summary);
	if (!strcmp(argv[1], "--version")) {
		printf("%s %s\n", PROGRAM, LCP_VERSION);
		return EXIT_SUCCESS;
	}
	for (entry = __start_commands; entry < __stop_commands; entry++) {
		if (!strcmp(argv[1], (*entry)->name))
			return run_command(*entry, argc - 1, argv + 1);
	}
	return cli_usage("unknown command '%s'", argv[1]);
}

int cli_main(int argc, char **argv, const char *summary)
{
	int status = dispatch(argc, argv, summary);

	if ((fflush(stdout) || ferror(stdout)) && status == EXIT_SUCCESS)
		return cli_fail("cannot write to standard output: %s",
				strerror(errno));
	return status;
}
