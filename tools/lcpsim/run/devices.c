// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <stdlib.h>
#include <string.h>

#include "common/cli.h"
#include "common/layers.h"
#include "device/device.h"
#include "devices.h"
#include "error.h"
#include "model/config/keys.h"
#include "trace/reader.h"

/* In the library's own spelling, or NULL */
static const char *device_named(const char *name)
{
	int index = lcp_name_index(lcp_device_store_name, name);

	return index < 0 ? NULL : lcp_device_store_name(index);
}

static void choose(struct device_choice *choice, const char *name)
{
	size_t i = 0;

	while (i < choice->count && choice->names[i] != name)
		i++;
	if (name && i == choice->count && i < MAX_DEVICES)
		choice->names[choice->count++] = name;
}

int devices_take_names(struct device_choice *choice, char *names)
{
	struct lcp_error error;

	choice->option = "--store";
	while (names) {
		const char *name = layers_trim(strsep(&names, ","));

		if (!strcasecmp(name, "all")) {
			choice->kind = DEVICES_ALL;
		} else if (device_named(name)) {
			choose(choice, device_named(name));
		} else {
			lcp_refuse_name("--store", name, lcp_device_store_name, &error);
			return cli_usage("%s", error.message);
		}
	}
	choice->kind = choice->kind ?: DEVICES_NAMED;
	return EXIT_SUCCESS;
}

int devices_take_limit(struct device_choice *choice, const char *text)
{
	const struct key size = {
		.name = "--mem-limit", .initial = "0", .type = KEY_BYTES, .max = 1ULL << 50,
	};
	struct lcp_error error;
	u64 limit;

	if (lcp_value_parse(&size, text, &limit, &error))
		return cli_usage("%s", error.message);
	choice->mem_limit = limit;
	choice->option = size.name;
	return EXIT_SUCCESS;
}

static bool is_swap(const struct lcp_trace *trace, const struct lcp_config *design)
{
	return trace->info.source == LCP_SOURCE_CAPTURE &&
	       (!design || design->system.capture == LCP_CAPTURE_REQUESTS);
}

static void complete(struct device_choice *choice, const struct lcp_trace_info *info,
		     const struct lcp_config *design)
{
	char format[LCP_VALUE_SIZE] = "";
	const char *name;
	unsigned int i;

	if (choice->kind == DEVICES_OF_DESIGN) {
		lcp_config_get(design, "memory.design", format, NULL);
		choose(choice, device_named(format) ?: device_named(info->format));
	} else if (choice->kind == DEVICES_ALL) {
		choose(choice, device_named(info->format));
		for (i = 0; (name = lcp_device_store_name(i)); i++)
			choose(choice, name);
	}
}

int devices_open(struct devices *devices, const struct device_choice *choice,
		 const struct lcp_trace *trace, const struct lcp_config *design,
		 struct lcp_error *error)
{
	struct device_choice all = *choice;

	if (!is_swap(trace, design))
		return !choice->option ? 0 :
		       lcp_fail(error, EINVAL,
				"%s: %s is for a capture of a device's requests, and this is of a program's accesses; the model's own limit is memory.size",
				trace->name, choice->option);
	complete(&all, &trace->info, design);
	while (devices->count < all.count) {
		struct simulation *sim = &devices->list[devices->count];

		sim->name = all.names[devices->count++];
		sim->device = lcp_device_new(sim->name, &trace->info, all.mem_limit, error);
		if (!sim->device)
			return -1;
	}
	return 0;
}

static void feed(void *context, const struct lcp_event *events, size_t count)
{
	struct simulation *sim = context;

	if (!sim->error.code)
		lcp_device_feed(sim->device, events, count, &sim->error);
}

struct listener devices_listener(struct devices *devices, size_t index)
{
	return (struct listener){ feed, &devices->list[index] };
}

int devices_report(struct devices *devices, struct report *report)
{
	int status = EXIT_SUCCESS;
	struct simulation *sim;

	for (sim = devices->list; !status && sim < devices->list + devices->count; sim++) {
		struct lcp_results *results = sim->error.code ? NULL :
			lcp_device_results(sim->device, &sim->error);

		status = results ? report_add_device(report, sim->name, results) :
			 cli_fail("%s: %s", sim->name, sim->error.message);
		lcp_results_free(results);
	}
	return status;
}

void devices_close(struct devices *devices)
{
	while (devices->count)
		lcp_device_free(devices->list[--devices->count].device);
}
