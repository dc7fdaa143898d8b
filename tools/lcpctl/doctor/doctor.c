// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Gathers the findings, and prints them. Nothing is changed, and what only root can read
 * is passed over in silence, so that "lcpctl status" can do this for anyone.
 */
#include <getopt.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "common/cli.h"
#include "doctor.h"
#include "lcpctl/status/status.h"

#define WIDTH	79

void doctor_report(json_t *findings, const char *kind, const struct device *device,
		   json_t *problem, json_t *cure)
{
	/* A path in it may not have been UTF-8. */
	json_array_append_new(findings, json_pack("{ss ss? so so}", "kind", kind,
						  "device", device ? device->name : NULL,
						  "problem", problem ?: json_string(kind),
						  "cure", cure ?: json_string("see lcpctl(8)")));
}

static json_t *examine(const struct device *devices, int count)
{
	struct device *in_use = calloc(count + 1, sizeof(*in_use));
	json_t *findings = json_array();
	int nr_in_use = 0;

	for (int i = 0; in_use && i < count; i++) {
		if (!device_is_set_up(&devices[i]))
			continue;
		in_use[nr_in_use++] = devices[i];
		examine_device(findings, &devices[i]);
	}
	examine_machine(findings, in_use, nr_in_use);
	examine_kernels(findings);
	free(in_use);
	return findings;
}

void doctor_summarize(const struct device *devices, int count)
{
	json_t *finding, *findings = examine(devices, count);
	size_t i, total = json_array_size(findings);

	json_array_foreach(findings, i, finding)
		fprintf(stderr, "%s%s; ", i ? "" : "lcpctl: warning: ", status_text(finding, "problem"));
	if (total == 1)
		fprintf(stderr, "%s (from 'lcpctl doctor')\n",
			status_text(json_array_get(findings, 0), "cure"));
	else if (total)
		fputs("'lcpctl doctor' says what to do\n", stderr);
	json_decref(findings);
}

/* Only a terminal gets its lines broken, so that a script can search for a phrase. */
static void print_sentence(const char *lead, const char *text)
{
	int column = printf("%s", lead), indent = column;
	bool wraps = isatty(STDOUT_FILENO);

	while (*text) {
		int length = strcspn(text, " ");

		if (wraps && column > indent && column + 1 + length >= WIDTH)
			column = printf("\n%*s", indent, "") - 1;
		column += printf("%s%.*s", column > indent ? " " : "", length, text);
		text += length + !!text[length];
	}
	puts(".");
}

static void print_findings(const json_t *findings)
{
	json_t *finding;
	size_t i;

	json_array_foreach(findings, i, finding) {
		if (i)
			putchar('\n');
		print_sentence("Problem: ", status_text(finding, "problem"));
		print_sentence("To do:   ", status_text(finding, "cure"));
	}
	if (!json_array_size(findings))
		puts(geteuid() ? "Nothing is wrong, as far as can be seen without root." :
				 "Nothing is wrong.");
}

static int run_doctor(int argc, char **argv)
{
	int as_json = 0, status = EXIT_SUCCESS, count = 0;
	const struct option options[] = {
		{ "json", no_argument, &as_json, 1 },
		{ 0 }
	};
	struct device *devices = NULL;
	json_t *findings;

	if (cli_flags(argc, argv, options))
		return EXIT_USAGE;
	/* Without the module, a kernel that lacks it is the likeliest finding. */
	if (optind < argc || sysfs_exists("module/lcp"))
		status = device_select(argv + optind, &devices, &count);
	findings = status ? NULL : examine(devices, count);
	free(devices);
	if (status)
		return status;
	if (as_json)
		status = cli_print_json(json_pack("{sO}", "findings", findings));
	else
		print_findings(findings);
	status |= json_array_size(findings) > 0;
	json_decref(findings);
	return status;
}

DEFINE_COMMAND(doctor,
	.summary = "Say what is wrong, and what to do about it",
	.help =
"Usage: lcpctl doctor [--json] [DEVICE]...\n"
"Look for trouble with the devices named, or all of them, and with this machine's\n"
"swap, settings and kernels. Changes nothing, and exits with 1 if it finds any.\n"
"Only root is told why writes failed, or that a backing device is nearly full.\n"
"\n"
"  --json  print JSON, with the kind, device, problem and cure of each finding\n",
	.run = run_doctor);
