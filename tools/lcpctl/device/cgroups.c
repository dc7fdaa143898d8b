// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Reads the debugfs file "cgroups". Its first line names the columns, of which the last is
 * a path. Whoever runs a container chooses its cgroups' names, which may hold any byte
 * but "/". The driver writes all but plain ASCII in octal, as \ooo.
 */
#include <locale.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

#include "cgroups.h"
#include "common/cli.h"

#define ESCAPE_LENGTH	4
#define MAX_COLUMNS	32

static bool is_escape(const char *text)
{
	return *text == '\\' && strspn(text + 1, "01234567") >= ESCAPE_LENGTH - 1;
}

/* In place */
static char *unescape(char *text)
{
	const char *from = text;
	char *to = text;

	while (*from) {
		if (!is_escape(from)) {
			*to++ = *from++;
			continue;
		}
		*to++ = (from[1] - '0') << 6 | (from[2] - '0') << 3 | (from[3] - '0');
		from += ESCAPE_LENGTH;
	}
	*to = '\0';
	return text;
}

/* Returns its length; or 0 if it is invalid, or would change how other text is shown. */
static size_t printable_character(const char *text)
{
	mbstate_t state = { 0 };
	wchar_t character;
	size_t length = mbrtowc(&character, text, strnlen(text, MB_CUR_MAX), &state);

	if (length > MB_CUR_MAX || is_escape(text) || wcwidth(character) < 1)
		return 0;
	return length;
}

/* systemd writes "-" as \x2d, so most backslashes are left as they are. */
char *cgroup_printable(const char *path)
{
	static locale_t utf8;
	char *text = malloc(ESCAPE_LENGTH * strlen(path) + 1), *to = text;
	locale_t before;

	if (!text)
		return NULL;
	utf8 = utf8 ?: newlocale(LC_CTYPE_MASK, "C.UTF-8", NULL);
	before = uselocale(utf8);
	while (*path) {
		size_t length = printable_character(path);

		if (length)
			to = mempcpy(to, path, length);
		else
			to += snprintf(to, ESCAPE_LENGTH + 1, "\\%03o", (unsigned char)*path);
		path += length ?: 1;
	}
	*to = '\0';
	uselocale(before);
	return text;
}

/* A cgroup has the same limit on every device, and the other columns add up. */
static bool add_row(json_t *rows, char *const *columns, int count, char *line)
{
	json_int_t values[MAX_COLUMNS];
	json_t *row;
	char *name;

	for (int i = 0; i < count; i++) {
		values[i] = strtoll(line, &name, 10);
		if (name == line || *name != ' ')
			return false;
		line = name + 1;
	}
	line[strcspn(line, "\n")] = '\0';
	name = cgroup_printable(unescape(line));
	if (name && !json_object_get(rows, name))
		json_object_set_new(rows, name, json_pack("{ss}", "cgroup", name));
	row = name ? json_object_get(rows, name) : NULL;
	free(name);
	for (int i = 0; row && i < count; i++) {
		if (strcmp(columns[i], "limit_bytes") != 0)
			values[i] += json_integer_value(json_object_get(row, columns[i]));
		json_object_set_new(row, columns[i], json_integer(values[i]));
	}
	return row;
}

static int read_rows(json_t *rows, FILE *file, const struct device *device)
{
	char heading[512] = "", *columns[MAX_COLUMNS], *rest = heading, *line = NULL;
	unsigned int number = 1;
	bool ok = fgets(heading, sizeof(heading), file);
	size_t size = 0;
	int count = 0;

	while (count < MAX_COLUMNS && strchr(rest, ' '))
		columns[count++] = strsep(&rest, " ");
	for (; ok && getline(&line, &size, file) > 0; number++)
		ok = add_row(rows, columns, count, line);
	free(line);
	if (ferror(file))
		return cli_fail("cannot read %s/cgroups: %m", device->name);
	if (!ok)
		return cli_fail("cannot read %s/cgroups: line %u: expected %d numbers and a path",
				device->name, number, count);
	return EXIT_SUCCESS;
}

int cgroups_add(json_t *rows, const struct device *device)
{
	FILE *file = device_read_debug(device, "cgroups");
	int status;

	if (!file)
		return EXIT_FAILURE;
	status = read_rows(rows, file, device);
	fclose(file);
	return status;
}
