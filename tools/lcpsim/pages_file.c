// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * A file of pages, compressed or not. Memory can hold anything, a compressor's
 * magic number included, so a file that has one is unpacked on trial first.
 */
#include <stdlib.h>

#include "common/cli.h"
#include "pages.h"
#include "trace/decompress.h"

/* How much of a pipe's contents is enough to show that it unpacks */
#define PIPE_TRIAL_BYTES	(64 << 20)

#define GIVE_RAW		"give --format raw"

struct page_file {
	struct page_source source;
	struct input *input;
	bool is_cut;
	bool is_doubted;		/* it looks compressed, but is read as it is */
	struct lcp_error not_packed;	/* why, if it was an error */
};

struct trial {
	bool is_complete;	/* it had all of the input */
	u64 packed, unpacked;	/* bytes */
	bool cut_short;
	struct lcp_error failure;
};

static int read_failed(const struct lcp_error *error)
{
	if (error->code == EBADMSG)
		cli_fail("%s; if these are pages that only look compressed, " GIVE_RAW,
			 error->message);
	else
		cli_fail("cannot read %s", error->message);
	return -1;
}

static void warn_of_cut(struct page_file *file)
{
	if (!file->is_cut)
		cli_warn("%s is truncated; the whole pages before the cut were used",
			 file->source.name);
	file->is_cut = true;
}

static int read_last(struct page_file *file, u8 *page)
{
	struct input *input = file->input;
	size_t size = input->available;

	if (input->cut_short) {
		warn_of_cut(file);
		return 0;
	}
	if (!size)
		return 0;
	/* Pages would have ended on a page: it was a damaged file after all. */
	if (file->not_packed.code)
		return read_failed(&file->not_packed);
	cli_warn("%s ends %zu bytes into a page; the rest is taken as zeros",
		 input->name, size);
	memcpy(page, input->next, size);
	memset(page + size, 0, LCP_PAGE_SIZE - size);
	input_take(input, size);
	return 1;
}

static int read_file(struct page_source *source, u8 *page)
{
	struct page_file *file = (struct page_file *)source;
	struct input *input = file->input;
	struct lcp_error error;

	/* Only a file of known length is sampled, so the page is there. */
	if (!page)
		return lcp_input_skip(input, LCP_PAGE_SIZE, &error) ?
		       read_failed(&error) : 1;
	if (lcp_input_need(input, LCP_PAGE_SIZE, &error))
		return read_failed(&error);
	if (input->available < LCP_PAGE_SIZE)
		return read_last(file, page);
	memcpy(page, input->next, LCP_PAGE_SIZE);
	input_take(input, LCP_PAGE_SIZE);
	return 1;
}

static void close_file(struct page_source *source)
{
	lcp_input_close(((struct page_file *)source)->input);
	free(source);
}

static void drain(struct input *input, u64 limit, struct trial *trial)
{
	while (input->offset < limit && !lcp_input_need(input, 1, &trial->failure) &&
	       input->available)
		input_take(input, input->available);
	trial->unpacked = input->offset;
	trial->cut_short = input->cut_short;
}

/* These two take the decompressor off *@top, and leave the input at its start. */

static int try_file(struct input **top, struct trial *trial, struct lcp_error *error)
{
	trial->is_complete = true;
	trial->packed = lcp_input_file_size(*top);
	drain(*top, UINT64_MAX, trial);
	return lcp_input_rewind(top, error);
}

/* A pipe seems to end with its buffer, so that nothing leaves the buffer. */
static int try_pipe(struct input **top, struct trial *trial, struct lcp_error *error)
{
	struct input *pipe = (*top)->below;
	int err = lcp_input_need(pipe, INPUT_MAX_NEED, error);
	bool ended = pipe->ended;

	if (err)
		return err;
	trial->packed = pipe->available;
	pipe->ended = true;
	drain(*top, PIPE_TRIAL_BYTES, trial);
	trial->is_complete = ended && trial->unpacked < PIPE_TRIAL_BYTES;
	*top = lcp_input_pop(*top);
	pipe->next -= pipe->offset;
	pipe->available = trial->packed;
	pipe->offset = 0;
	pipe->ended = ended;
	return 0;
}

/* Warns if the size, which is what tells pages from the rest, leaves a doubt. */
static bool is_packed(const char *name, const struct trial *trial)
{
	if (trial->packed % LCP_PAGE_SIZE)
		return true;
	if (!trial->failure.code && trial->unpacked >= LCP_PAGE_SIZE &&
	    (!trial->is_complete || trial->cut_short ||
	     trial->unpacked % LCP_PAGE_SIZE == 0)) {
		if (trial->is_complete)
			cli_warn("%s was unpacked, but could be pages that only look compressed: if so, " GIVE_RAW,
				 name);
		return true;
	}
	cli_warn("%s starts like a compressed file, but does not unpack to whole pages, so it was read as it is: "
		 GIVE_RAW " to confirm this reading", name);
	return false;
}

static int unpack(struct page_file *file, u64 *size, struct lcp_error *error)
{
	struct trial trial = { 0 };
	int err = lcp_input_decompress(&file->input, error);

	if (err || !file->input->below)
		return err;
	err = lcp_input_can_rewind(file->input) ? try_file(&file->input, &trial, error) :
						  try_pipe(&file->input, &trial, error);
	if (err)
		return err;
	if (!is_packed(file->input->name, &trial)) {
		file->is_doubted = true;
		file->not_packed = trial.failure;
		return 0;
	}
	if (trial.failure.code) {
		*error = trial.failure;
		return -error->code;
	}
	/* Now, since a sample may never reach the end. */
	if (trial.is_complete && trial.cut_short)
		warn_of_cut(file);
	if (*size)
		*size = trial.unpacked - trial.cut_short * (trial.unpacked % LCP_PAGE_SIZE);
	return lcp_input_decompress(&file->input, error);
}

static int start(struct page_file *file, bool raw, struct lcp_error *error)
{
	u64 size = lcp_input_file_size(file->input);
	int err = raw ? 0 : unpack(file, &size, error) ?:
			    lcp_input_need(file->input, LCP_PAGE_SIZE, error);

	if (!err && !raw && !file->is_doubted &&
	    lcp_input_refuse_containers(file->input, error))
		cli_warn("%s; or " GIVE_RAW " to confirm that its own bytes are to be measured",
			 error->message);
	file->source.total = DIV_ROUND_UP(size, LCP_PAGE_SIZE);
	return err;
}

struct page_source *pages_open_file(const char *path, bool raw)
{
	struct page_file *file = calloc(1, sizeof(*file));
	bool is_stdin = !strcmp(path, "-");
	struct lcp_error error;

	if (!file) {
		cli_fail("out of memory");
		return NULL;
	}
	file->source.read = read_file;
	file->source.close = close_file;
	file->source.name = is_stdin ? "standard input" : path;
	file->input = lcp_input_open(is_stdin ? NULL : path, file->source.name, &error);
	if (!file->input)
		cli_fail("cannot open %s", error.message);
	else if (start(file, raw, &error))
		read_failed(&error);
	else
		return &file->source;
	close_file(&file->source);
	return NULL;
}
