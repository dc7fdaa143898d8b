// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The thesis's Linearly Compressed Page. With C for desc->slot_size:
 *
 *	64 * C	a slot for each line
 *	8	e-bits: set for the lines that are exceptions
 *	48	a 6-bit field for each line: its exception slot if the e-bit is
 *		set, or else its enum lcp_line_kind
 *	8	v-bits: set for the exception slots in use
 *	64 * n	exception slots, to the end of the size class
 *
 * Bytes that hold nothing are zero, so that no old data lingers in them.
 */
#include "bdi.h"
#include "format/bytes.h"
#include "fpc.h"
#include "slots.h"

#define E_BITS		0
#define FIELDS		8
#define V_BITS		56

#define FIELD_BITS	6
#define FIELD_MASK	((1U << FIELD_BITS) - 1)

/* With larger slots, the page would be no smaller than a raw one. */
#define MAX_SLOT_SIZE	62

#define SLOT(size)	(1ULL << (size))

struct geometry {
	unsigned int slot_size;
	unsigned int metadata;		/* offset */
	unsigned int nr_exceptions;	/* slots, free or not */
};

struct measure {
	u8 kind;
	u8 size;
};

static int get_geometry(const struct lcp_desc *desc, struct geometry *geo)
{
	unsigned int lines = desc->size / LCP_LINE_SIZE;

	if (desc->slot_size >= lines || desc->size % LCP_LINE_SIZE)
		return -EINVAL;
	geo->slot_size = desc->slot_size;
	geo->metadata = LCP_PAGE_LINES * desc->slot_size;
	geo->nr_exceptions = lines - desc->slot_size - 1;
	return 0;
}

static unsigned int exception_offset(const struct geometry *geo,
				     unsigned int exception)
{
	return geo->metadata + LCP_SLOTS_METADATA_SIZE + exception * LCP_LINE_SIZE;
}

static bool get_bit(const u8 *bits, unsigned int n)
{
	return bits[n / 8] >> n % 8 & 1;
}

static void put_bit(u8 *bits, unsigned int n, bool value)
{
	bits[n / 8] = (bits[n / 8] & ~(1U << n % 8)) | value << n % 8;
}

static unsigned int get_field(const u8 *metadata, unsigned int index)
{
	unsigned int bit = index * FIELD_BITS;

	return lcp_get_le(metadata + FIELDS + bit / 8, 2) >> bit % 8 & FIELD_MASK;
}

static void put_field(u8 *metadata, unsigned int index, unsigned int value)
{
	unsigned int bit = index * FIELD_BITS;
	u8 *at = metadata + FIELDS + bit / 8;

	lcp_put_le(at, (lcp_get_le(at, 2) & ~(FIELD_MASK << bit % 8)) |
		   value << bit % 8, 2);
}

/* Returns the line's kind, having checked that its bytes are in the object. */
static __always_inline int find_line(const struct geometry *geo,
				     const u8 *object, unsigned int index,
				     unsigned int *offset)
{
	const u8 *metadata = object + geo->metadata;
	unsigned int field = get_field(metadata, index);

	if (get_bit(metadata + E_BITS, index)) {
		*offset = exception_offset(geo, field);
		return field < geo->nr_exceptions ? LCP_LINE_EXCEPTION : -EINVAL;
	}
	*offset = index * geo->slot_size;
	if (field == LCP_LINE_FPC)
		return field;
	if (field > LCP_LINE_FPC || lcp_bdi_slot_bytes(field) > geo->slot_size)
		return -EINVAL;
	return field;
}

static struct measure measure_line(const struct lcp_coder *coder,
				   const u8 *line)
{
	struct measure best;
	unsigned int size;

	if (coder->format != LCP_FORMAT_LCP_FPC)
		best.kind = lcp_bdi_classify(coder->simd, line);
	else if (lcp_line_is_zero(line))
		best.kind = LCP_LINE_ZERO;
	else
		best.kind = LCP_LINE_EXCEPTION;
	best.size = lcp_bdi_slot_bytes(best.kind);
	if (coder->format == LCP_FORMAT_LCP_BDI)
		return best;

	size = lcp_fpc_bytes(coder->simd, line);
	return size < best.size ? (struct measure){ LCP_LINE_FPC, size } : best;
}

/* A bit for each slot size that @format may choose */
static u64 slot_sizes(enum lcp_format format)
{
	switch (format) {
	case LCP_FORMAT_LCP_BDI:
		return SLOT(0) | SLOT(8) | SLOT(17) | SLOT(22) | SLOT(25) |
		       SLOT(38) | SLOT(41);
	case LCP_FORMAT_LCP_FPC:
		return SLOT(0) | SLOT(16) | SLOT(21) | SLOT(32) | SLOT(44);
	default:
		return SLOT(MAX_SLOT_SIZE + 1) - 1;
	}
}

