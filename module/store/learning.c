// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Decides when a dictionary is learned, from which pages, and whether it is kept.
 *
 * A lesson takes a list of one owner's pages, and decodes them from the store as it
 * needs them. It learns from most, and tries the result on the rest, beside the
 * dictionary that is current. The new one is kept only if what it saves on those
 * promises to pay for its RAM. So memory that has not changed, that does not compress,
 * or of which there is little, gets none.
 *
 * For new pages, the list comes from the notes. One page in eight has a note of its
 * number and owner made when it is stored, in a small table that all owners share, and
 * where it takes the place of an older note. So an owner costs nothing until it has a
 * dictionary. A lesson is due when enough of an owner's notes are new: early at first,
 * then less and less often, and then at a steady rate. All lessons together are held
 * to a share of the time that stores take.
 *
 * Such a dictionary comes from earlier pages than those that it encodes. Recompression
 * can do better. Before it starts on pages that are mostly new to it, it has the table
 * surveyed, and each owner gets a lesson on all its pages that are not yet cold.
 *
 * Lessons run on the dictionaries' worker, and no request waits for one. The notes are
 * only hints, so they have no lock: a page's owner is checked whenever it is read.
 */
#include "dictionaries.h"
#include "entry.h"
#include "learning.h"
#include "vectors.h"

#define NOTE_OWNER		GENMASK_ULL(63, 32)
#define NOTE_PAGE		GENMASK_ULL(31, 1)
#define NOTE_STUDIED		BIT(0)
#define MOST_NOTED_PAGES	(1ULL << 31)

#define PAGES_PER_NOTE		8
#define NR_NOTES		2048
/* So often, a store looks whether its owner is due a lesson. */
#define NOTES_PER_LOOK		16

/* That takes GROWTH times as many new notes as studied ones, within these bounds. */
#define LEAST_NOTES		64
#define ENOUGH_NOTES		1024
#define GROWTH			3

/* A sample takes about three times as long as a store. Credit is for a quick start. */
#define NOTES_PER_SAMPLE	5
#define CREDIT_SAMPLES		1024
/* What a lesson takes beside its samples */
#define OVERHEAD_SAMPLES	32

#define SURVEY_NOTES		8192
/* A survey reads much of the table, so one in so many pages must be new since the last. */
#define PAGES_PER_NEWCOMER	32

/* The bytes of text for each page that a dictionary is expected to encode */
#define TEXT_PER_PAGE		8
#define MOST_HOT_SAMPLES	192
#define MOST_COLD_SAMPLES	1024
/* One page in so many is kept from the learning, for the trial. */
#define PAGES_PER_TRIAL		6

struct lcp_learner {
	struct lcp_store *store;
	struct work_struct lesson, survey;
	u32 pupil;		/* the owner that is due a lesson */
	u64 paid_until;		/* as @noted will be when past lessons are paid for */
	u64 surveyed_at;	/* as @noted was */
	s64 surveyed_pages;	/* less those that recompression has since tried */
	u64 retry_at;		/* in jiffies, if the last survey lacked memory */
	size_t borrowed;
	u32 nr_notes;		/* zero if only cold pages can use a dictionary */
	atomic64_t noted ____cacheline_aligned_in_smp;
	u64 notes[] ____cacheline_aligned_in_smp;
};

struct lesson {
	struct lcp_samples samples;
	struct lcp_learner *learner;
	u64 *notes;		/* of one owner: the samples, and then the pages for the trial */
	unsigned int count;
	u64 expected_pages;	/* that the dictionary would encode */
	bool cold;
	u64 since_ns;
};

/* Notes */

static u64 make_note(u32 owner, u64 page)
{
	return FIELD_PREP(NOTE_OWNER, owner) | FIELD_PREP(NOTE_PAGE, page);
}

static u32 owner_in(u64 note)
{
	return FIELD_GET(NOTE_OWNER, note);
}

