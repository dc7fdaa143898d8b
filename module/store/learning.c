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
 * and then at a steady rate. It favours the newest pages, but takes some of all ages,
 * as memory of the earlier kind tends to come back.
 *
 * On pages unlike its samples, a dictionary may do worse than none. So a few new pages
 * are checked now and then, and if it has gained them next to nothing, there is an extra
 * lesson. All of this together is held to a share of the time that stores take.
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
#define ENOUGH_NOTES		1400
#define GROWTH			5

/* So often, so many pages are checked. The dictionary must gain this much on them. */
#define NOTES_PER_CHECK		64
#define CHECKED_PAGES		8
#define GAIN_PERCENT		3

/* Each so many notes pay for a sample. The credit is for a quick start. */
#define NOTES_PER_SAMPLE	4
#define CREDIT_SAMPLES		1024
/* What a check takes, and a lesson beside its samples */
#define CHECK_SAMPLES		3
#define LESSON_SAMPLES		32

#define SURVEY_NOTES		8192
/* A survey reads much of the table, so one in so many pages must be new since the last. */
#define PAGES_PER_NEWCOMER	32
/* A cold sample takes as long as recompressing a page, so each is paid for by this many. */
#define PAGES_PER_COLD_SAMPLE	6

/* A hot dictionary is expected to encode so many times the pages that are noted. */
#define FUTURE_FACTOR		3
/* The bytes of text for each page that a dictionary is expected to encode */
#define HOT_TEXT_PER_PAGE	6
#define COLD_TEXT_PER_PAGE	16
/* More would not pay, as the next pages are only so like the last. */
#define MOST_HOT_TEXT		(64 << 10)

#define MOST_HOT_SAMPLES	384
#define MOST_EXTRA_SAMPLES	256
#define MOST_COLD_SAMPLES	768
/* One page in so many is kept from the learning, for the trial. */
#define PAGES_PER_TRIAL		10

struct lcp_learner {
	struct lcp_store *store;
	struct work_struct lesson, survey;
	u64 newest;		/* the note whose owner is due a lesson, or a check */
	u64 since_ns;		/* the worker has run without a rest */
	u64 paid_until;		/* as @noted will be when past lessons are paid for */
	u64 surveyed_at;	/* as @noted was */
	u64 surveyed_pages;	/* that it found to be warm */
	u64 surveyed_samples;	/* that its lessons took */
	u64 tried_pages;	/* by recompression, since then */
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
	unsigned int count, most_samples;
	u64 expected_pages;	/* that the dictionary would encode */
	bool cold;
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

static u64 page_in(u64 note)
{
	return FIELD_GET(NOTE_PAGE, note);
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
		if (page_in(READ_ONCE(*note)) == page)
			WRITE_ONCE(*note, 0);
		return;
	}
	WRITE_ONCE(*note, make_note(owner, page));
	if (noted % NOTES_PER_LOOK ||
	    noted + CREDIT_SAMPLES * NOTES_PER_SAMPLE < READ_ONCE(learner->paid_until) ||
	    (noted % NOTES_PER_CHECK && !lesson_is_due(learner, owner)))
		return;
	WRITE_ONCE(learner->newest, make_note(owner, page));
	queue_work(store->dicts->workqueue, &learner->lesson);
}

/* A lesson */

/* Counts the time so far, but not what other tasks take of it. */
static void rest(struct lcp_learner *learner)
{
	lcp_stat_add(learner->store->stats, LCP_STAT_LEARNING_NS, ktime_get_ns() - learner->since_ns);
	cond_resched();
	learner->since_ns = ktime_get_ns();
}

/*
 * Returns the CPU's buffer, for the caller to put; or NULL if the page is no longer its
 * owner's. Without a @page, it is decoded in the buffer. This is no use of the page: its
 * age stands, and no capture sees it.
 */
static struct lcp_buffer *decode_noted(struct lcp_store *store, u64 note, u8 *page)
{
	struct lcp_cell *cell = &store->cells[page_in(note)];
	struct lcp_buffer *buffer = NULL;
	struct lcp_entry entry;
	struct lcp_span span;