unsigned int lcp_slots_choose_size(enum lcp_format format,
				   const u8 lines_of_size[LCP_LINE_SIZE + 1],
				   u8 *slot_size)
{
	unsigned int exceptions = LCP_PAGE_LINES, best = ~0U, i;
	u64 allowed = slot_sizes(format);

	for (i = 0; i <= MAX_SLOT_SIZE; i++) {
		exceptions -= lines_of_size[i];
		if (allowed & SLOT(i) && i + 1 + exceptions < best) {
			best = i + 1 + exceptions;
			*slot_size = i;
		}
	}
	return best * LCP_LINE_SIZE;
}

/* May set LCP_FPC_SLACK bytes after the code to zero. */
static void encode_line(const struct lcp_coder *coder, enum lcp_line_kind kind,
			const u8 *line, u8 *code)
{
	if (kind == LCP_LINE_FPC)
		lcp_fpc_encode(coder->simd, line, code);
	else
		lcp_bdi_encode(kind, line, code);
}

static void put_exception(const struct geometry *geo, u8 *object,
			  unsigned int exception, const u8 *line)
{
	memcpy(object + exception_offset(geo, exception), line, LCP_LINE_SIZE);
}

void lcp_slots_put_metadata(u8 *metadata, const u8 fields[LCP_PAGE_LINES],
			    u64 e_bits, u64 v_bits)
{
	unsigned int first, i;

	/* Eight fields make six whole bytes. */
	for (first = 0; first < LCP_PAGE_LINES; first += 8) {
		u64 packed = 0;

		for (i = 0; i < 8; i++)
			packed |= (u64)fields[first + i] << i * FIELD_BITS;
		lcp_put_le(metadata + FIELDS + first / 8 * FIELD_BITS, packed, 8);
	}
	lcp_put_le(metadata + E_BITS, e_bits, 8);
	lcp_put_le(metadata + V_BITS, v_bits, 8);
}

bool lcp_slots_encode(const struct lcp_coder *coder, const u8 *page,
		      struct lcp_desc *desc, u8 *object)
{
	u8 lines_of_size[LCP_LINE_SIZE + 1] = { 0 };
	struct measure lines[LCP_PAGE_LINES];
	unsigned int exceptions = 0, i;
	u8 fields[LCP_PAGE_LINES];
	struct geometry geo;
	u64 e_bits = 0;

	for (i = 0; i < LCP_PAGE_LINES; i++) {
		lines[i] = measure_line(coder, page + i * LCP_LINE_SIZE);
		lines_of_size[lines[i].size]++;
	}
	*desc = (struct lcp_desc){ .encoding = LCP_ENC_LCP };
	desc->size = lcp_size_class(coder->classes,
				    lcp_slots_choose_size(coder->format, lines_of_size,
							  &desc->slot_size));
	if (desc->size == LCP_PAGE_SIZE || get_geometry(desc, &geo))
		return false;

	memset(object, 0, desc->size);
	for (i = 0; i < LCP_PAGE_LINES; i++, page += LCP_LINE_SIZE) {
		if (lines[i].size > geo.slot_size) {
			fields[i] = exceptions++;
			e_bits |= 1ULL << i;
			put_exception(&geo, object, fields[i], page);
		} else {
			fields[i] = lines[i].kind;
			encode_line(coder, lines[i].kind, page,
				    object + i * geo.slot_size);
		}
	}
	lcp_slots_put_metadata(object + geo.metadata, fields, e_bits,
			       (1ULL << exceptions) - 1);
	return true;
}

void lcp_slots_encode_zeros(const struct lcp_coder *coder,
			    struct lcp_desc *desc, u8 *object)
{
	*desc = (struct lcp_desc){
		.encoding = LCP_ENC_LCP,
		.size = lcp_size_class(coder->classes, LCP_SLOTS_METADATA_SIZE),
	};
	memset(object, 0, desc->size);
}

static __always_inline int read_line(const struct lcp_coder *coder,
				     const struct geometry *geo, const u8 *object,
				     unsigned int index, u8 *line)
{
	unsigned int offset;
	int kind = find_line(geo, object, index, &offset);

	if (kind < 0)
		return kind;
	/* The metadata is the slack that FPC needs after a slot. */
	if (kind == LCP_LINE_FPC)
		return lcp_fpc_decode(object + offset, geo->slot_size, line);
	if (kind == LCP_LINE_EXCEPTION)
		__builtin_memcpy(line, object + offset, LCP_LINE_SIZE);
	else
		lcp_bdi_decode(coder->simd, kind, object + offset, line);
	return 0;
}

/* Exceptions first, then zero lines, then the rest: that way branches predict. */
static int read_page(const struct lcp_coder *coder, const struct geometry *geo,
		     const u8 *object, u8 *page)
{
	const u8 *metadata = object + geo->metadata;
	u64 exceptions, zeros = 0, rest;
	unsigned int i;

	for (i = 0; i < exception_offset(geo, geo->nr_exceptions); i += LCP_LINE_SIZE)
		__builtin_prefetch(object + i);
#pragma GCC unroll 64
	for (i = 0; i < LCP_PAGE_LINES; i++)
		zeros |= (u64)(get_field(metadata, i) == LCP_LINE_ZERO) << i;
	exceptions = lcp_get_le(metadata + E_BITS, 8);
	zeros &= ~exceptions;
	rest = ~(zeros | exceptions);

	lcp_take_each_bit(i, exceptions) {
		if (read_line(coder, geo, object, i, page + i * LCP_LINE_SIZE))
			return -EINVAL;
	}
	lcp_take_each_bit(i, zeros)
		lcp_fill_line(page + i * LCP_LINE_SIZE, 0);
	lcp_take_each_bit(i, rest) {
		if (read_line(coder, geo, object, i, page + i * LCP_LINE_SIZE))
			return -EINVAL;
	}
	return 0;
}