/* One of @count, scattered so as not to fall in step with a pattern in the memory */
static u32 pick(u64 seed, u32 count)
{
	return (seed * LCP_HASH_FACTOR >> 32) * count >> 32;
}

static bool lesson_is_due(struct lcp_learner *learner, u32 owner)
{
	unsigned int place, studied = 0, all = 0;

	for (place = 0; place < NR_NOTES; place++) {
		u64 note = READ_ONCE(learner->notes[place]);

		if (owner_in(note) == owner) {
			all++;
			studied += note & NOTE_STUDIED;
		}
	}
	return all - studied >= clamp_t(u32, GROWTH * studied, LEAST_NOTES, ENOUGH_NOTES);
}

void lcp_learning_note(struct lcp_store *store, u64 page, u32 owner)
{
	struct lcp_learner *learner = store->learner;
	u64 group = page / PAGES_PER_NOTE, noted, *note;

	if (!learner || page % PAGES_PER_NOTE != pick(group, PAGES_PER_NOTE))
		return;
	noted = owner == LCP_NO_OWNER ? 0 : atomic64_inc_return(&learner->noted);
	if (!learner->nr_notes || page >= MOST_NOTED_PAGES)
		return;
	note = &learner->notes[group % NR_NOTES];
	if (owner == LCP_NO_OWNER) {
		if (FIELD_GET(NOTE_PAGE, READ_ONCE(*note)) == page)
			WRITE_ONCE(*note, 0);
		return;
	}
	WRITE_ONCE(*note, make_note(owner, page));
	if (noted % NOTES_PER_LOOK ||
	    noted + CREDIT_SAMPLES * NOTES_PER_SAMPLE < READ_ONCE(learner->paid_until) ||
	    !lesson_is_due(learner, owner))
		return;
	WRITE_ONCE(learner->pupil, owner);
	queue_work(store->dicts->workqueue, &learner->lesson);
}

/* A lesson */

/* Counts the time so far, but not what other tasks take of it. */
static void rest(struct lesson *lesson)
{
	lcp_stat_add(lesson->learner->store->stats, LCP_STAT_LEARNING_NS,
		     ktime_get_ns() - lesson->since_ns);
	cond_resched();
	lesson->since_ns = ktime_get_ns();
}

/* This is no use of the page: its age stands, and no capture sees it. */
static bool read_page(struct lcp_samples *samples, unsigned int number, u8 *page)
{
	struct lesson *lesson = container_of(samples, struct lesson, samples);
	struct lcp_span span = lcp_whole_page(FIELD_GET(NOTE_PAGE, lesson->notes[number]), page);
	struct lcp_store *store = lesson->learner->store;
	struct lcp_buffer *buffer;
	struct lcp_entry entry;
	struct lcp_cell *cell;
	bool found;

	rest(lesson);
	cell = &store->cells[span.page];
	lcp_cell_lock(cell);
	lcp_cell_get(cell, &entry);
	found = lcp_entry_owner(store, &entry) == owner_in(lesson->notes[number]);
	if (found) {
		buffer = lcp_buffer_get(&store->buffers);
		found = !lcp_entry_decode(store, &entry, buffer, &span);
		lcp_buffer_put(buffer);
	}
	lcp_cell_unlock(cell);
	return found;
}

/* Thins the list evenly, and moves the pages for the trial to its end. */
static void choose_samples(struct lesson *lesson)
{
	u32 count = min_t(u32, lesson->count, lesson->cold ? MOST_COLD_SAMPLES : MOST_HOT_SAMPLES);
	u64 *notes = lesson->notes;
	u32 i;

	for (i = 0; i < count; i++)
		notes[i] = notes[i * lesson->count / count];
	lesson->count = count;
	lesson->samples.count = count;
	for (i = count / PAGES_PER_TRIAL; i--;) {
		lesson->samples.count--;
		swap(notes[i * PAGES_PER_TRIAL], notes[lesson->samples.count]);
	}
}

