// SPDX-License-Identifier: GPL-2.0
/*
 * Finds the cheapest way from what the RAM holds to a new picture. Pure
 * functions.
 */

#include <linux/bitmap.h>
#include <linux/bitops.h>
#include <linux/export.h>
#include <linux/string.h>

#include "pagelcd_compat.h"
#include "pagelcd_plan.h"

/*
 * Costing all 64 scroll positions would take longer than sending the picture.
 * They are ranked on a sample of columns, and only the best are costed. An
 * estimate is trusted not to be more than PAGELCD_DOUBT times too high.
 */
#define PAGELCD_SAMPLES		24
#define PAGELCD_SHORTLIST	4
#define PAGELCD_DOUBT		2

#define PAGELCD_EACH_BYTE	0x0101010101010101ULL

/* Every @stride-th column that tells scroll positions apart, and then zeros */
struct pagelcd_sample {
	struct {
		u64 picture;
		u64 ram;
	} columns[PAGELCD_SAMPLES];
	unsigned int count;
	unsigned int stride;
};

/* 1 in each byte that is not 0 */
static u64 pagelcd_nonzero_bytes(u64 word)
{
	const u64 low = 0x7f * PAGELCD_EACH_BYTE;

	return (((word & low) + low) | word) >> 7 & PAGELCD_EACH_BYTE;
}

/* The sum must be under 256. */
static unsigned int pagelcd_sum_bytes(u64 word)
{
	return word * PAGELCD_EACH_BYTE >> 56;
}

/* The bits of a column of RAM that must change. Lines off the glass never must. */
static u64 pagelcd_delta(u64 ram, u64 picture, u64 visible, unsigned int scroll)
{
	return (rol64(picture, scroll) ^ ram) & rol64(visible, scroll);
}

static void pagelcd_store(struct pagelcd_plan *plan, const u64 *columns)
{
	unsigned int x, width = pagelcd_layout_width(&plan->layout), scroll = plan->scroll;
	u64 *ram = plan->ram, visible = plan->visible;

	for (x = 0; x < width; x++)
		ram[x] ^= pagelcd_delta(ram[x], columns[x], visible, scroll);
}

static void pagelcd_mark_stale(struct pagelcd_plan *plan, const u64 *columns, unsigned int scroll)
{
	unsigned int width = pagelcd_layout_width(&plan->layout);
	const u64 *ram = plan->ram, visible = plan->visible;
	unsigned int x, i, page, chip;

	memset(plan->stale, 0, sizeof(plan->stale));

	for (x = 0; x < width; x += 8) {
		u64 pages = 0;

		/* Byte p gathers a bit for each of eight columns of page p. */
		for (i = min(x + 8, width); i-- > x;)
			pages = pages << 1 |
				pagelcd_nonzero_bytes(pagelcd_delta(ram[i], columns[i], visible,
								    scroll));

		for (page = 0; pages; page++, pages >>= 8)
			bitmap_set_value8(plan->stale[page], pages & 0xff, x);
	}

	/* Starting on a page that is addressed already saves a command. */
	plan->first_page = 0;
	for (chip = 0; chip < plan->layout.chips; chip++) {
		unsigned int end = (chip + 1) * plan->layout.chip_width;

		page = plan->address[chip].page;
		if (page < PAGELCD_PAGES &&
		    find_next_bit(plan->stale[page], end, end - plan->layout.chip_width) < end)
			plan->first_page = page;
	}
}

/**
 * pagelcd_plan_take - take a chip's next run of bytes out of a plan
 * @plan: the plan
 * @chip: the chip, counted from the left
 * @page: the page
 * @run: receives the run, which the caller must send
 *
 * Return: false if this chip has nothing left to send in this page.
 */
bool pagelcd_plan_take(struct pagelcd_plan *plan, unsigned int chip, unsigned int page,
		       struct pagelcd_run *run)
{
	const struct pagelcd_layout *layout = &plan->layout;
	struct pagelcd_address *address = &plan->address[chip];
	unsigned int base = chip * layout->chip_width, limit = base + layout->chip_width;
	unsigned int start, end, next, jump_cost, here = base + address->column;
	unsigned long *stale = plan->stale[page];

	start = find_next_bit(stale, limit, base);
	if (start == limit)
		return false;

	/* Sending good bytes again can be cheaper than addressing past them. */
	run->set_page = address->page != page;
	jump_cost = layout->column_cost + (run->set_page ? 0 : layout->transfer_cost);
	run->set_column = here > start || start - here > jump_cost;

