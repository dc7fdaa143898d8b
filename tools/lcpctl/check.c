// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <inttypes.h>
#include <stdlib.h>

#include "backing.h"
#include "check.h"
#include "common/cli.h"
#include "common/units.h"
#include "driver.h"
#include "quantity.h"
#include "swap.h"

/* The module's table has 16 bytes for each page. */
#define TABLE_SHARE	256

/* Less than both of these was meant in a unit 1,024 times as large. */
#define TINY_BYTES	(32 << 20)
#define TINY_SHARE	32
/* No format shrinks memory so far; the unit is 1,024 times too large. */
#define HUGE_FACTOR	16

static uint64_t available_ram(void)
{
	FILE *meminfo = fopen("/proc/meminfo", "re");
	uint64_t kib = ram_bytes() >> 10;
	char line[128];

	while (meminfo && fgets(line, sizeof(line), meminfo) &&
	       sscanf(line, "MemAvailable: %" SCNu64, &kib) != 1)
		;
	if (meminfo)
		fclose(meminfo);
	return kib << 10;
}

static void doubt_unit(const char *key, uint64_t bytes, uint64_t most)
{
	if (bytes > most || (bytes && bytes < TINY_BYTES && bytes < ram_bytes() / TINY_SHARE))
		cli_warn("%s is %s, on a machine with %s of RAM; is its unit right?", key,
			 human_bytes(bytes).text, human_bytes(ram_bytes()).text);
}

static void warn_about_swap(const struct settings *settings)
{
	/* A disk can hold any amount. */
	doubt_unit("size", settings->size,
		   *settings->backing_dev ? UINT64_MAX : HUGE_FACTOR * ram_bytes());
	doubt_unit("mem-limit", settings->mem_limit, ram_bytes());
	if (settings->mem_limit && !*settings->backing_dev)
		cli_warn("swapping will fail at the memory limit; add a backing device, or choose a smaller size instead");
	swap_warn_of_rivals_to("the lcp device", settings->priority);
}

int check_settings(const struct settings *settings, const char *swap_label)
{
	int status = EXIT_SUCCESS;

	if (settings->size / TABLE_SHARE > available_ram() / 2)
		status = cli_fail("a size of %s needs a table of %s, more than half of the RAM that is available; choose a smaller size",
				  human_bytes(settings->size).text,
				  human_bytes(settings->size / TABLE_SHARE).text);
	if (*settings->backing_dev)
		status |= backing_check(settings->backing_dev, settings->size,
					swap_label && *swap_label ? swap_label : NULL);
	if (swap_label)
		warn_about_swap(settings);
	return status;
}

int check_dry_run(const struct settings *settings, const char *swap_label,
		  bool as_json)
{
	int status = settings_print(settings, as_json);

	/* So that the messages come last on a terminal and in a pipe alike */
	fflush(stdout);
	driver_warn_if_missing();
	return check_settings(settings, swap_label) ?: status;
}