/* Zero if mem_limit has room for none */
static u32 choose_text_size(struct lesson *lesson)
{
	u32 size = LCP_MOST_TEXT;

	while (size > LCP_LEAST_TEXT && size > lesson->expected_pages * TEXT_PER_PAGE)
		size /= 2;
	while (size >= LCP_LEAST_TEXT &&
	       !lcp_dicts_have_room(lesson->learner->store->dicts, size, lesson->cold))
		size /= 2;
	return size >= LCP_LEAST_TEXT ? size : 0;
}

/* @dict may be NULL. */
static int encoded_size(struct lcp_store *store, struct lcp_dict *dict, const u8 *page)
{
	struct lcp_buffer *buffer = lcp_buffer_get(&store->buffers);
	struct lcp_coder coder = buffer->coder;
	struct lcp_desc desc;

	coder.format = LCP_FORMAT_LCPZ_DENSE;
	if (dict) {
		coder.dictionary = dict->contents;
		coder.index = lcp_dict_index(dict);
	}
	lcp_vectors_begin(&coder);
	lcp_page_encode(&coder, page, &desc, buffer->object);
	lcp_vectors_end(&coder);
	lcp_buffer_put(buffer);
	return desc.size;
}

/* The trial. @page is room for one. */
static bool would_pay(struct lesson *lesson, struct lcp_dict *dict, u8 *page)
{
	struct lcp_store *store = lesson->learner->store;
	struct lcp_dict *rival = lcp_dicts_ready(store->dicts, dict->owner, dict->cold);
	s64 saved = 0, cost = lcp_dict_bytes(dict->text_size);
	unsigned int i;

	for (i = lesson->samples.count; i < lesson->count; i++) {
		if (read_page(&lesson->samples, i, page))
			saved += encoded_size(store, rival, page) - encoded_size(store, dict, page);
	}
	return saved * (s64)lesson->expected_pages > cost * (lesson->count - lesson->samples.count);
}

/* Takes the dictionary over, unless it fails. */
static int learn(struct lesson *lesson, struct lcp_dict *dict)
{
	struct lcp_store *store = lesson->learner->store;
	size_t size = max_t(size_t, lcp_learning_bytes(dict->text_size), LCP_PAGE_SIZE);
	void *scratch = lcp_dicts_alloc(size);
	bool pays;

	if (!scratch)
		return -ENOMEM;
	WRITE_ONCE(lesson->learner->borrowed,
		   PAGE_ALIGN(size) + lcp_dict_ready_bytes(dict->text_size, dict->cold));
	lcp_learn(dict->contents, lcp_dict_index(dict), dict->text_size, dict->cold,
		  &lesson->samples, scratch);
	lcp_stat_inc(store->stats, LCP_STAT_LEARNINGS);
	pays = would_pay(lesson, dict, scratch);
	kvfree_sensitive(scratch, size);
	WRITE_ONCE(lesson->learner->borrowed, 0);

	/* The pool has grown meanwhile. */
	if (pays && lcp_dicts_have_room(store->dicts, dict->text_size, dict->cold))
		return lcp_dicts_adopt(store->dicts, dict);
	lcp_dict_destroy(dict);
	return 0;
}

/* Gives -ENOMEM if it is worth trying again. */
static int give_lesson(struct lesson *lesson)
{
	u32 text_size = choose_text_size(lesson);
	struct lcp_dict *dict;
	int err;

	lesson->samples.read = read_page;
	if (!text_size || lesson->count < LEAST_NOTES / 2)
		return 0;
	lesson->since_ns = ktime_get_ns();
	choose_samples(lesson);
	dict = lcp_dict_create(owner_in(*lesson->notes), lesson->cold, text_size);
	err = dict ? learn(lesson, dict) : -ENOMEM;
	if (dict && err)
		lcp_dict_destroy(dict);
	rest(lesson);
	return err;
}

/* New pages */

