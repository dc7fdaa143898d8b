// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * gzip, xz and zstd. Each takes streams that were joined end to end, as the
 * parallel compressors write them, and verifies what checksums there are.
 */
#define ZLIB_CONST
#include <inttypes.h>
#include <lzma.h>
#include <zlib.h>
#include <zstd.h>

#include "decompress.h"
#include "error.h"

/* The largest window. "xz -9" and "zstd --ultra -22" are within it. */
#define WINDOW_LOG	27
#define GZIP_WRAPPER	16
#define MAGIC_BYTES	6

struct decompressor {
	const struct method *method;
	bool at_boundary;	/* the input may end here */
	union {
		z_stream gzip;
		lzma_stream xz;
		ZSTD_DCtx *zstd;
	};
};

struct transfer {
	const u8 *in;
	size_t in_left;
	u8 *out;
	size_t out_left;
};

struct method {
	const char *name;
	const char *magic;
	size_t magic_size;
	bool (*start)(struct decompressor *state);
	/* Updates the two counts. Returns NULL, or what is wrong. */
	const char *(*step)(struct decompressor *state, struct transfer *io);
	void (*end)(struct decompressor *state);
};

static bool gzip_start(struct decompressor *state)
{
	return inflateInit2(&state->gzip, GZIP_WRAPPER + MAX_WBITS) == Z_OK;
}

static const char *gzip_step(struct decompressor *state, struct transfer *io)
{
	z_stream *stream = &state->gzip;
	int ret;

	/* Like gzip itself, allow the zeros that pad a file to a block. */
	if (state->at_boundary && (!io->in_left || !*io->in)) {
		io->in_left -= !!io->in_left;
		return NULL;
	}
	stream->next_in = io->in;
	stream->avail_in = io->in_left;
	stream->next_out = io->out;
	stream->avail_out = io->out_left;
	ret = inflate(stream, Z_NO_FLUSH);
	io->in_left = stream->avail_in;
	io->out_left = stream->avail_out;
	state->at_boundary = ret == Z_STREAM_END;
	if (state->at_boundary)
		ret = inflateReset(stream);
	if (ret == Z_OK || ret == Z_BUF_ERROR)
		return NULL;
	return stream->msg ?: zError(ret);
}

static void gzip_end(struct decompressor *state)
{
	inflateEnd(&state->gzip);
}

static bool xz_start(struct decompressor *state)
{
	/* The decoder's own needs are well under a megabyte. */
	return lzma_stream_decoder(&state->xz, (1 << WINDOW_LOG) + (1 << 20),
				   LZMA_CONCATENATED) == LZMA_OK;
}

static const char *xz_step(struct decompressor *state, struct transfer *io)
{
	lzma_stream *stream = &state->xz;
	lzma_ret ret;

	stream->next_in = io->in;
	stream->avail_in = io->in_left;
	stream->next_out = io->out;
	stream->avail_out = io->out_left;
	ret = lzma_code(stream, io->in_left ? LZMA_RUN : LZMA_FINISH);
	io->in_left = stream->avail_in;
	io->out_left = stream->avail_out;
	state->at_boundary = ret == LZMA_STREAM_END;
	switch (ret) {
	case LZMA_OK:
	case LZMA_STREAM_END:
	case LZMA_BUF_ERROR:
		return NULL;
	case LZMA_MEMLIMIT_ERROR:
		return "its dictionary is larger than 128 MiB";
	case LZMA_MEM_ERROR:
		return "out of memory";
	default:
		return "the data is corrupt";
	}
}

static void xz_end(struct decompressor *state)
{
	lzma_end(&state->xz);
}

static bool zstd_start(struct decompressor *state)
{
	state->zstd = ZSTD_createDCtx();
	return state->zstd &&
	       !ZSTD_isError(ZSTD_DCtx_setParameter(state->zstd,
						    ZSTD_d_windowLogMax,
						    WINDOW_LOG));
}

static const char *zstd_step(struct decompressor *state, struct transfer *io)
{
	ZSTD_outBuffer out = { io->out, io->out_left, 0 };
	ZSTD_inBuffer in = { io->in, io->in_left, 0 };
	size_t ret;

	if (state->at_boundary && !io->in_left)
		return NULL;
	ret = ZSTD_decompressStream(state->zstd, &out, &in);
	io->in_left -= in.pos;
	io->out_left -= out.pos;
	state->at_boundary = !ret;
	return ZSTD_isError(ret) ? ZSTD_getErrorName(ret) : NULL;
}

