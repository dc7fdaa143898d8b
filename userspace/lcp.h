/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * liblcp: compressed pages, memory traces, and a model of a compressed memory
 * hierarchy.
 *
 * The library has no global state and never prints. A handle is for one thread
 * at a time. A call that fails returns NULL or a negative errno value, and
 * describes the cause in @error if that is not NULL.
 */
#ifndef LCP_H
#define LCP_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

struct lcp_error {
	int code;		/* a positive errno value */
	char message[508];
};

/* Pages */

#define LCP_PAGE_SIZE	4096
#define LCP_LINE_SIZE	64
/* The most that a page compresses to */
#define LCP_COMPRESS_BOUND	(LCP_PAGE_SIZE + 2)

struct lcp_compressor;

/* The formats, such as "lcp-bdi". NULL for an @index past the last. */
const char *lcp_compressor_format(unsigned int index);
struct lcp_compressor *lcp_compressor_new(const char *format,
					  struct lcp_error *error);
void lcp_compressor_free(struct lcp_compressor *compressor);

/* @compressed has room for LCP_COMPRESS_BOUND bytes. Returns how many are used. */
size_t lcp_compress_page(struct lcp_compressor *compressor, const void *page,
			 void *compressed);
/*
 * These need the format that compressed the page. Any bytes are safe to pass,
 * but there is no checksum: damage gives either -EILSEQ or a wrong page.
 */
int lcp_decompress_page(struct lcp_compressor *compressor, const void *compressed,
			size_t size, void *page, struct lcp_error *error);
/* Decodes no other line, unless the page has a whole-page encoding. */
int lcp_decompress_line(struct lcp_compressor *compressor, const void *compressed,
			size_t size, unsigned int index, void *line,
			struct lcp_error *error);

/* Traces */

enum lcp_event_type {
	LCP_EVENT_LOAD,
	LCP_EVENT_STORE,	/* @data, if any, is the bytes stored */
	LCP_EVENT_FREE,		/* whole pages, which now read as zeros */
	LCP_EVENT_CONTENTS,	/* no access: these whole lines now hold @data */
	LCP_EVENT_GAP,		/* @address events were lost here */
};

/*
 * Memory reads as zeros until a store or a contents event says otherwise. A
 * load or store may straddle lines; in a capture it stays within one page.
 */
struct lcp_event {
	uint64_t address;
	uint64_t clock;		/* capture: nanoseconds; else instructions */
	const uint8_t *data;	/* @size bytes, or NULL */
	uint32_t size;
	uint32_t type;
};

enum lcp_trace_source {
	LCP_SOURCE_CAPTURE,	/* requests to a device */
	LCP_SOURCE_PROGRAM,	/* a processor's loads and stores */
};

struct lcp_trace_info {
	enum lcp_trace_source source;
	bool has_data;
	bool has_instructions;
	/* The captured device's settings */
	char format[16];
	char size_classes[8];
	uint32_t md_cache_entries;
};

struct lcp_trace;

/* A @path of "-" is standard input. */
struct lcp_trace *lcp_trace_open(const char *path, struct lcp_error *error);
const struct lcp_trace_info *lcp_trace_info(const struct lcp_trace *trace);
/*
 * Returns the number of events in the next batch, or 0 at the end. The events
 * and their data last until the next call.
 */
int lcp_trace_read(struct lcp_trace *trace, const struct lcp_event **events,
		   struct lcp_error *error);
/*
 * After the end: says where the file was cut short, or that its text could be
 * read in another way. NULL if neither.
 */
const char *lcp_trace_warning(const struct lcp_trace *trace);
void lcp_trace_close(struct lcp_trace *trace);

/* Configuration */

/*
 * Settings are text under dotted keys, such as "llc.size" and "2M". Letter case
 * does not matter in either.
 */
struct lcp_config;

struct lcp_config *lcp_config_new(struct lcp_error *error);
struct lcp_config *lcp_config_copy(const struct lcp_config *config,
				   struct lcp_error *error);
void lcp_config_free(struct lcp_config *config);

/* These change nothing if they fail. The key "preset" applies a preset. */
int lcp_config_set(struct lcp_config *config, const char *key,
		   const char *value, struct lcp_error *error);
int lcp_config_load(struct lcp_config *config, const char *ini_path,
		    struct lcp_error *error);

#define LCP_VALUE_SIZE	32

/* Gives the value in a form that lcp_config_set() takes. */
int lcp_config_get(const struct lcp_config *config, const char *key,
		   char value[LCP_VALUE_SIZE], struct lcp_error *error);
/* Refuses settings that cannot go together, as lcp_model_new() would. */
int lcp_config_check(const struct lcp_config *config, struct lcp_error *error);
/* Turns off all compression, and keeps the geometry and the timing. */
void lcp_config_make_baseline(struct lcp_config *config);

/* Each returns NULL for an @index past the last. */
const char *lcp_key_name(unsigned int index);
const char *lcp_key_help(unsigned int index);
/* A key that takes a number has no choices. */
const char *lcp_key_choice(const char *key, unsigned int index);
const char *lcp_preset_name(unsigned int index);
const char *lcp_preset_help(unsigned int index);

