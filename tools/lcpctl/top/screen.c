// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The live view, with ncurses. The rows of cgroups scroll under the rest.
 */
#include <curses.h>
#include <locale.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <unistd.h>

#include "common/cli.h"
#include "common/progress.h"
#include "top.h"

/* So that the rates need not wait for a long interval */
#define FIRST_INTERVAL	0.5
#define LONGEST_WAIT	60.0

struct live_view {
	json_t *view;
	long first_row;
	int visible_rows;
};

static void draw(struct live_view *live)
{
	char *text = NULL, *rest, *line;
	size_t size;
	FILE *out = open_memstream(&text, &size);
	int headings;

	if (!out)
		return;
	headings = top_print(out, live->view, live->first_row, LINES, COLS);
	fclose(out);
	live->visible_rows = MAX(LINES - headings, 1);
	erase();
	rest = text;
	/* What runs over the end of a line is drawn over by the next. */
	for (int y = 0; y < LINES && (line = strsep(&rest, "\n")); y++) {
		mvaddstr(y, 0, line);
		if (getcury(stdscr) == y)
			clrtobot();
		if (y == headings - 1)
			mvchgat(y, 0, -1, A_REVERSE, 0, NULL);
	}
	refresh();
	free(text);
}

static void scroll_by_key(struct live_view *live, int key)
{
	long rows = json_array_size(json_object_get(live->view, "cgroups")), by = 0;

	if (key == KEY_DOWN || key == KEY_UP)
		by = key == KEY_DOWN ? 1 : -1;
	else if (key == KEY_NPAGE || key == KEY_PPAGE)
		by = key == KEY_NPAGE ? live->visible_rows : -live->visible_rows;
	else if (key == KEY_END || key == KEY_HOME)
		by = key == KEY_END ? rows : -rows;
	live->first_row = MAX(MIN(live->first_row + by, rows - live->visible_rows), 0);
}

static bool has_hung_up(void)
{
	struct pollfd input = { .fd = STDIN_FILENO };

	return poll(&input, 1, 0) > 0;
}

/* Returns false if the user has quit. */
static bool show_for(struct live_view *live, double seconds)
{
	double end = seconds_now() + seconds;
	int key;

	scroll_by_key(live, ERR);
	do {
		draw(live);
		timeout(MIN(seconds, LONGEST_WAIT) * 1000 + 1);
		key = getch();
		if (key == 'q' || key == 'Q' || has_hung_up())
			return false;
		scroll_by_key(live, key);
		seconds = end - seconds_now();
	} while (seconds > 0);
	return true;
}

int top_show(struct sampler *sampler, double interval)
{
	struct live_view live = { .view = sampler_take(sampler) };
	double seconds = MIN(interval, FIRST_INTERVAL);
	SCREEN *screen;

	if (!live.view)
		return EXIT_FAILURE;
	setlocale(LC_CTYPE, "");
	screen = newterm(NULL, stdout, stdin);
	if (!screen) {
		json_decref(live.view);
		return cli_fail("cannot draw on this terminal; set TERM, or give --count");
	}
	cbreak();
	noecho();
	keypad(stdscr, TRUE);
	curs_set(0);
	for (; live.view && show_for(&live, seconds); seconds = interval) {
		json_decref(live.view);
		live.view = sampler_take(sampler);
	}
	endwin();
	delscreen(screen);
	/* What was said of a failure has gone with the screen, so it is brought about again. */
	live.view = live.view ?: sampler_take(sampler);
	json_decref(live.view);
	return live.view ? EXIT_SUCCESS : EXIT_FAILURE;
}