	lcp_cell_lock(cell);
	lcp_cell_get(cell, &entry);
	if (lcp_entry_owner(store, &entry) == owner_in(note)) {
		buffer = lcp_buffer_get(&store->buffers);
		span = lcp_whole_page(page_in(note), page ?: buffer->object);
		if (lcp_entry_decode(store, &entry, buffer, &span)) {
			lcp_buffer_put(buffer);
			buffer = NULL;
		}
	}
	lcp_cell_unlock(cell);
	return buffer;
}

static bool read_sample(struct lcp_samples *samples, unsigned int number, u8 *page)
{
	struct lesson *lesson = container_of(samples, struct lesson, samples);
	struct lcp_buffer *buffer;

	rest(lesson->learner);
	buffer = decode_noted(lesson->learner->store, lesson->notes[number], page);
	if (buffer)
		lcp_buffer_put(buffer);
	return buffer;
}

/* What the page would take with @dict, which may be NULL. Zero if it has gone. */
static int size_with(struct lcp_learner *learner, u64 note, struct lcp_dict *dict)
{
	struct lcp_buffer *buffer;
	struct lcp_coder coder;
	struct lcp_desc desc;

	rest(learner);
	buffer = decode_noted(learner->store, note, NULL);
	if (!buffer)
		return 0;
	coder = buffer->coder;
	coder.format = LCP_FORMAT_LCPZ_DENSE;
	if (dict) {
		coder.dictionary = dict->contents;
		coder.index = lcp_dict_index(dict);
	}
	lcp_vectors_begin(&coder);
	lcp_page_encode(&coder, buffer->object, &desc, buffer->object);
	lcp_vectors_end(&coder);
	lcp_buffer_put(buffer);
	return desc.size;
}

/*
 * Thins the list, and moves the pages for the trial to its end. A cold list is thinned
 * evenly, and a hot one ever more towards its end, by a cube.
 */
static void choose_samples(struct lesson *lesson)
{
	u64 i, count = min(lesson->count, lesson->most_samples), spare = lesson->count - count;
	u64 *notes = lesson->notes;

	for (i = 0; i < count; i++)
		notes[i] = notes[i + (lesson->cold ? spare * i / count :
				      spare * i * i * i / (count * count * count))];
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
	u64 most = lesson->expected_pages * (lesson->cold ? COLD_TEXT_PER_PAGE : HOT_TEXT_PER_PAGE);
	u32 size = lesson->cold ? LCP_MOST_TEXT : MOST_HOT_TEXT;

	while (size > LCP_LEAST_TEXT && size > most)
		size /= 2;
	while (size >= LCP_LEAST_TEXT &&
	       !lcp_dicts_have_room(lesson->learner->store->dicts, size, lesson->cold))
		size /= 2;
	return size >= LCP_LEAST_TEXT ? size : 0;
}

/* The trial */
static bool would_pay(struct lesson *lesson, struct lcp_dict *dict)
{
	struct lcp_learner *learner = lesson->learner;
	struct lcp_dict *rival = lcp_dicts_rival(learner->store->dicts, dict);
	s64 saved = 0, cost = lcp_dict_bytes(dict->text_size);
	unsigned int i;

	for (i = lesson->samples.count; i < lesson->count; i++) {
		int old = size_with(learner, lesson->notes[i], rival);
		int new = size_with(learner, lesson->notes[i], dict);

		if (old && new)
			saved += old - new;
	}
	return saved * (s64)lesson->expected_pages > cost * (lesson->count - lesson->samples.count);
}

