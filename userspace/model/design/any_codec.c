// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The thesis's recipe for fitting any codec to LCP: code every line, choose the slot
 * size that makes the page smallest, and keep the lines that do not fit as exceptions.
 *
 * The page has the layout of format/thesis/slots.c, in whose metadata every coded line
 * passes for one of FPC. A decoder also needs the length and kind of each code. As in a
 * cache and on a link, those are not counted, so they follow the page's desc.size bytes.
 */
#include "any_codec.h"
#include "format/bytes.h"
#include "format/thesis/slots.h"

struct line_note {
	u64 kind;
	u8 size;		/* of its code */
	u8 home;		/* an enum lcp_line_home */
	u8 exception;
};

#define NOTES_SIZE	(LCP_PAGE_LINES * sizeof(struct line_note))

_Static_assert(LCP_PAGE_SIZE + NOTES_SIZE <= LCP_ANY_MAX_OBJECT, "the notes fit");

size_t lcp_any_object_size(const struct lcp_desc *desc)
{
	return desc->size + (desc->encoding == LCP_ENC_LCP ? NOTES_SIZE : 0);
}

static struct line_note *notes_of(const struct lcp_desc *desc, const u8 *object)
{
	return (struct line_note *)(object + desc->size);
}

static unsigned int exception_offset(const struct lcp_desc *desc, unsigned int exception)
{
	return LCP_PAGE_LINES * desc->slot_size + LCP_SLOTS_METADATA_SIZE +
	       exception * LCP_LINE_SIZE;
}

static u64 exceptions_in_use(const struct line_note *notes)
{
	unsigned int i;
	u64 used = 0;

	for (i = 0; i < LCP_PAGE_LINES; i++)
		used |= (u64)(notes[i].home == LCP_HOME_EXCEPTION) << notes[i].exception;
	return used;
}

static void put_metadata(const struct lcp_desc *desc, u8 *object)
{
	const struct line_note *notes = notes_of(desc, object);
	u8 fields[LCP_PAGE_LINES];
	unsigned int i;
	u64 e_bits = 0;

	for (i = 0; i < LCP_PAGE_LINES; i++) {
		fields[i] = notes[i].home == LCP_HOME_SLOT ? LCP_LINE_FPC : notes[i].exception;
		e_bits |= (u64)(notes[i].home == LCP_HOME_EXCEPTION) << i;
	}
	lcp_slots_put_metadata(object + LCP_PAGE_LINES * desc->slot_size, fields, e_bits,
			       exceptions_in_use(notes));
}

/* Returns the slot size that the line needs. Only a line of zeros needs none. */
static unsigned int code_line(const struct line_codec *codec, const u8 *line,
			      struct line_code *code)
{
	if (lcp_line_is_zero(line))
		return 0;
	lcp_codec_encode(codec, line, code);
	return lcp_min(code->size ?: 1, LCP_LINE_SIZE);
}

/* Returns the writeback case. If that needs an exception slot and none is free, -ENOSPC. */
static int put_line(const struct lcp_desc *desc, u8 *object, unsigned int index, const u8 *line,
		    const struct line_code *code, unsigned int needs)
{
	struct line_note *notes = notes_of(desc, object), *note = &notes[index];
	bool was_exception = note->home == LCP_HOME_EXCEPTION;
	u8 *slot = object + index * desc->slot_size;
	unsigned int exception = note->exception;

	if (needs <= desc->slot_size) {
		if (was_exception)
			memset(object + exception_offset(desc, exception), 0, LCP_LINE_SIZE);
		*note = needs ? (struct line_note){ code->kind, code->size, LCP_HOME_SLOT, 0 } :
				(struct line_note){ 0 };
		memset(slot, 0, desc->slot_size);
		memcpy(slot, code->bytes, note->size);
		return was_exception ? LCP_WRITE_EXCEPTION_TO_SLOT : LCP_WRITE_SLOT_TO_SLOT;
	}
	if (!was_exception)
		exception = __builtin_ctzll(~exceptions_in_use(notes));
	if (exception_offset(desc, exception) >= desc->size)
		return -ENOSPC;
	*note = (struct line_note){ .home = LCP_HOME_EXCEPTION, .exception = exception };
	memset(slot, 0, desc->slot_size);
	memcpy(object + exception_offset(desc, exception), line, LCP_LINE_SIZE);
	return was_exception ? LCP_WRITE_EXCEPTION_TO_EXCEPTION : LCP_WRITE_SLOT_TO_EXCEPTION;
}

static struct lcp_desc smallest_page(const struct line_codec *codec,
				     const u8 needs[LCP_PAGE_LINES])
{
	struct lcp_desc desc = { .encoding = LCP_ENC_LCP };
	u8 lines_of_size[LCP_LINE_SIZE + 1] = { 0 };
	unsigned int i;

	for (i = 0; i < LCP_PAGE_LINES; i++)
		lines_of_size[needs[i]]++;
	if (lines_of_size[0] == LCP_PAGE_LINES)
		return (struct lcp_desc){ .encoding = LCP_ENC_ZERO };
	/* That format allows slots of every size. */
	desc.size = lcp_size_class(codec->config->memory.size_classes,
				   lcp_slots_choose_size(LCP_FORMAT_LCP, lines_of_size,
							 &desc.slot_size));
	return desc.size < LCP_PAGE_SIZE ? desc :
	       (struct lcp_desc){ .size = LCP_PAGE_SIZE, .encoding = LCP_ENC_RAW };
}

