// SPDX-License-Identifier: GPL-2.0
/*
 * Finds the cheapest way from what the RAM holds to a new picture. Pure
 * functions.
 */

#include <linux/bitmap.h>
#include <linux/bitops.h>
#include <linux/export.h>
#include <linux/string.h>

#include "pagelcd_plan.h"

static void pagelcd_store(struct pagelcd_plan *plan, const u64 *columns)
{
	unsigned int x, words = pagelcd_layout_words(&plan->layout), scroll = plan->scroll;
	u64 *ram = plan->ram, visible = plan->visible;

	for (x = 0; x < words; x++)
		ram[x] ^= pagelcd_delta(ram[x], columns[x], visible, scroll);
}

static void pagelcd_mark_band(struct pagelcd_plan *plan, unsigned int top_page, const u64 *ram,
			      const u64 *columns, u64 visible, unsigned int scroll)
{
	unsigned int x, i, page, width = pagelcd_layout_width(&plan->layout);

	for (x = 0; x < width; x += 8) {
		u64 pages = 0;

		/* Byte p gathers a bit for each of eight columns of page p. */
		for (i = min(x + 8, width); i-- > x;)
			pages = pages << 1 |
				pagelcd_nonzero_bytes(pagelcd_delta(ram[i], columns[i], visible,
								    scroll));

		for (page = top_page; pages; page++, pages >>= 8)
			bitmap_set_value8(plan->stale[page], pages & 0xff, x);
	}
}

/* Mark what differs between @ram and those lines of @columns that are @visible at @scroll. */
static void pagelcd_mark_stale(struct pagelcd_plan *plan, const u64 *ram, const u64 *columns,
			       u64 visible, unsigned int scroll)
{
	unsigned int page, chip, pages = plan->layout.pages;

	memset(plan->stale, 0, pages * sizeof(plan->stale[0]));
	for (page = 0; page < pages; page += PAGELCD_PAGES) {
		unsigned int band = pagelcd_layout_band(&plan->layout, page);

		pagelcd_mark_band(plan, page, ram + band, columns + band, visible, scroll);
	}

	/* Starting on a page that is addressed already saves a command. */
	plan->first_page = 0;
	for (chip = 0; chip < plan->layout.chips; chip++) {
		unsigned int end = (chip + 1) * plan->layout.chip_width;

		page = plan->address[chip].page;
		if (page < pages &&
		    find_next_bit(plan->stale[page], end, end - plan->layout.chip_width) < end)
			plan->first_page = page;
	}
}

/*
 * Work out what the RAM must hold before the start line moves, and mark it. Lines
 * off the display get their new pixels. In the other lines, a pixel that the scroll would
 * show where neither picture has one is set to the background. So are the other pixels
 * of its byte that the new picture lacks, since that byte is sent anyway.
 */
static void pagelcd_mark_cleared(struct pagelcd_plan *plan, const u64 *columns, unsigned int scroll)
{
	unsigned int x, driven = 0, width = pagelcd_layout_width(&plan->layout);
	u64 background, hidden = ~rol64(plan->visible, plan->scroll);

	for (x = 0; x < width; x++)
		driven += hweight64(columns[x]);
	background = 2 * driven > width * hweight64(plan->visible) ? U64_MAX : 0;

	for (x = 0; x < width; x++) {
		u64 ram = plan->ram[x];
		u64 early = pagelcd_delta(ram, columns[x], plan->visible, scroll) &
			    (hidden | (ram ^ background));
		u64 moves = ram ^ rol64(ram, (scroll - plan->scroll) % PAGELCD_LINES);
		u64 bytes = 0xff * pagelcd_nonzero_bytes(early & (hidden | moves));

		plan->cleared[x] = ram ^ (early & bytes);
	}

	pagelcd_mark_stale(plan, plan->ram, plan->cleared, U64_MAX, 0);
}

static bool pagelcd_needs_clearing(const struct pagelcd_plan *plan, unsigned int scroll)
{
	return plan->layout.scroll == PAGELCD_SCROLL_CLEARED && scroll != plan->scroll;
}

/* What @count commands add to a run */
static unsigned int pagelcd_command_cost(const struct pagelcd_layout *layout, unsigned int count)
{
	return count ? count + layout->transfer_cost : 0;
}

/*
 * Take the next run of bytes for @chip, counted from the left, out of the plan. The
 * caller must send it. Returns false if the chip has nothing left to send in @page.
 */