	jump_cost = layout->column_cost + 2 * layout->transfer_cost;
	next = start;
	do {
		end = find_next_zero_bit(stale, limit, next);
		next = find_next_bit(stale, limit, end);
	} while (next < limit && next - end <= jump_cost);

	if (!run->set_column)
		start = here;
	run->column = start - base;
	run->length = end - start;
	run->words = plan->ram + start;

	bitmap_clear(stale, start, run->length);
	address->page = page;
	address->column = end == limit && layout->wraps ? 0 : end - base;

	return true;
}
EXPORT_SYMBOL_GPL(pagelcd_plan_take);

/*
 * Text that straddles pages costs double on every later line, so a scroll
 * position off the page grid has to win by a margin.
 */
static unsigned int pagelcd_weigh(const struct pagelcd_plan *plan, unsigned int scroll,
				  unsigned int cost)
{
	return cost + (scroll % 8 ? cost / 32 : 0) + (scroll != plan->scroll);
}

static unsigned int pagelcd_run_cost(const struct pagelcd_layout *layout,
				     const struct pagelcd_run *run)
{
	unsigned int commands = run->set_page + run->set_column * layout->column_cost;

	return commands + run->length + (commands ? 2 : 1) * layout->transfer_cost;
}

/* Exact if it is under @limit */
static unsigned int pagelcd_cost(struct pagelcd_plan *plan, const u64 *columns, unsigned int scroll,
				 unsigned int limit)
{
	const struct pagelcd_layout *layout = &plan->layout;
	struct pagelcd_address saved[PAGELCD_MAX_CHIPS];
	unsigned int i, chip, cost = 0;
	struct pagelcd_run run;

	memcpy(saved, plan->address, sizeof(saved));
	pagelcd_mark_stale(plan, columns, scroll);

	for (i = 0; i < PAGELCD_PAGES && cost < limit; i++)
		for (chip = 0; chip < layout->chips; chip++)
			while (pagelcd_plan_take(plan, chip, pagelcd_plan_page(plan, i), &run))
				cost += pagelcd_run_cost(layout, &run);

	memcpy(plan->address, saved, sizeof(saved));

	return pagelcd_weigh(plan, scroll, cost);
}

/* A plain column that stays plain looks the same at every scroll position. */
static bool pagelcd_is_telling(const struct pagelcd_plan *plan, const u64 *columns, unsigned int x)
{
	if (!columns[x])
		return plan->ram[x];

	return columns[x] != plan->visible || ~plan->ram[x];
}

static void pagelcd_take_sample(const struct pagelcd_plan *plan, const u64 *columns,
				struct pagelcd_sample *sample)
{
	unsigned int x, i, count = 0, width = pagelcd_layout_width(&plan->layout);
	u8 telling[PAGELCD_MAX_WIDTH];

	for (x = 0; x < width; x++)
		if (pagelcd_is_telling(plan, columns, x))
			telling[count++] = x;

	sample->stride = max(DIV_ROUND_UP(count, PAGELCD_SAMPLES), 1U);
	sample->count = DIV_ROUND_UP(count, sample->stride);
	for (i = 0; i < sample->count; i++) {
		x = telling[i * sample->stride];
		sample->columns[i].picture = columns[x];
		sample->columns[i].ram = plan->ram[x];
	}
}

static u64 pagelcd_sample_pages(const struct pagelcd_sample *sample, unsigned int i, u64 visible,
				unsigned int scroll)
{
	return pagelcd_nonzero_bytes(pagelcd_delta(sample->columns[i].ram,
						   sample->columns[i].picture, visible, scroll));
}

/* Most positions are hopeless after a few columns, so this gives up past @limit. */
static unsigned int pagelcd_estimate(const struct pagelcd_plan *plan,
				     const struct pagelcd_sample *sample, unsigned int scroll,
				     unsigned int limit)
{
	unsigned int page_cost = 1 + plan->layout.column_cost + 2 * plan->layout.transfer_cost;
	unsigned int i, bytes = 0, most = limit / sample->stride;
	u64 per_page = 0;

	static_assert(PAGELCD_SAMPLES * PAGELCD_PAGES < 256 && PAGELCD_SAMPLES % 3 == 0);

	for (i = 0; i < sample->count && bytes <= most; i += 3) {
		per_page += pagelcd_sample_pages(sample, i, plan->visible, scroll) +
			    pagelcd_sample_pages(sample, i + 1, plan->visible, scroll) +
			    pagelcd_sample_pages(sample, i + 2, plan->visible, scroll);
		bytes = pagelcd_sum_bytes(per_page);
	}

	return pagelcd_weigh(plan, scroll, bytes * sample->stride +
			     pagelcd_sum_bytes(pagelcd_nonzero_bytes(per_page)) * page_cost);
}

