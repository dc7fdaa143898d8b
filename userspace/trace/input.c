// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <fcntl.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>
#include <xxhash.h>

#include "error.h"
#include "input.h"

/* Reading no further ahead than this keeps the bytes in the CPU's cache. */
#define READ_AHEAD (64 << 10)

struct file {
	int fd;
	u64 size;		/* 0 unless it is a regular file */
	off_t origin;		/* where it was opened at; -1 if it cannot seek */
	u64 position;		/* of the next read, from @origin */
	u64 digested;
	XXH3_state_t *digest;
};

static struct file *file_of(const struct input *input)
{
	return (struct file *)input->state;
}

static ssize_t file_produce(struct input *input, u8 *out, size_t room,
			    struct lcp_error *error)
{
	struct file *file = file_of(input);
	ssize_t size = TEMP_FAILURE_RETRY(read(file->fd, out, room));

	if (size < 0)
		return lcp_fail(error, errno, "%s: %m", input->name);
	file->position += size;
	if (file->position > file->digested) {
		size_t fresh = file->position - file->digested;

		XXH3_64bits_update(file->digest, out + size - fresh, fresh);
		file->digested = file->position;
	}
	return size;
}

static void file_release(struct input *input)
{
	struct file *file = file_of(input);

	if (file->fd >= 0)
		close(file->fd);
	XXH3_freeState(file->digest);
}

static const struct input_ops file_ops = {
	.produce = file_produce,
	.release = file_release,
	.state_size = sizeof(struct file),
};

int lcp_input_push(struct input **top, const struct input_ops *ops,
		   struct lcp_error *error)
{
	struct input *input = calloc(1, sizeof(*input) + ops->state_size);

	if (!input)
		return lcp_fail(error, ENOMEM, "out of memory");
	input->ops = ops;
	input->below = *top;
	input->name = *top ? (*top)->name : NULL;
	input->next = input->buffer;
	*top = input;
	return 0;
}

static bool open_file(struct file *file, const char *path)
{
	struct stat status;

	file->fd = path ? open(path, O_RDONLY | O_CLOEXEC) :
			  fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0);
	if (file->fd < 0 || fstat(file->fd, &status))
		return false;
	file->size = S_ISREG(status.st_mode) ? status.st_size : 0;
	/* Terminals and the like take a seek, and ignore it. */
	file->origin = S_ISREG(status.st_mode) || S_ISBLK(status.st_mode) ?
		       lseek(file->fd, 0, SEEK_CUR) : -1;
	file->digest = XXH3_createState();
	return file->digest && XXH3_64bits_reset(file->digest) == XXH_OK;
}

struct input *lcp_input_open(const char *path, const char *name,
			     struct lcp_error *error)
{
	struct input *input = NULL;

	if (lcp_input_push(&input, &file_ops, error))
		return NULL;
	input->name = name;
	if (!open_file(file_of(input), path)) {
		lcp_set_error(error, errno, "%s: %m", name);
		lcp_input_close(input);
		return NULL;
	}
	return input;
}

static const struct input *bottom(const struct input *input)
{
	while (input->below)
		input = input->below;
	return input;
}

u64 lcp_input_file_size(const struct input *input)
{
	const struct file *file = file_of(bottom(input));

	return file->size > (u64)file->origin ? file->size - file->origin : 0;
}

double lcp_input_progress(const struct input *input)
{
	u64 size = lcp_input_file_size(input);

	return size ? (double)bottom(input)->offset / size : -1;
}

u64 lcp_input_digest(const struct input *input)
{
	return XXH3_64bits_digest(file_of(bottom(input))->digest);
}

struct input *lcp_input_pop(struct input *input)
{
	struct input *below = input->below;

	if (input->ops->release)
		input->ops->release(input);
	free(input);
	return below;
}

void lcp_input_close(struct input *input)
{
	while (input)
		input = lcp_input_pop(input);
}

bool lcp_input_can_rewind(const struct input *input)
{
	return file_of(bottom(input))->origin >= 0;
}

int lcp_input_rewind(struct input **top, struct lcp_error *error)
{
	struct file *file = file_of(bottom(*top));
	struct input *input = *top;

	if (file->origin < 0 || lseek(file->fd, file->origin, SEEK_SET) < 0)
		return lcp_fail(error, ESPIPE,
				"%s: cannot be read a second time, as it is not a file",
				input->name);
	while (input->below)
		input = lcp_input_pop(input);
	file->position = 0;
	input->next = input->buffer;
	input->available = 0;
	input->offset = 0;
	input->ended = false;
	*top = input;
	return 0;
}

int lcp_input_need(struct input *input, size_t size, struct lcp_error *error)
{
	size_t limit = size > READ_AHEAD ? size : READ_AHEAD;

	if (input->available >= size || input->ended)
		return 0;
	memmove(input->buffer, input->next, input->available);
	input->next = input->buffer;
	while (input->available < size && !input->ended) {
		ssize_t made = input->ops->produce(input,
				input->buffer + input->available,
				limit - input->available, error);

		if (made < 0)
			return made;
		input->available += made;
		input->ended = !made;
	}
	return 0;
}

ssize_t lcp_input_read(void *source, void *buffer, size_t size,
		       struct lcp_error *error)
{
	struct input *input = source;
	int err = lcp_input_need(input, 1, error);

	if (err)
		return err;
	if (!input->available && input->cut_short)
		return lcp_fail(error, ENODATA, "%s: the file is truncated", input->name);
	if (size > input->available)
		size = input->available;
	memcpy(buffer, input->next, size);
	input_take(input, size);
	return size;
}

int lcp_input_skip(struct input *input, size_t size, struct lcp_error *error)
{
	int err;

	if (!input->below && !input->available && lcp_input_can_rewind(input)) {
		struct file *file = file_of(input);

		if (lseek(file->fd, size, SEEK_CUR) < 0)
			return lcp_fail(error, errno, "%s: %m", input->name);
		input->offset += size;
		return 0;
	}
	err = lcp_input_need(input, size, error);
	input_take(input, size < input->available ? size : input->available);
	return err;
}