void lcp_any_learn(struct line_codec *codec, const u8 *page)
{
	unsigned int at;

	for (at = 0; at < LCP_PAGE_SIZE; at += LCP_LINE_SIZE)
		lcp_codec_learn(codec, page + at);
}

void lcp_any_encode(const struct line_codec *codec, const u8 *page, struct lcp_desc *desc,
		    u8 *object)
{
	struct line_code codes[LCP_PAGE_LINES];
	u8 needs[LCP_PAGE_LINES];
	unsigned int i;

	for (i = 0; i < LCP_PAGE_LINES; i++)
		needs[i] = code_line(codec, page + i * LCP_LINE_SIZE, &codes[i]);
	*desc = smallest_page(codec, needs);
	if (desc->encoding != LCP_ENC_LCP) {
		memcpy(object, page, desc->size);
		return;
	}
	memset(object, 0, lcp_any_object_size(desc));
	for (i = 0; i < LCP_PAGE_LINES; i++)
		put_line(desc, object, i, page + i * LCP_LINE_SIZE, &codes[i], needs[i]);
	put_metadata(desc, object);
}

static int read_line(const struct line_codec *codec, const struct lcp_desc *desc,
		     const u8 *object, unsigned int index, u8 *line)
{
	const struct line_note *note = &notes_of(desc, object)[index];
	struct line_code code = { .size = note->size, .kind = note->kind };

	if (note->home == LCP_HOME_NONE) {
		lcp_fill_line(line, 0);
		return 0;
	}
	if (note->home == LCP_HOME_EXCEPTION) {
		memcpy(line, object + exception_offset(desc, note->exception), LCP_LINE_SIZE);
		return 0;
	}
	memcpy(code.bytes, object + index * desc->slot_size, code.size);
	return codec->ops->decode(codec, &code, line);
}

int lcp_any_read(const struct line_codec *codec, const struct lcp_desc *desc, const u8 *object,
		 unsigned int first, unsigned int count, u8 *lines)
{
	unsigned int i;
	int ret = 0;

	if (desc->encoding == LCP_ENC_ZERO)
		memset(lines, 0, count * LCP_LINE_SIZE);
	else if (desc->encoding == LCP_ENC_RAW)
		memcpy(lines, object + first * LCP_LINE_SIZE, count * LCP_LINE_SIZE);
	for (i = 0; desc->encoding == LCP_ENC_LCP && !ret && i < count; i++)
		ret = read_line(codec, desc, object, first + i, lines + i * LCP_LINE_SIZE);
	return ret;
}

static int write_in_place(const struct line_codec *codec, const struct lcp_desc *desc, u8 *object,
			  unsigned int index, const u8 *line)
{
	struct line_code code;
	int event;

	if (desc->encoding == LCP_ENC_ZERO)
		return lcp_line_is_zero(line) ? LCP_WRITE_SLOT_TO_SLOT : -ENOSPC;
	if (desc->encoding == LCP_ENC_RAW) {
		memcpy(object + index * LCP_LINE_SIZE, line, LCP_LINE_SIZE);
		return LCP_WRITE_EXCEPTION_TO_EXCEPTION;
	}
	event = put_line(desc, object, index, line, &code, code_line(codec, line, &code));
	put_metadata(desc, object);
	return event;
}

/* Type-1: copies the page into the next size class, unless that is a whole page. */
static bool grow(const struct line_codec *codec, const struct lcp_desc *desc, const u8 *object,
		 struct lcp_desc *grown, u8 *spill)
{
	unsigned int least = (desc->size ?: LCP_SLOTS_METADATA_SIZE) + LCP_LINE_SIZE;

	*grown = (struct lcp_desc){
		.size = lcp_size_class(codec->config->memory.size_classes, least),
		.encoding = LCP_ENC_LCP,
		.slot_size = desc->slot_size,
	};
	if (grown->size == LCP_PAGE_SIZE)
		return false;
	memset(spill, 0, lcp_any_object_size(grown));
	if (desc->size) {
		memcpy(spill, object, desc->size);
		memcpy(notes_of(grown, spill), notes_of(desc, object), NOTES_SIZE);
	}
	return true;
}

int lcp_any_write(const struct line_codec *codec, const struct lcp_desc *desc, u8 *object,
		  unsigned int index, const u8 *line, u8 *spill, struct lcp_write_result *result)
{
	int event = write_in_place(codec, desc, object, index, line);
	u8 page[LCP_PAGE_SIZE];

	result->moved = event == -ENOSPC;
	result->events[result->moved ? LCP_WRITE_SLOT_TO_EXCEPTION : event]++;
	if (!result->moved)
		return 0;
	if (grow(codec, desc, object, &result->desc, spill)) {
		result->events[LCP_WRITE_OVERFLOW_TYPE1]++;
		write_in_place(codec, &result->desc, spill, index, line);
		return 0;
	}
	result->events[LCP_WRITE_OVERFLOW_TYPE2]++;
	if (lcp_any_read(codec, desc, object, 0, LCP_PAGE_LINES, page))
		return -EINVAL;
	memcpy(page + index * LCP_LINE_SIZE, line, LCP_LINE_SIZE);
	lcp_any_encode(codec, page, &result->desc, spill);
	return 0;
}
