/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LCP_CONTROL_PARSE_H
#define LCP_CONTROL_PARSE_H

#include <linux/types.h>

/* Each returns -EINVAL for any text that is not wholly valid. */
int lcp_parse_size(const char *text, u64 *bytes);
int lcp_parse_number(const char *text, u64 max, u64 *number);
/* In any case, and with any white space around it */
bool lcp_parse_is(const char *text, const char *word);
/* Returns the index for which @name gives @text. */
int lcp_parse_choice(const char *text, const char *(*name)(unsigned int));
/* A format's name, or one of zram's algorithms */
int lcp_parse_format(const char *text);
/*
 * Gives take() each word, split at its "=". @value is NULL if there is none.
 * Words may be quoted, as on the kernel's command line.
 */
int lcp_parse_words(const char *text,
		    int (*take)(void *context, const char *key, char *value),
		    void *context);

#endif /* LCP_CONTROL_PARSE_H */
