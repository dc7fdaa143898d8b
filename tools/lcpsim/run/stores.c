// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <stdlib.h>
#include <string.h>

#include "common/cli.h"
#include "common/layers.h"
#include "device/device.h"
#include "error.h"
#include "model/config/keys.h"
#include "stores.h"
#include "trace/reader.h"

/* In the library's own spelling, or NULL */
static const char *store_named(const char *name)
{
	int index = lcp_name_index(lcp_device_store_name, name);

	return index < 0 ? NULL : lcp_device_store_name(index);
}

static void choose(struct store_choice *choice, const char *store)
{
	size_t i = 0;

	while (i < choice->count && choice->names[i] != store)
		i++;
	if (store && i == choice->count && i < MAX_STORES)
		choice->names[choice->count++] = store;
}

int stores_take_names(struct store_choice *choice, char *names)
{
	struct lcp_error error;

	choice->option = "--store";
	while (names) {
		const char *name = layers_trim(strsep(&names, ","));

		if (!strcasecmp(name, "all")) {
			choice->kind = STORES_ALL;
		} else if (store_named(name)) {
			choose(choice, store_named(name));
		} else {
			lcp_refuse_name("--store", name, lcp_device_store_name, &error);
			return cli_usage("%s", error.message);
		}
	}
	choice->kind = choice->kind ?: STORES_NAMED;
	return EXIT_SUCCESS;
}

int stores_take_limit(struct store_choice *choice, const char *text)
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

static void complete(struct store_choice *choice, const struct lcp_trace_info *info,
		     const struct lcp_config *design)
{
	char format[LCP_VALUE_SIZE] = "";
	const char *store;
	unsigned int i;

	if (choice->kind == STORES_OF_DESIGN) {
		lcp_config_get(design, "memory.design", format, NULL);
		choose(choice, store_named(format) ?: store_named(info->format));
	} else if (choice->kind == STORES_ALL) {
		choose(choice, store_named(info->format));
		for (i = 0; (store = lcp_device_store_name(i)); i++)
			choose(choice, store);
	}
}

int stores_open(struct stores *stores, const struct store_choice *choice,
		const struct lcp_trace *trace, const struct lcp_config *design,
		struct lcp_error *error)
{
	struct store_choice all = *choice;

	if (!is_swap(trace, design))
		return !choice->option ? 0 :
		       lcp_fail(error, EINVAL,
				"%s: %s is for a capture of a device's requests, and this is of a program's accesses; the model's own limit is memory.size",
				trace->name, choice->option);
	complete(&all, &trace->info, design);
	while (stores->count < all.count) {
		struct store *store = &stores->list[stores->count];

		store->name = all.names[stores->count++];
		store->device = lcp_device_new(store->name, &trace->info, all.mem_limit, error);
		if (!store->device)
			return -1;
	}
	return 0;
}

static void feed(void *context, const struct lcp_event *events, size_t count)
{
	struct store *store = context;

	if (!store->error.code)
		lcp_device_feed(store->device, events, count, &store->error);
}

struct listener stores_listener(struct stores *stores, size_t index)
{
	return (struct listener){ feed, &stores->list[index] };
}

int stores_report(struct stores *stores, struct report *report)
{
	int status = EXIT_SUCCESS;
	struct store *store;

	for (store = stores->list; !status && store < stores->list + stores->count; store++) {
		struct lcp_results *results = store->error.code ? NULL :
			lcp_device_results(store->device, &store->error);

		status = results ? report_add_store(report, store->name, results) :
			 cli_fail("%s: %s", store->name, store->error.message);
		lcp_results_free(results);
	}
	return status;
}

void stores_close(struct stores *stores)
{
	while (stores->count)
		lcp_device_free(stores->list[--stores->count].device);
}
