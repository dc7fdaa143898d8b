// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "common/cli.h"
#include "format/port.h"
#include "group.h"

int experiment_add(struct experiment *experiment, const char *name,
		   struct lcp_config *config)
{
	char *copy = strdup(name);

	if (!copy || experiment->nr_designs == MAX_GROUP_SIZE) {
		free(copy);
		lcp_config_free(config);
		return cli_fail("no room for another design");
	}
	experiment->designs[experiment->nr_designs++] = (struct design){ copy, config };
	return EXIT_SUCCESS;
}

void experiment_exit(struct experiment *experiment)
{
	while (experiment->nr_designs) {
		struct design *design = &experiment->designs[--experiment->nr_designs];

		free(design->name);
		lcp_config_free(design->config);
	}
}

bool experiment_reads_once(const char *path)
{
	struct stat status;

	return !strcmp(path, "-") ||
	       (!stat(path, &status) && !S_ISREG(status.st_mode) && !S_ISDIR(status.st_mode));
}

static int check_rereadable(const struct experiment *experiment)
{
	unsigned int i;

	for (i = 0; i < experiment->nr_traces; i++) {
		const char *path = experiment->paths[i];

		if (experiment_reads_once(path))
			return cli_fail("%s: this run reads the trace more than once, so it must be a regular file",
					strcmp(path, "-") ? path : "standard input");
	}
	return EXIT_SUCCESS;
}

static int start(const struct experiment *experiment, size_t designs, size_t groups,
		 struct progress *progress)
{
	bool is_mix = experiment->nr_traces > 1;

	progress_start(progress, experiment->show_progress,
		       (groups + is_mix * designs) * experiment->nr_traces);
	return is_mix || groups > 1 ? check_rereadable(experiment) : EXIT_SUCCESS;
}

int experiment_run(struct experiment *experiment, struct report *report)
{
	struct progress progress;
	int status = start(experiment, experiment->nr_designs, 1, &progress) ?:
		     group_run(experiment, &progress, report);

	progress_end(&progress);
	return status;
}

int experiment_run_all(struct experiment *experiment, const struct design_source *source,
		       struct report *report)
{
	/* An empty shard still describes its traces. */
	size_t next = 0, groups = DIV_ROUND_UP(source->count, source->group_size) ?: 1;
	struct progress progress;
	int status = start(experiment, source->count, groups, &progress);

	while (!status && groups--) {
		while (!status && next < source->count &&
		       experiment->nr_designs < source->group_size)
			status = source->add(source->context, next++);
		status = status ?: group_run(experiment, &progress, report);
		experiment_exit(experiment);
	}
	progress_end(&progress);
	return status;
}
