/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The kernel's lists, which are the circular queues of insque(3).
 */
#ifndef LCP_SHIM_LIST_H
#define LCP_SHIM_LIST_H

#include <search.h>
#include <stddef.h>

struct list_head {
	struct list_head *next, *prev;
};

#define container_of(inner, type, member) ((type *)((char *)(inner) - offsetof(type, member)))
#define list_entry			container_of
#define list_first_entry(head, type, member) list_entry((head)->next, type, member)
#define INIT_LIST_HEAD(head)		(*(head) = (struct list_head){ head, head })
#define list_empty(head)		((head)->next == (head))
#define list_add_tail(link, head)	insque(link, (head)->prev)
#define list_del			remque

#define list_for_each_entry_safe(at, after, head, member)				\
	for (struct list_head *_link = (head)->next;					\
	     _link != (head) && ((at) = list_entry(_link, __typeof__(*(at)), member),	\
				 (after) = (void *)_link->next, true);			\
	     _link = (void *)(after))

#endif /* LCP_SHIM_LIST_H */