/* Lists the owner's new notes, and returns how many it has in all. */
static u32 gather(struct lesson *lesson, u32 owner)
{
	u32 place, all = 0;

	for (place = 0; place < NR_NOTES; place++) {
		u64 *at = &lesson->learner->notes[place], note = READ_ONCE(*at);

		if (owner_in(note) != owner)
			continue;
		all++;
		if (!(note & NOTE_STUDIED))
			lesson->notes[lesson->count++] = note;
	}
	return all;
}

static void mark_studied(struct lcp_learner *learner, u32 owner)
{
	u32 place;

	for (place = 0; place < NR_NOTES; place++) {
		u64 note = READ_ONCE(learner->notes[place]);

		if (owner_in(note) == owner)
			WRITE_ONCE(learner->notes[place], note | NOTE_STUDIED);
	}
}

static void lesson_work(struct work_struct *work)
{
	struct lcp_learner *learner = container_of(work, struct lcp_learner, lesson);
	struct lesson lesson = { .learner = learner };
	u32 owner = READ_ONCE(learner->pupil);
	u64 noted = atomic64_read(&learner->noted);
	int err = -ENOMEM;

	/* Stores went on asking while the last lesson ran. */
	if (!lesson_is_due(learner, owner))
		return;
	lesson.notes = lcp_dicts_alloc(NR_NOTES * sizeof(*lesson.notes));
	if (lesson.notes) {
		lesson.expected_pages = (u64)GROWTH * PAGES_PER_NOTE * gather(&lesson, owner);
		err = give_lesson(&lesson);
	}
	vfree(lesson.notes);
	if (err)
		lcp_stat_inc(learner->store->stats, LCP_STAT_LEARNING_FAILURES);
	else
		mark_studied(learner, owner);
	WRITE_ONCE(learner->paid_until, max(learner->paid_until, noted) + NOTES_PER_SAMPLE *
		   (OVERHEAD_SAMPLES + (err ? 0 : lesson.samples.count)));
}

/* Pages that are to be recompressed */

/* Returns its owner, if it counts. Twins count as one page between them. */
static u32 survey_page(struct lcp_store *store, u64 page)
{
	struct lcp_cell *cell = &store->cells[page];
	u32 owner = LCP_NO_OWNER;
	struct lcp_entry entry;

	if (!lcp_cell_size(cell) || lcp_cell_has(cell, LCP_CELL_COLD))
		return LCP_NO_OWNER;
	lcp_cell_lock(cell);
	lcp_cell_get(cell, &entry);
	if (!entry.cold && !pick(page, lcp_cell_users(cell)))
		owner = lcp_entry_owner(store, &entry);
	lcp_cell_unlock(cell);
	return entry.desc.encoding == LCP_ENC_RAW ? LCP_NO_OWNER : owner;
}

static int compare_notes(const void *a, const void *b)
{
	u64 x = *(const u64 *)a, y = *(const u64 *)b;

	return (x > y) - (x < y);
}

/* Lists one page in @stride, by owner, and returns how many that is. */
static u32 survey(struct lcp_store *store, u32 stride, u64 *notes)
{
	u64 group, groups = min_t(u64, store->nr_pages, MOST_NOTED_PAGES) / stride;
	u32 count = 0;

	for (group = 0; group < groups && count < SURVEY_NOTES; group++) {
		u64 page = group * stride + pick(group, stride);
		u32 owner = survey_page(store, page);

		if (owner != LCP_NO_OWNER)
			notes[count++] = make_note(owner, page);
		if (!(group % 1024))
			cond_resched();
	}
	sort(notes, count, sizeof(*notes), compare_notes, NULL);
	return count;
}

