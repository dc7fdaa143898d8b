/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Between lcp_trace_read() and the reader of each kind of trace file.
 */
#ifndef LCP_TRACE_READER_H
#define LCP_TRACE_READER_H

#include "input.h"

/* A batch and the model's hot state fit a second-level cache together. */
#define TRACE_BATCH	1024
/* How much of a file, if it is that long, is available to recognise() */
#define PROBE_BYTES	4096

struct trace_reader {
	const char *name;	/* NULL if it has dialects, which have names */
	size_t state_size;
	/* The reader without a name takes whatever no other recognises. */
	bool (*recognise)(const struct input *input);
	/* Fills in the trace's info, and may add events. */
	int (*open)(struct lcp_trace *trace, struct lcp_error *error);
	/* Adds events. Returns 1 if there may be more, 0, or an error. */
	int (*read)(struct lcp_trace *trace, struct lcp_error *error);
	void (*close)(struct lcp_trace *trace);
};

struct lcp_trace {
	const struct trace_reader *reader;
	void *state;
	struct input *input;
	char *name;
	const char *asked_type;	/* NULL if it was left to be recognised */
	const char *type;	/* the name of its reader or dialect */
	struct lcp_trace_info info;
	u64 events_read;	/* goes on counting after a rewind */
	u64 clock;		/* at the end, the length of the whole trace */
	bool ended;
	struct lcp_error failure;
	bool truncated;
	char cut[128];		/* where, if it is truncated */
	char doubt[256];	/* what else the text could mean, if anything */
	char warning[1024];	/* those two, after the name */
	u64 last_clock;		/* of the last event given out */
	unsigned int count;
	struct lcp_event events[TRACE_BATCH];
};

extern const struct trace_reader lcp_native_reader;
extern const struct trace_reader lcp_champsim_reader;
extern const struct trace_reader lcp_text_reader;

/* As lcp_trace_open(), but a @type other than NULL is taken on trust. */
struct lcp_trace *lcp_trace_open_as(const char *path, const char *type,
				    struct lcp_error *error);

bool lcp_trace_can_rewind(const struct lcp_trace *trace);
/*
 * Starts again from the first event, with the clock at 0. Any warning stays.
 * Returns -ESPIPE, and changes nothing, if the input cannot seek. After any
 * other error, reading gives that error.
 */
int lcp_trace_rewind(struct lcp_trace *trace, struct lcp_error *error);

/* What lcp_trace_type() gives, for the help of --format */
#define LCP_TRACE_TYPES_HELP						\
"                       lcp, champsim, pin, nvmain, lackey, dramsys,\n"	\
"                       ramulator2, ramulator-dram, dramsim3, din,\n"	\
"                       ramulator-cpu, decimal\n"
/* Any text trace, but with decimal addresses where they are usually not */
#define DECIMAL_TYPE	"decimal"

/* NULL past the last */
const char *lcp_trace_type(unsigned int index);
/* Takes any letter case, and gives NULL for "auto". False if there is none. */
bool lcp_trace_type_named(const char *name, const char **type);
const char *lcp_dialect_name(unsigned int index);

static inline void trace_add(struct lcp_trace *trace, u32 type, u64 address,
			     u32 size, const u8 *data)
{
	trace->events[trace->count++] = (struct lcp_event){
		.address = address,
		.clock = trace->clock,
		.data = data,
		.size = size,
		.type = type,
	};
}

/* Notes that the file stops short, in the @unit numbered @place. Returns 0. */
int lcp_trace_cut_short(struct lcp_trace *trace, const char *unit, u64 place);
/* Notes that trace->type was a guess, unless @doubt is NULL. */
void lcp_trace_doubt(struct lcp_trace *trace, const char *doubt);

#endif /* LCP_TRACE_READER_H */