bool pagelcd_plan_next_run(struct pagelcd_plan *plan, unsigned int chip, unsigned int page,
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
	jump_cost = pagelcd_command_cost(layout, run->set_page + layout->column_cost) -
		    pagelcd_command_cost(layout, run->set_page);
	run->set_column = here > start || start - here > jump_cost;

	jump_cost = pagelcd_command_cost(layout, layout->column_cost) + layout->transfer_cost;
	next = start;
	do {
		end = find_next_zero_bit(stale, limit, next);
		next = find_next_bit(stale, limit, end);
	} while (next < limit && next - end <= jump_cost);

	if (!run->set_column)
		start = here;
	run->column = start - base;
	run->length = end - start;
	run->words = plan->ram + pagelcd_layout_band(layout, page) + start;

	bitmap_clear(stale, start, run->length);
	address->page = end == limit && layout->loses_page ? layout->pages : page;
	address->column = end == limit && layout->wraps ? 0 : end - base;

	return true;
}
EXPORT_SYMBOL_GPL(pagelcd_plan_next_run);

/* Take the marked runs and add their cost to @cost. Stop once that reaches @limit. */
static unsigned int pagelcd_add_runs(struct pagelcd_plan *plan, unsigned int cost,
				     unsigned int limit)
{
	const struct pagelcd_layout *layout = &plan->layout;
	struct pagelcd_run run;
	unsigned int i, chip;

	for (i = 0; i < layout->pages && cost < limit; i++)
		for (chip = 0; chip < layout->chips; chip++)
			while (pagelcd_plan_next_run(plan, chip, pagelcd_plan_page(plan, i), &run))
				cost += run.length + layout->transfer_cost +
					pagelcd_command_cost(layout, run.set_page +
							     run.set_column * layout->column_cost);

	return cost;
}

/* Returns the cost of sending @columns at @scroll. It is exact if it is under @limit. */
unsigned int pagelcd_plan_cost(struct pagelcd_plan *plan, const u64 *columns, unsigned int scroll,
			       unsigned int limit)
{
	struct pagelcd_address saved[PAGELCD_MAX_CHIPS];
	const u64 *ram = plan->ram;
	unsigned int cost = 0;

	memcpy(saved, plan->address, sizeof(saved));

	if (pagelcd_needs_clearing(plan, scroll)) {
		pagelcd_mark_cleared(plan, columns, scroll);
		cost = pagelcd_add_runs(plan, cost, limit);
		ram = plan->cleared;
	}

	pagelcd_mark_stale(plan, ram, columns, plan->visible, scroll);
	cost = pagelcd_add_runs(plan, cost, limit);

	memcpy(plan->address, saved, sizeof(saved));

	return cost;
}

/* Plan the rest of what pagelcd_plan_update() began, once all its runs have been sent. */
void pagelcd_plan_finish(struct pagelcd_plan *plan, const u64 *columns)
{
	plan->set_scroll = plan->next_scroll != plan->scroll;
	plan->scroll = plan->next_scroll;
	pagelcd_mark_stale(plan, plan->ram, columns, plan->visible, plan->scroll);
	pagelcd_store(plan, columns);
}
EXPORT_SYMBOL_IF_KUNIT(pagelcd_plan_finish);

/*
 * Plan the cheapest change to @columns, laid out as &pagelcd_plan.ram, with line @scroll
 * at the top. All earlier runs must have been sent. Returns true if the new runs only
 * make way for a scroll: send them, and then those of pagelcd_plan_finish().
 */
bool pagelcd_plan_update(struct pagelcd_plan *plan, const u64 *columns, unsigned int scroll)
{
	plan->next_scroll = scroll;
	if (!pagelcd_needs_clearing(plan, scroll)) {
		pagelcd_plan_finish(plan, columns);
		return false;
	}

	plan->set_scroll = false;
	pagelcd_mark_cleared(plan, columns, scroll);
	memcpy(plan->ram, plan->cleared, pagelcd_layout_width(&plan->layout) * sizeof(*plan->ram));

	return true;
}
EXPORT_SYMBOL_IF_KUNIT(pagelcd_plan_update);

/* Plan to send everything, from any state. The scroll position stays, so nothing flickers. */
void pagelcd_plan_rewrite(struct pagelcd_plan *plan, const u64 *columns)
{
	pagelcd_plan_forget_address(plan);
	memset(plan->stale, 0xff, plan->layout.pages * sizeof(plan->stale[0]));
	plan->first_page = 0;
	plan->set_scroll = plan->layout.scroll != PAGELCD_SCROLL_NEVER;
	pagelcd_store(plan, columns);
}
EXPORT_SYMBOL_IF_KUNIT(pagelcd_plan_rewrite);