/* A change to a few rows, amid more that a scroll would disturb, is not worth the search. */
static bool pagelcd_is_local(const struct pagelcd_plan *plan, const u64 *columns)
{
	unsigned int x, changed = 0, kept = 0, width = pagelcd_layout_width(&plan->layout);
	u64 lines = 0;

	for (x = 0; x < width; x++) {
		u64 delta = pagelcd_delta(plan->ram[x], columns[x], plan->visible, plan->scroll);

		lines |= delta;
		if (delta)
			changed++;
		else if (columns[x] && columns[x] != plan->visible)
			kept++;
	}

	return changed <= kept && 2 * hweight64(lines) <= hweight64(plan->visible);
}

static unsigned int pagelcd_choose_scroll(struct pagelcd_plan *plan, const u64 *columns)
{
	unsigned int i, scroll, limit, best = plan->scroll, best_cost = U16_MAX;
	struct pagelcd_sample sample = {};
	u16 estimates[PAGELCD_LINES];

	if (pagelcd_is_local(plan, columns))
		return plan->scroll;

	pagelcd_take_sample(plan, columns, &sample);
	limit = pagelcd_estimate(plan, &sample, plan->scroll, UINT_MAX);
	if (!limit)
		return plan->scroll;

	/*
	 * Estimates leave out gaps, which flatters scattered changes over a scroll's
	 * runs. But no scroll is as dear as all of the RAM's bytes.
	 */
	limit = min(limit + limit / 4, pagelcd_layout_width(&plan->layout) * PAGELCD_PAGES);
	for (scroll = 0; scroll < PAGELCD_LINES; scroll++)
		estimates[scroll] = pagelcd_estimate(plan, &sample, scroll, limit);
	estimates[plan->scroll] = limit;

	for (i = 0; i < PAGELCD_SHORTLIST; i++) {
		unsigned int cost, candidate = plan->scroll;

		for (scroll = 0; scroll < PAGELCD_LINES; scroll++)
			if (estimates[scroll] < estimates[candidate])
				candidate = scroll;

		if (candidate == plan->scroll || estimates[candidate] > PAGELCD_DOUBT * best_cost)
			break;

		estimates[candidate] = U16_MAX;
		cost = pagelcd_cost(plan, columns, candidate, best_cost);
		if (cost < best_cost) {
			best = candidate;
			best_cost = cost;
		}
	}

	/* The sample may have misled: never do worse than by staying put. */
	if (best == plan->scroll ||
	    pagelcd_cost(plan, columns, plan->scroll, best_cost + 1) <= best_cost)
		return plan->scroll;

	return best;
}

/**
 * pagelcd_plan_update - plan the cheapest change to a new picture
 * @plan: a plan whose runs have all been sent
 * @columns: the picture, a word for each column of RAM
 */
void pagelcd_plan_update(struct pagelcd_plan *plan, const u64 *columns)
{
	unsigned int scroll = pagelcd_choose_scroll(plan, columns);

	plan->set_scroll = scroll != plan->scroll;
	plan->scroll = scroll;
	pagelcd_mark_stale(plan, columns, scroll);
	pagelcd_store(plan, columns);
}
EXPORT_SYMBOL_IF_KUNIT(pagelcd_plan_update);

/**
 * pagelcd_plan_rewrite - plan a picture without trusting anything in the chips
 * @plan: a plan in any state
 * @columns: the picture, a word for each column of RAM
 *
 * The scroll position stays, so healthy glass does not flicker.
 */
void pagelcd_plan_rewrite(struct pagelcd_plan *plan, const u64 *columns)
{
	memset(plan->address, 0xff, sizeof(plan->address));
	memset(plan->stale, 0xff, sizeof(plan->stale));
	plan->first_page = 0;
	plan->set_scroll = true;
	pagelcd_store(plan, columns);
}
EXPORT_SYMBOL_IF_KUNIT(pagelcd_plan_rewrite);
