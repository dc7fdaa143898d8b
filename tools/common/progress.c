// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <math.h>
#include <stdio.h>
#include <time.h>

#include "progress.h"
#include "trace/reader.h"
#include "units.h"

#define BAR		"##############################"
#define BAR_WIDTH	((int)sizeof(BAR) - 1)
#define LINE_WIDTH	60
#define REDRAW_SECONDS	0.2

double seconds_now(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec + now.tv_nsec / 1e9;
}

void progress_start(struct progress *progress, bool enabled, double readings)
{
	*progress = (struct progress){
		.lock = PTHREAD_MUTEX_INITIALIZER,
		.enabled = enabled,
		.total = readings,
		.started = seconds_now(),
	};
}

static void draw(const struct progress *progress)
{
	double part = fmin(progress->done / progress->total, 1);
	double elapsed = progress->drawn - progress->started;
	long left = part > 0 ? lround(elapsed * (1 - part) / part) : 0;
	char line[2 * LINE_WIDTH];

	if (progress->size_unknown)
		snprintf(line, sizeof(line), "%s events",
			 human_count(progress->events).text);
	else
		snprintf(line, sizeof(line), "[%-*.*s] %3.0f%%  %ld:%02ld left",
			 BAR_WIDTH, (int)(part * BAR_WIDTH), BAR, 100 * part,
			 left / 60, left % 60);
	fprintf(stderr, "\r%-*s", LINE_WIDTH, line);
}

void progress_update(struct progress *progress, const struct lcp_trace *trace,
		     struct progress_mark *mark)
{
	struct progress_mark now;
	double time;

	if (!progress->enabled)
		return;
	now.done = lcp_input_progress(trace->input);
	/* A trace that was started again has been read once. */
	if (now.done >= 0 && now.done < mark->done)
		now.done = 1;
	now.events = trace->events_read;
	time = seconds_now();

	pthread_mutex_lock(&progress->lock);
	progress->size_unknown |= now.done < 0;
	progress->done += now.done - mark->done;
	progress->events += now.events - mark->events;
	if (time - progress->drawn >= REDRAW_SECONDS) {
		progress->drawn = time;
		draw(progress);
	}
	pthread_mutex_unlock(&progress->lock);
	*mark = now;
}

void progress_skip(struct progress *progress, double readings)
{
	pthread_mutex_lock(&progress->lock);
	progress->total -= readings;
	pthread_mutex_unlock(&progress->lock);
}

void progress_set_left(struct progress *progress, double left)
{
	double time = seconds_now();

	progress->done = fmax(progress->done, progress->total - left);
	if (progress->enabled && progress->total > 0 && time - progress->drawn >= REDRAW_SECONDS) {
		progress->drawn = time;
		draw(progress);
	}
}

void progress_end(struct progress *progress)
{
	pthread_mutex_lock(&progress->lock);
	if (progress->drawn)
		fprintf(stderr, "\r%*s\r", LINE_WIDTH, "");
	progress->drawn = 0;
	pthread_mutex_unlock(&progress->lock);
}