static void zstd_end(struct decompressor *state)
{
	ZSTD_freeDCtx(state->zstd);
}

static const struct method methods[] = {
	{ "gzip", "\x1f\x8b\x08", 3, gzip_start, gzip_step, gzip_end },
	{ "xz", "\xfd" "7zXZ", 6, xz_start, xz_step, xz_end },
	{ "zstd", "\x28\xb5\x2f\xfd", 4, zstd_start, zstd_step, zstd_end },
	/* pzstd starts with a skippable frame. */
	{ "zstd", "\x50\x2a\x4d\x18", 4, zstd_start, zstd_step, zstd_end },
};

static ssize_t produce(struct input *input, u8 *out, size_t room,
		       struct lcp_error *error)
{
	struct decompressor *state = (struct decompressor *)input->state;
	struct transfer io = { .out = out, .out_left = room };
	struct input *below = input->below;
	bool is_last;

	do {
		int err = lcp_input_need(below, 1, error);
		const char *fault;

		if (err)
			return err;
		io.in = below->next;
		io.in_left = below->available;
		is_last = !below->available;
		fault = state->method->step(state, &io);
		input_take(below, below->available - io.in_left);
		if (fault)
			return lcp_fail(error, EBADMSG,
					"%s: byte %" PRIu64 ": cannot decompress %s: %s",
					input->name, below->offset,
					state->method->name, fault);
	} while (io.out_left == room && !is_last);

	input->cut_short = io.out_left == room && !state->at_boundary;
	return room - io.out_left;
}

static void release(struct input *input)
{
	struct decompressor *state = (struct decompressor *)input->state;

	state->method->end(state);
}

static const struct input_ops decompress_ops = {
	.produce = produce,
	.release = release,
	.state_size = sizeof(struct decompressor),
};

static int push(struct input **top, const struct method *method,
		struct lcp_error *error)
{
	int err = lcp_input_push(top, &decompress_ops, error);
	struct decompressor *state = (struct decompressor *)(*top)->state;

	if (err)
		return err;
	state->method = method;
	return method->start(state) ? 0 :
	       lcp_fail(error, ENOMEM, "out of memory");
}

int lcp_input_decompress(struct input **top, struct lcp_error *error)
{
	int err = lcp_input_need(*top, MAGIC_BYTES, error);
	const struct method *method;

	for (method = methods; !err && method < methods + ARRAY_SIZE(methods); method++) {
		if (input_has_at(*top, 0, method->magic, method->magic_size))
			return push(top, method, error);
	}
	return err;
}

#define UNPACK(how)	"unpack it and give the file inside, or pipe it in with " how

/* What files are often found in */
static const struct {
	size_t offset;
	const char *magic;
	const char *advice;
} containers[] = {
	{ 257, "ustar", "a tar archive; " UNPACK("'tar -xOf'") },
	{ 0, "PK\x03\x04", "a zip archive; " UNPACK("'unzip -p'") },
	{ 0, "7z\xbc\xaf", "a 7z archive; " UNPACK("'7z x -so'") },
	{ 0, "\x1f\x8b\x08", "compressed twice; " UNPACK("'gzip -d' or the like") },
	{ 0, "\xfd" "7zXZ", "compressed twice; " UNPACK("'xz -d' or the like") },
	{ 0, "\x28\xb5\x2f\xfd", "compressed twice; " UNPACK("'zstd -d' or the like") },
	{ 0, "BZh", "a bzip2 file; " UNPACK("bzcat") },
	{ 0, "\x04\x22\x4d\x18", "an lz4 file; " UNPACK("lz4cat") },
};

int lcp_input_refuse_containers(const struct input *input, struct lcp_error *error)
{
	size_t i;

	for (i = 0; i < ARRAY_SIZE(containers); i++) {
		if (input_has_at(input, containers[i].offset,
				 containers[i].magic,
				 strlen(containers[i].magic)))
			return lcp_fail(error, EBADMSG,
					"%s: byte %zu: this is %s", input->name,
					containers[i].offset,
					containers[i].advice);
	}
	return 0;
}
