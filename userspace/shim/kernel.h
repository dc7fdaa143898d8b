/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The kernel's vocabulary, for the driver's store and disk tier when they run in
 * liblcp. There is one CPU and nothing runs beside the caller, so atomics are plain
 * variables, and RCU and locks do nothing. With LCP_CHECK_LOCKS, as in the tests,
 * breaking a lock rule aborts. machine.h has the clock, work and the disk.
 */
#ifndef LCP_SHIM_KERNEL_H
#define LCP_SHIM_KERNEL_H

#include <assert.h>
#include <limits.h>
#include <stdlib.h>
#include <xxhash.h>

#include "machine.h"

#define __init
#define __percpu
#define __rcu
#define __acquires(lock)
#define __releases(lock)
#define __packed			__attribute((packed))
#define ____cacheline_aligned_in_smp
#define SMP_CACHE_BYTES			64
#define NUMA_NO_NODE			(-1)
#define U16_MAX				UINT16_MAX
#define U32_MAX				UINT32_MAX
#define U64_MAX				UINT64_MAX
#define S64_MAX				INT64_MAX

#define PAGE_SHIFT			12
#define PAGE_SIZE			(1UL << PAGE_SHIFT)
#define PAGE_ALIGN(bytes)		(DIV_ROUND_UP(bytes, PAGE_SIZE) * PAGE_SIZE)
#define ZERO_PAGE(address)		lcp_zero_page
#define page_address(page)		((void *)(page))

extern const u8 lcp_zero_page[PAGE_SIZE];

/* Arithmetic and bits */

#define min(a, b)	({ __auto_type _less = (a); __auto_type _or = (b); \
			   _less < _or ? _less : _or; })
#define max(a, b)	({ __auto_type _more = (a); __auto_type _else = (b); \
			   _more > _else ? _more : _else; })
#define swap(a, b)	({ __auto_type _was = (a); (a) = (b); (b) = _was; })
#define xchg(at, value)	({ __auto_type _old = *(at); *(at) = (value); _old; })
#define min_t(type, a, b)		min((type)(a), (type)(b))
#define max_t(type, a, b)		max((type)(a), (type)(b))
#define clamp_t(type, x, low, high)	min_t(type, max_t(type, x, low), high)
#define abs(x)				llabs(x)
#define fls(x)				((int)lcp_bit_length(x))
#define DIV_ROUND_CLOSEST(n, d)		(((n) + (d) / 2) / (d))
#define struct_size(p, array, count)	(sizeof(*(p)) + (count) * sizeof(*(p)->array))

#define BIT(n)				(1UL << (n))
#define BIT_ULL				BIT
#define GENMASK(high, low)		(~0UL >> (63 - (high)) & ~0UL << (low))
#define GENMASK_ULL			GENMASK
#define FIELD_GET(mask, word)		(((word) & (mask)) >> __builtin_ctzl(mask))
#define FIELD_PREP(mask, value)		((unsigned long)(value) << __builtin_ctzl(mask) & (mask))
#define BITS_TO_LONGS(bits)		DIV_ROUND_UP(bits, 64)
#define __set_bit(n, map)		((map)[(n) / 64] |= BIT((n) % 64))
#define __clear_bit(n, map)		((map)[(n) / 64] &= ~BIT((n) % 64))
#define find_first_zero_bit(map, size)	find_next_zero_bit(map, size, 0)

static inline u64 find_next_zero_bit(const unsigned long *map, u64 size, u64 n)
{
	while (n < size && map[n / 64] & BIT(n % 64))
		n += ~map[n / 64] ? 1 : 64 - n % 64;
	return min(n, size);
}

static inline bool memchr_inv(const u8 *bytes, u8 value, size_t size)
{
	return *bytes != value || memcmp(bytes, bytes + 1, size - 1) != 0;
}

#define sort(array, count, size, compare, swap) qsort(array, count, size, compare)
#define xxh64				XXH64
/* So that a run can be repeated */
#define get_random_u64()		0

/* Memory. Any allocation may fail, if the machine says so. */

typedef unsigned int gfp_t;

enum {
	GFP_NOWAIT = 0, GFP_NOIO = 1, GFP_KERNEL = 1, __GFP_HIGH = 2, GFP_ATOMIC = 2,
	__GFP_NOMEMALLOC = 4,
	__GFP_ZERO = 0, __GFP_NOWARN = 0, __GFP_NORETRY = 0, __GFP_MOVABLE = 0,
	__GFP_RETRY_MAYFAIL = 0,
};

#define gfpflags_allow_blocking(gfp)	((gfp) & GFP_NOIO)
#define totalram_pages()		(ULONG_MAX / 2)
#define si_mem_available()		(lcp_machine->is_short ? 0 : ULONG_MAX)
#define lcp_movable_bytes()		(lcp_machine->movable_bytes ?: 1ULL << 60)
#define memalloc_noreclaim_save()	0
#define memalloc_noreclaim_restore(flags) ((void)(flags))
#define IS_ERR_VALUE(value)		false