/* A replacement policy of one's own, for the LLC */

struct lcp_block {
	uint64_t address;
	uint64_t rank;		/* the policy's to change; 0 at insertion */
	uint32_t size;		/* compressed, in bytes */
	uint32_t set;
	uint32_t core;
	bool dirty;		/* before the request that is being served */
};

/* Blocks last for the call. Only victim() is required. */
struct lcp_policy {
	void (*insert)(void *context, struct lcp_block *block);
	/* @demand is false for a write-back. */
	void (*hit)(void *context, struct lcp_block *block, bool demand);
	/*
	 * Returns the index of the block to evict among the @count, at least
	 * one, of a set. It is called again until there is room.
	 */
	size_t (*victim)(void *context, struct lcp_block *blocks, size_t count);
};

/*
 * Copies @policy. Every model made from @config shares @context. "llc.policy"
 * reads as "custom", which cannot be set, until it or a preset is set again.
 */
int lcp_config_set_policy(struct lcp_config *config, const struct lcp_policy *policy,
			  void *context, struct lcp_error *error);

/* A line codec of one's own */

struct lcp_line_codec {
	/*
	 * Codes the @size bytes of @line into at most @size bytes, and returns
	 * how many. A result of @size or more leaves the line uncompressed.
	 */
	size_t (*encode)(void *context, const uint8_t *line, size_t size, uint8_t *code);
	/* Returns 0, or anything else if @code is not one that encode() gives. */
	int (*decode)(void *context, const uint8_t *code, size_t code_size, uint8_t *line,
		      size_t size);
	uint32_t latency;	/* cycles to decode */
};

/*
 * Copies @codec for @key, which is "llc.codec", "onchip.codec", "link.codec" or,
 * for the slots of an LCP, "memory.codec". Every model made from @config shares
 * @context. The key reads as "custom" until it or a preset is set again.
 */
int lcp_config_set_codec(struct lcp_config *config, const char *key,
			 const struct lcp_line_codec *codec, void *context,
			 struct lcp_error *error);

/* The model */

#define LCP_MAX_CORES	16

struct lcp_model;

/*
 * @traces describes the trace of each core. Each core has an address space of
 * its own. The model keeps neither argument.
 */
struct lcp_model *lcp_model_new(const struct lcp_config *config,
				const struct lcp_trace_info *const traces[],
				unsigned int cores, struct lcp_error *error);
void lcp_model_free(struct lcp_model *model);

/*
 * The settings in force. They differ from those given where a capture supplies
 * a default, or a trace without data rules out compression.
 */
const struct lcp_config *lcp_model_config(const struct lcp_model *model);

/*
 * Runs @events on @core. How a trace is cut into batches makes no difference.
 * After a failure the model can only be freed.
 */
int lcp_model_feed(struct lcp_model *model, unsigned int core,
		   const struct lcp_event *events, size_t count,
		   struct lcp_error *error);

/*
 * Reads one trace for each core to its end, always running the core whose clock
 * is furthest behind. A trace that ends before the others is read again, unless
 * "system.restart" is off. @progress, if not NULL, is called after each batch; a
 * negative return stops the replay and is passed on.
 */
int lcp_model_replay(struct lcp_model *model, struct lcp_trace *const traces[],
		     int (*progress)(void *context), void *context,
		     struct lcp_error *error);

/* Results */

/* No key is also the dotted prefix of another, so that keys nest as JSON. */
struct lcp_metric {
	const char *key;	/* "llc.misses" */
	const char *label;	/* "LLC misses" */
	const char *unit;	/* "bytes", or "" for a count */
	bool is_integer;
	uint64_t integer;
	double real;		/* finite, and set for integers too */
};

struct lcp_point {
	double x, y;
};

struct lcp_series {
	const char *key;
	const char *label;
	const char *x_label;
	const char *y_label;
	bool is_histogram;	/* x names a bin; otherwise it is a time */
	size_t count;
	const struct lcp_point *points;
};

struct lcp_results;

/* The results so far. They outlive the model, which can go on running. */
struct lcp_results *lcp_model_results(const struct lcp_model *model,
				      struct lcp_error *error);
void lcp_results_free(struct lcp_results *results);

/* Each returns NULL for an @index past the last. */
const struct lcp_metric *lcp_results_metric(const struct lcp_results *results,
					    size_t index);
const struct lcp_series *lcp_results_series(const struct lcp_results *results,
					    size_t index);
/* Sentences that say what was left out, and why. */
const char *lcp_results_note(const struct lcp_results *results, size_t index);

/* NULL if the metric was left out. */
const struct lcp_metric *lcp_results_find(const struct lcp_results *results,
					  const char *key);

/*
 * Adds "system.weighted_speedup" to @shared: the sum over its cores of IPC
 * divided by the IPC in @alone[core], a run of that core's trace by itself.
 * Adds a note instead if the traces have no instruction counts.
 */
int lcp_results_add_speedup(struct lcp_results *shared,
			    const struct lcp_results *const alone[],
			    struct lcp_error *error);

#ifdef __cplusplus
}
#endif

#endif /* LCP_H */