/* Takes the dictionary over, unless it fails. */
static int learn(struct lesson *lesson, struct lcp_dict *dict)
{
	struct lcp_store *store = lesson->learner->store;
	size_t size = lcp_learning_bytes(dict->text_size);
	void *scratch = lcp_dicts_alloc(size);

	if (!scratch)
		return -ENOMEM;
	WRITE_ONCE(lesson->learner->borrowed,
		   PAGE_ALIGN(size) + lcp_dict_ready_bytes(dict->text_size, dict->cold));
	lcp_learn(dict->contents, lcp_dict_index(dict), dict->text_size, dict->cold,
		  &lesson->samples, scratch);
	lcp_stat_inc(store->stats, LCP_STAT_LEARNINGS);
	kvfree_sensitive(scratch, size);

	/* It looks for room again, as the pool has grown meanwhile. */
	if (would_pay(lesson, dict) &&
	    lcp_dicts_have_room(store->dicts, dict->text_size, dict->cold))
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

	lesson->samples.read = read_sample;
	if (!text_size || lesson->count < LEAST_NOTES / 2)
		return 0;
	choose_samples(lesson);
	dict = lcp_dict_create(owner_in(*lesson->notes), lesson->cold, text_size);
	err = dict ? learn(lesson, dict) : -ENOMEM;
	if (dict && err)
		lcp_dict_destroy(dict);
	WRITE_ONCE(lesson->learner->borrowed, 0);
	return err;
}

/* New pages */

/* Swap mostly fills its slots in order, so the notes before @newest are the next newest. */
static u64 note_before(struct lcp_learner *learner, u64 newest, u32 back)
{
	u64 note = READ_ONCE(learner->notes[(page_in(newest) / PAGES_PER_NOTE - back) % NR_NOTES]);

	return owner_in(note) == owner_in(newest) ? note : 0;
}

/* The check: whether the owner has a dictionary that does little for its newest pages */
static bool is_outgrown(struct lcp_learner *learner, u64 newest)
{
	u32 back, with = 0, alone = 0, checked = 0;

	if (!lcp_dicts_serve(learner->store->dicts, owner_in(newest)))
		return false;
	for (back = 0; back < NOTES_PER_CHECK; back += NOTES_PER_CHECK / CHECKED_PAGES) {
		u64 note = note_before(learner, newest, back);
		struct lcp_cell *cell = &learner->store->cells[page_in(note)];
		u32 size;

		if (!note || note & NOTE_STUDIED)
			continue;
		size = size_with(learner, note, NULL);
		alone += size;
		with += size ? lcp_cell_size(cell) : 0;
		checked++;
	}
	return checked >= CHECKED_PAGES / 2 && with * 100 > alone * (100 - GAIN_PERCENT);
}