static int slots_read(const struct lcp_coder *coder,
		      const struct lcp_desc *desc, const u8 *object,
		      unsigned int first, unsigned int count, u8 *lines)
{
	struct geometry geo;
	unsigned int i;

	if (get_geometry(desc, &geo))
		return -EINVAL;
	if (count == LCP_PAGE_LINES)
		return read_page(coder, &geo, object, lines);
	for (i = first; i < first + count; i++, lines += LCP_LINE_SIZE) {
		if (read_line(coder, &geo, object, i, lines))
			return -EINVAL;
	}
	return 0;
}

static void write_slot(const struct lcp_coder *coder,
		       const struct geometry *geo, u8 *object,
		       unsigned int index, enum lcp_line_kind kind,
		       const u8 *line)
{
	u8 code[LCP_FPC_BUFFER] = { 0 };
	u8 *metadata = object + geo->metadata;

	if (get_bit(metadata + E_BITS, index)) {
		unsigned int exception = get_field(metadata, index);

		memset(object + exception_offset(geo, exception), 0,
		       LCP_LINE_SIZE);
		put_bit(metadata + V_BITS, exception, false);
		put_bit(metadata + E_BITS, index, false);
	}
	encode_line(coder, kind, line, code);
	memcpy(object + index * geo->slot_size, code, geo->slot_size);
	put_field(metadata, index, kind);
}

static int take_exception(const struct geometry *geo, u8 *object,
			  unsigned int index, const u8 *line)
{
	u8 *metadata = object + geo->metadata;
	u64 free = ~lcp_get_le(metadata + V_BITS, 8) &
		   ((1ULL << geo->nr_exceptions) - 1);
	unsigned int exception;

	if (!free)
		return -ENOSPC;
	exception = __builtin_ctzll(free);
	memset(object + index * geo->slot_size, 0, geo->slot_size);
	put_exception(geo, object, exception, line);
	put_bit(metadata + V_BITS, exception, true);
	put_bit(metadata + E_BITS, index, true);
	put_field(metadata, index, exception);
	return LCP_WRITE_SLOT_TO_EXCEPTION;
}

static int slots_write(const struct lcp_coder *coder,
		       const struct lcp_desc *desc, u8 *object,
		       unsigned int index, const u8 *line)
{
	struct measure new = measure_line(coder, line);
	struct geometry geo;
	unsigned int offset;
	int old;

	if (get_geometry(desc, &geo))
		return -EINVAL;
	old = find_line(&geo, object, index, &offset);
	if (old < 0)
		return old;

	if (new.size <= geo.slot_size) {
		write_slot(coder, &geo, object, index, new.kind, line);
		return old == LCP_LINE_EXCEPTION ? LCP_WRITE_EXCEPTION_TO_SLOT :
						   LCP_WRITE_SLOT_TO_SLOT;
	}
	if (old != LCP_LINE_EXCEPTION)
		return take_exception(&geo, object, index, line);
	memcpy(object + offset, line, LCP_LINE_SIZE);
	return LCP_WRITE_EXCEPTION_TO_EXCEPTION;
}

static int slots_locate(const struct lcp_desc *desc, const u8 *object,
			unsigned int index, struct lcp_line_place *place)
{
	struct geometry geo;
	unsigned int offset;
	int kind;

	if (get_geometry(desc, &geo))
		return -EINVAL;
	kind = find_line(&geo, object, index, &offset);
	if (kind < 0)
		return kind;

	place->offset = offset;
	place->metadata_offset = geo.metadata;
	place->metadata_size = LCP_SLOTS_METADATA_SIZE;
	if (kind == LCP_LINE_EXCEPTION) {
		place->home = LCP_HOME_EXCEPTION;
		place->size = LCP_LINE_SIZE;
	} else if (kind != LCP_LINE_ZERO) {
		place->home = LCP_HOME_SLOT;
		place->size = geo.slot_size;
	}
	return 0;
}

static int slots_census(const struct lcp_desc *desc, const u8 *object,
			u8 *lines)
{
	unsigned int offset, i;
	struct geometry geo;

	if (get_geometry(desc, &geo))
		return -EINVAL;
	for (i = 0; i < LCP_PAGE_LINES; i++) {
		int kind = find_line(&geo, object, i, &offset);

		if (kind < 0)
			return kind;
		lines[kind]++;
	}
	return 0;
}

const struct lcp_layout lcp_slots_layout = {
	.read = slots_read,
	.write = slots_write,
	.locate = slots_locate,
	.census = slots_census,
};