void *kcalloc(size_t count, size_t size, gfp_t gfp);

#define kvcalloc			kcalloc
#define kzalloc(size, gfp)		kcalloc(1, size, gfp)
#define kmalloc				kzalloc
#define __vmalloc			kzalloc
#define kfree				free
#define kvfree				free
#define vfree				free
#define kfree_rcu(object, head)		free(object)
#define kfree_sensitive			free
#define kvfree_sensitive(memory, size)	free(memory)
#define memzero_explicit		explicit_bzero

/* A cache is just its objects' size. */
#define KMEM_CACHE(type, flags)		((struct kmem_cache *)sizeof(struct type))
#define kmem_cache_alloc(cache, gfp)	kmalloc((size_t)(cache), gfp)
#define kmem_cache_free(cache, object)	free(object)
#define kmem_cache_destroy(cache)	((void)0)

/* zsmalloc.c has the newest of the interfaces that store/pool.c knows. */
#define LCP_HAVE_ZS_OBJ_READ
#define LCP_HAVE_ZS_READ_LENGTH

#include "zsmalloc.h"

/* One CPU */

#define num_present_cpus()		1
#define num_possible_cpus()		1
#define for_each_possible_cpu(cpu)	for ((cpu) = 0; (cpu) < 1; (cpu)++)
#define get_cpu()			0
#define put_cpu()			((void)0)
#define cpu_relax			abort	/* nobody could end the wait */
#define alloc_percpu(type)		kzalloc(sizeof(type), GFP_KERNEL)
#define __alloc_percpu(size, align)	kzalloc(size, GFP_KERNEL)
#define free_percpu			free
#define per_cpu_ptr(pointer, cpu)	(pointer)
#define this_cpu_ptr(pointer)		(pointer)
#define this_cpu_add(variable, n)	((variable) += (n))
#define __this_cpu_add			this_cpu_add
#define this_cpu_add_return		this_cpu_add
#define this_cpu_xchg(variable, n)	xchg(&(variable), n)

typedef int atomic_t;
typedef s64 atomic64_t;

#define ATOMIC_INIT(n)			(n)
#define ATOMIC64_INIT			ATOMIC_INIT
#define atomic_read(at)			(*(at))
#define atomic_read_acquire		atomic_read
#define atomic_set(at, n)		(*(at) = (n))
#define atomic_xchg			xchg
#define atomic_add_return(n, at)	(*(at) += (n))
#define atomic_add			atomic_add_return
#define atomic_add_unless		atomic64_add_unless
#define atomic_inc(at)			(++*(at))
#define atomic_dec(at)			(--*(at))
#define atomic_dec_return		atomic_dec
#define atomic_dec_and_test(at)		(!atomic_dec(at))
#define atomic64_read			atomic_read
#define atomic64_read_acquire		atomic_read
#define atomic64_set			atomic_set
#define atomic64_inc_return		atomic_inc
#define atomic64_add			atomic_add_return
#define atomic64_add_return		atomic_add_return
#define atomic64_add_unless(at, n, not)	({ bool _may = *(at) != (not); *(at) += _may * (n); _may; })
#define atomic64_try_cmpxchg(at, old, n) (*(at) = (n), true)
#define atomic_long_read		atomic_read

struct kref {
	int count;
};

#define kref_init(ref)			((ref)->count = 1)
#define kref_get(ref)			((ref)->count++)
#define kref_put(ref, release)		(--(ref)->count ? (void)0 : release(ref))

/* Locks */

#define lockdep_assert(rule)		lcp_check(rule)
#define lockdep_assert_held(lock)	lcp_check(*(lock))
#define lock_is_held(map)		true
#define lockdep_assert_preemption_disabled() lcp_check(lcp_machine->locks || lcp_machine->atomic)
#define might_sleep()			lcp_check(!lcp_machine->locks && !lcp_machine->atomic)
#define might_sleep_if(does)		((does) ? might_sleep() : (void)0)
#define cond_resched()			(might_sleep(), lcp_machine_let_in())
#define WARN_ON_ONCE(fault)		({ bool _fault = (fault); lcp_check(!_fault); _fault; })
#define spin_acquire(...)		((void)0)
#define spin_release(...)		((void)0)

#define preempt_disable()		lcp_check(++lcp_machine->atomic)
#define preempt_enable()		lcp_check(lcp_machine->atomic--)
#define rcu_read_lock			preempt_disable
#define rcu_read_unlock			preempt_enable
#define synchronize_rcu_expedited	might_sleep
#define rcu_dereference(pointer)	(pointer)
#define rcu_access_pointer(pointer)	(pointer)
#define rcu_dereference_protected(pointer, rule) (pointer)
#define rcu_assign_pointer(pointer, to)	((pointer) = (to))
#define RCU_INIT_POINTER		rcu_assign_pointer

struct rcu_head {};

struct mutex {
	unsigned int holders;
};