static int teach_all(struct lcp_learner *learner, u64 *notes)
{
	struct lcp_store *store = learner->store;
	u32 stride = lcp_stat_read(store->stats, LCP_STAT_PAGES) / SURVEY_NOTES + 1;
	u32 count = survey(store, stride, notes), first, end;
	int err = 0;

	WRITE_ONCE(learner->surveyed_pages, (u64)count * stride);
	for (first = 0; !err && first < count && !READ_ONCE(store->stopping); first = end) {
		struct lesson lesson = { .learner = learner, .notes = notes + first, .cold = true };

		for (end = first; end < count && owner_in(notes[end]) == owner_in(notes[first]);)
			end++;
		lesson.count = end - first;
		lesson.expected_pages = (u64)lesson.count * stride;
		if (lesson.expected_pages >= LEAST_NOTES * PAGES_PER_NOTE)
			err = give_lesson(&lesson);
	}
	return err;
}

static void survey_work(struct work_struct *work)
{
	struct lcp_learner *learner = container_of(work, struct lcp_learner, survey);
	u64 *notes = lcp_dicts_alloc(SURVEY_NOTES * sizeof(*notes));
	int err;

	WRITE_ONCE(learner->surveyed_at, atomic64_read(&learner->noted));
	err = notes ? teach_all(learner, notes) : -ENOMEM;
	vfree(notes);
	if (err)
		lcp_stat_inc(learner->store->stats, LCP_STAT_LEARNING_FAILURES);
	WRITE_ONCE(learner->retry_at, err ? get_jiffies_64() + HZ : 0);
}

static bool survey_is_due(struct lcp_learner *learner)
{
	u64 retry_at = READ_ONCE(learner->retry_at), surveyed_at = READ_ONCE(learner->surveyed_at);
	s64 new_pages = (atomic64_read(&learner->noted) - surveyed_at) * PAGES_PER_NOTE;

	if (retry_at)
		return time_after_eq64(get_jiffies_64(), retry_at);
	return new_pages >= LEAST_NOTES * PAGES_PER_NOTE &&
	       new_pages >= READ_ONCE(learner->surveyed_pages) &&
	       new_pages * PAGES_PER_NEWCOMER >= lcp_stat_read(learner->store->stats, LCP_STAT_PAGES);
}

void lcp_learning_prepare(struct lcp_store *store, struct lcp_cell *cell)
{
	struct lcp_learner *learner = store->learner;
	struct lcp_entry entry;
	u32 owner;

	might_sleep();
	if (!learner)
		return;
	if (survey_is_due(learner)) {
		queue_work(store->dicts->workqueue, &learner->survey);
		flush_work(&learner->survey);
	}
	/* Callers may race, as an estimate will do. */
	WRITE_ONCE(learner->surveyed_pages, READ_ONCE(learner->surveyed_pages) - 1);

	lcp_cell_lock(cell);
	lcp_cell_get(cell, &entry);
	owner = lcp_entry_owner(store, &entry);
	lcp_cell_unlock(cell);
	lcp_dicts_wake(store->dicts, owner, true);
}

u64 lcp_learner_ram_bytes(const struct lcp_learner *learner)
{
	return PAGE_ALIGN(struct_size(learner, notes, learner->nr_notes)) +
	       READ_ONCE(learner->borrowed);
}

struct lcp_learner *lcp_learner_create(struct lcp_store *store)
{
	u32 nr_notes = store->coder.format == LCP_FORMAT_LCPZ_DENSE ? NR_NOTES : 0;
	struct lcp_learner *learner;

	learner = __vmalloc(struct_size(learner, notes, nr_notes),
			    GFP_KERNEL | __GFP_ZERO | __GFP_NOWARN);
	if (!learner)
		return NULL;
	learner->store = store;
	learner->nr_notes = nr_notes;
	INIT_WORK(&learner->lesson, lesson_work);
	INIT_WORK(&learner->survey, survey_work);
	return learner;
}

/* Nothing else may be using the store. A survey has ended by then, as it is waited for. */
void lcp_learner_destroy(struct lcp_learner *learner)
{
	if (learner)
		cancel_work_sync(&learner->lesson);
	vfree(learner);
}