/* Returns how many samples it took, or -ENOMEM. */
static int teach_owner(struct lcp_learner *learner, u64 newest, u32 most_samples)
{
	struct lesson lesson = { .learner = learner, .most_samples = most_samples };
	u32 back;
	int err;

	lesson.notes = lcp_dicts_alloc(NR_NOTES * sizeof(*lesson.notes));
	if (!lesson.notes)
		return -ENOMEM;
	for (back = 0; back < NR_NOTES; back++) {
		u64 note = note_before(learner, newest, back);

		if (note)
			lesson.notes[lesson.count++] = note;
	}
	lesson.expected_pages = lesson.count * PAGES_PER_NOTE * FUTURE_FACTOR;
	err = give_lesson(&lesson);
	vfree(lesson.notes);
	return err ?: lesson.samples.count;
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

static void pay(struct lcp_learner *learner, u32 samples)
{
	u64 from = max_t(u64, learner->paid_until, atomic64_read(&learner->noted));

	WRITE_ONCE(learner->paid_until, from + samples * NOTES_PER_SAMPLE);
}

static void lesson_work(struct work_struct *work)
{
	struct lcp_learner *learner = container_of(work, struct lcp_learner, lesson);
	u64 newest = READ_ONCE(learner->newest);
	/* Stores went on asking while the last lesson ran. */
	bool due = lesson_is_due(learner, owner_in(newest));
	int samples;

	learner->since_ns = ktime_get_ns();
	if (due || is_outgrown(learner, newest)) {
		samples = teach_owner(learner, newest, due ? MOST_HOT_SAMPLES : MOST_EXTRA_SAMPLES);
		if (samples < 0)
			lcp_stat_inc(learner->store->stats, LCP_STAT_LEARNING_FAILURES);
		else if (due)
			mark_studied(learner, owner_in(newest));
		pay(learner, LESSON_SAMPLES + max(samples, 0));
	} else {
		pay(learner, CHECK_SAMPLES);
	}
	rest(learner);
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
static u32 survey(struct lcp_learner *learner, u32 stride, u64 *notes)
{
	struct lcp_store *store = learner->store;
	u64 group, groups = min_t(u64, store->nr_pages, MOST_NOTED_PAGES) / stride;
	u32 count = 0;

	for (group = 0; group < groups && count < SURVEY_NOTES; group++) {
		u64 page = group * stride + pick(group, stride);
		u32 owner = survey_page(store, page);

		if (owner != LCP_NO_OWNER)
			notes[count++] = make_note(owner, page);
		if (!(group % 1024))
			rest(learner);
	}
	sort(notes, count, sizeof(*notes), compare_notes, NULL);
	return count;
}

/* @notes are one owner's, and each stands for @stride pages. Returns as teach_owner(). */
static int teach_cold(struct lcp_learner *learner, u64 *notes, u32 count, u32 stride)
{
	u64 pages = (u64)count * stride;
	struct lesson lesson = {
		.learner = learner,
		.notes = notes,
		.count = count,
		.most_samples = min_t(u64, pages / PAGES_PER_COLD_SAMPLE, MOST_COLD_SAMPLES),
		.expected_pages = pages,
		.cold = true,
	};

	if (pages < LEAST_NOTES * PAGES_PER_NOTE)
		return 0;
	return give_lesson(&lesson) ?: lesson.samples.count;
}

static int teach_all(struct lcp_learner *learner, u64 *notes)
{
	struct lcp_store *store = learner->store;
	u32 stride = lcp_stat_read(store->stats, LCP_STAT_PAGES) / SURVEY_NOTES + 1;
	u32 count = survey(learner, stride, notes), first, end, all_samples = 0;
	int samples;

	for (first = 0; first < count && !READ_ONCE(store->stopping); first = end) {
		for (end = first; end < count && owner_in(notes[end]) == owner_in(notes[first]);)
			end++;
		samples = teach_cold(learner, notes + first, end - first, stride);
		if (samples < 0)
			return samples;
		all_samples += samples;
	}
	WRITE_ONCE(learner->surveyed_pages, (u64)count * stride);
	WRITE_ONCE(learner->surveyed_samples, all_samples);
	WRITE_ONCE(learner->tried_pages, 0);
	return 0;
}

static void survey_work(struct work_struct *work)
{
	struct lcp_learner *learner = container_of(work, struct lcp_learner, survey);
	u64 *notes = lcp_dicts_alloc(SURVEY_NOTES * sizeof(*notes));
	int err;

	learner->since_ns = ktime_get_ns();
	WRITE_ONCE(learner->surveyed_at, atomic64_read(&learner->noted));
	err = notes ? teach_all(learner, notes) : -ENOMEM;
	vfree(notes);
	if (err)
		lcp_stat_inc(learner->store->stats, LCP_STAT_LEARNING_FAILURES);
	WRITE_ONCE(learner->retry_at, err ? get_jiffies_64() + HZ : 0);
	rest(learner);
}

/* It is once the last is paid for, and has seen no more than half of the warm pages. */
static bool survey_is_due(struct lcp_learner *learner)
{
	u64 retry_at = READ_ONCE(learner->retry_at), surveyed_at = READ_ONCE(learner->surveyed_at);
	u64 new_pages = (atomic64_read(&learner->noted) - surveyed_at) * PAGES_PER_NOTE;
	u64 tried = READ_ONCE(learner->tried_pages);

	if (retry_at)
		return time_after_eq64(get_jiffies_64(), retry_at);
	return tried >= READ_ONCE(learner->surveyed_samples) * PAGES_PER_COLD_SAMPLE &&
	       new_pages >= LEAST_NOTES * PAGES_PER_NOTE &&
	       new_pages + tried >= READ_ONCE(learner->surveyed_pages) &&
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
	WRITE_ONCE(learner->tried_pages, READ_ONCE(learner->tried_pages) + 1);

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