#define mutex_init(lock)		((lock)->holders = 0)
#define mutex_lock(lock)		(might_sleep(), lcp_check(!(lock)->holders++))
#define mutex_unlock(lock)		lcp_check((lock)->holders--)

/* True while it is held */
typedef unsigned long spinlock_t;

#define spin_lock_init(lock)		(*(lock) = 0)
#define spin_lock(lock)			lcp_check(bit_spin_trylock(0, lock))
#define spin_unlock(lock)		lcp_check((bit_spin_unlock(0, lock), true))
#define spin_lock_irq			spin_lock
#define spin_unlock_irq			spin_unlock
#define spin_lock_irqsave(lock, flags)	((flags) = 0, spin_lock(lock))
#define spin_unlock_irqrestore(lock, flags) ((void)(flags), spin_unlock(lock))

static inline bool bit_spin_trylock(int bit, unsigned long *word)
{
	if (*word & BIT(bit))
		return false;
	*word |= BIT(bit);
	lcp_check(++lcp_machine->locks);
	return true;
}

static inline void bit_spin_lock(int bit, unsigned long *word)
{
	lcp_machine_let_in();
	lcp_check(!(*word & BIT(bit)));
	bit_spin_trylock(bit, word);
}

static inline void bit_spin_unlock(int bit, unsigned long *word)
{
	lcp_check(*word & BIT(bit) && lcp_machine->locks--);
	*word &= ~BIT(bit);
}

#include "xarray.h"

/* Waiting, which is running the work that is waited for */

typedef int wait_queue_head_t;

#define init_waitqueue_head(queue)	((void)0)
#define wake_up_all(queue)		((void)0)
#define wait_event(queue, done)		lcp_machine_wait_for(done)
#define io_wait_event			wait_event
#define wait_event_timeout(queue, done, timeout) lcp_machine_wait_at_most(done, timeout)
#define wait_event_killable_timeout	wait_event_timeout
#define schedule_timeout_uninterruptible(timeout) lcp_machine_yield()

struct completion {
	int count;
};

#define init_completion(done)		((done)->count = 0)
#define complete(done)			((done)->count++)
#define wait_for_completion_killable_timeout(done, timeout) \
	({ lcp_machine_wait_for((done)->count); (done)->count--; })

/* A program always has the vector registers, so a coder keeps the path that it was given. */

#define lcp_vectors_begin(coder)	lcp_machine_encodes()
#define lcp_vectors_begin_load(coder)	((void)0)
#define lcp_vectors_end(coder)		((void)0)

/* Nothing is captured. */

#define lcp_capture(store, span, type)		((void)(span))
#define lcp_capture_contents(store, span, held)	((void)(span))
#define lcp_capture_needs_contents(store, page)	false

/* No signal comes, no task is frozen, and only the last warning's cause is kept. */

#define fatal_signal_pending(task)	false
#define freezing(task)			false
#define lcp_task_is_in_reclaim()	(lcp_machine->has_only_reserves)
#define lcp_task_is_in_fs()		false
#define lcp_task_is_suspending()	true
#define current_is_kswapd()		false
#define restart_syscall()		(-EINTR)
#define pr_err(format, ...)		((void)0)
#define pr_warn_ratelimited		pr_err
#define pr_warn(format, name, cause)	(lcp_machine->warning = (cause))

struct ratelimit_state {};

#define ratelimit_state_init(...)	((void)0)
#define ratelimit_set_flags(...)	((void)0)
#define __ratelimit(state)		true

enum { NOTIFY_DONE, NOTIFY_OK };
enum { PM_SUSPEND_PREPARE, PM_HIBERNATION_PREPARE, PM_RESTORE_PREPARE, PM_POST_SUSPEND };

struct notifier_block {
	int (*notifier_call)(struct notifier_block *notifier, unsigned long event, void *data);
	struct list_head link;
};

/* Only in tests does the machine sleep, or memory run short. They make these calls themselves. */

#define register_pm_notifier(at)	(lcp_machine->pm_notifier = (at))
#define unregister_pm_notifier(at)	(lcp_machine->pm_notifier = NULL)

#define SHRINK_STOP			(~0UL)

struct shrink_control;

struct shrinker {
	unsigned long (*count_objects)(struct shrinker *shrinker, struct shrink_control *control);
	unsigned long (*scan_objects)(struct shrinker *shrinker, struct shrink_control *control);
	int seeks, batch;
	void *data;
};

#define lcp_shrinker_alloc(name)	kzalloc(sizeof(struct shrinker), GFP_KERNEL)
#define lcp_shrinker_data(at)		(&(at)->data)
#define lcp_shrinker_register(at, name)	(lcp_machine->shrinker = (at), 0)
#define lcp_shrinker_free(at)		(lcp_machine->shrinker = NULL, free(at))
#define register_oom_notifier(at)	list_add_tail(&(at)->link, &lcp_machine->oom_notifiers)
#define unregister_oom_notifier(at)	((at)->link.next ? list_del(&(at)->link) : (void)0)

#endif /* LCP_SHIM_KERNEL_H */
