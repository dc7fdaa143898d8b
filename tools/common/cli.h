/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * What the command-line tools share: subcommands, messages and exit statuses.
 */
#ifndef LCP_TOOLS_CLI_H
#define LCP_TOOLS_CLI_H

#include <getopt.h>
#include <jansson.h>
#include <stdint.h>

#include "number.h"

#define EXIT_USAGE 2

struct command {
	const char *name;
	const char *summary;
	const char *help;	/* printed for --help */
	int (*run)(int argc, char **argv);
};

/*
 * Defines a subcommand of the program that the file is linked into. The linker
 * gathers them, so that a command is one file and nothing else.
 */
#define DEFINE_COMMAND(id, ...)						\
	static const struct command id##_command = {			\
		.name = #id, __VA_ARGS__				\
	};								\
	static const struct command *const id##_entry			\
	__attribute__((used, section("commands"))) = &id##_command

/* Handles --help and --version, runs a command and checks standard output. */
int cli_main(int argc, char **argv, const char *summary);

/* Each prints one line to standard error; the first two return the status. */
int cli_fail(const char *format, ...) __attribute__((format(printf, 1, 2)));
int cli_usage(const char *format, ...) __attribute__((format(printf, 1, 2)));
void cli_warn(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* For an option that getopt_long() has refused and reported. */
int cli_bad_option(void);
/* Reads the options of a command that has only flags. Returns the status. */
int cli_flags(int argc, char **argv, const struct option *flags);
/* Reads the value of @option: a whole number from @least to @most. Returns the status. */
int cli_number(const char *option, const char *text, const struct lcp_unit *units,
	       uint64_t least, uint64_t most, uint64_t *value);

/* Prints and frees @json; NULL is taken as a failed allocation. */
int cli_print_json(json_t *json);

#endif /* LCP_TOOLS_CLI_H */
