/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * A buffered stream of bytes that is read in order, so that a pipe will do.
 * Streams stack: one that decodes another owns it.
 */
#ifndef LCP_TRACE_INPUT_H
#define LCP_TRACE_INPUT_H

#include <sys/types.h>

#include "format/port.h"
#include "lcp.h"

/* The most that can be asked for at once */
#define INPUT_MAX_NEED (1 << 20)

struct input;

struct input_ops {
	/* Returns the bytes made, 0 at the end, or a negative errno value. */
	ssize_t (*produce)(struct input *input, u8 *out, size_t room,
			   struct lcp_error *error);
	void (*release)(struct input *input);
	size_t state_size;
};

struct input {
	const struct input_ops *ops;
	struct input *below;
	const char *name;	/* for messages; outlives the stream */
	const u8 *next;		/* the first byte not yet taken */
	size_t available;
	u64 offset;		/* of @next */
	bool ended;		/* nothing follows what is available */
	bool cut_short;		/* and more should have */
	u8 buffer[INPUT_MAX_NEED];
	u64 state[];
};

/* A NULL @path is standard input. */
struct input *lcp_input_open(const char *path, const char *name,
			     struct lcp_error *error);
/* Puts a stream with zeroed state on top of *@top. */
int lcp_input_push(struct input **top, const struct input_ops *ops,
		   struct lcp_error *error);
/* Closes only the stream on top, and returns the one below. */
struct input *lcp_input_pop(struct input *input);
void lcp_input_close(struct input *input);

bool lcp_input_can_rewind(const struct input *input);
/* Leaves only the file, at its start. Or -ESPIPE, and changes nothing. */
int lcp_input_rewind(struct input **top, struct lcp_error *error);

/* Of the file at the bottom, or 0 if it is not known */
u64 lcp_input_file_size(const struct input *input);
/* The part of that file that has been taken, or -1 if its size is not known */
double lcp_input_progress(const struct input *input);
/* A hash of all that has been read from that file, each byte once */
u64 lcp_input_digest(const struct input *input);

/* Makes @size bytes available, or all that are left. May move @next. */
int lcp_input_need(struct input *input, size_t size, struct lcp_error *error);
/*
 * An lcp_text_read_fn. It fails with -ENODATA where the stream is cut short, so
 * that half a line is never taken for a whole one.
 */
ssize_t lcp_input_read(void *source, void *buffer, size_t size,
		       struct lcp_error *error);
/* Passes over @size bytes, by seeking if it can. The digest then means nothing. */
int lcp_input_skip(struct input *input, size_t size, struct lcp_error *error);

static inline void input_take(struct input *input, size_t size)
{
	input->next += size;
	input->available -= size;
	input->offset += size;
}

static inline bool input_has_at(const struct input *input, size_t offset,
				const char *magic, size_t size)
{
	return input->available >= offset + size &&
	       !memcmp(input->next + offset, magic, size);
}

#endif /* LCP_TRACE_INPUT_H */
