// SPDX-License-Identifier: GPL-2.0
/*
 * Finds the scroll position at which a picture is cheapest to send. Pure functions.
 */

#include <linux/bitops.h>
#include <linux/minmax.h>

#include "pagelcd_plan.h"

/*
 * Costing all 64 scroll positions would take longer than sending the picture.
 * They are ranked on a sample of columns, and only the best are costed. An
 * estimate is trusted not to be more than PAGELCD_MARGIN times too high.
 */
#define PAGELCD_SAMPLES		24
#define PAGELCD_SHORTLIST	4
#define PAGELCD_MARGIN		2

/* Every @stride-th column that tells scroll positions apart, and then zeros */
struct pagelcd_sample {
	struct {
		u64 picture;
		u64 ram;
	} columns[PAGELCD_SAMPLES];
	unsigned int count;
	unsigned int stride;
};

/* The sum must be under 256. */
static unsigned int pagelcd_sum_bytes(u64 word)
{
	return word * PAGELCD_EACH_BYTE >> 56;
}

/*
 * Text that straddles pages costs double on every later line, so a scroll
 * position off the page grid has to win by a margin.
 */
static unsigned int pagelcd_weigh(const struct pagelcd_plan *plan, unsigned int scroll,
				  unsigned int cost)
{
	return cost + (scroll % 8 ? cost / 32 : 0) + (scroll != plan->scroll);
}

static unsigned int pagelcd_weighed_cost(struct pagelcd_plan *plan, const u64 *columns,
					 unsigned int scroll, unsigned int limit)
{
	return pagelcd_weigh(plan, scroll, pagelcd_plan_cost(plan, columns, scroll, limit));
}

/* A column of one colour that stays so looks the same at every scroll position. */
static bool pagelcd_shows_scroll(const struct pagelcd_plan *plan, const u64 *columns,
				 unsigned int x)
{
	if (!columns[x])
		return plan->ram[x];

	return columns[x] != plan->visible || ~plan->ram[x];
}

static void pagelcd_take_sample(const struct pagelcd_plan *plan, const u64 *columns,
				struct pagelcd_sample *sample)
{
	unsigned int x, i, count = 0, width = pagelcd_layout_width(&plan->layout);
	u8 candidates[PAGELCD_MAX_WIDTH];

	for (x = 0; x < width; x++)
		if (pagelcd_shows_scroll(plan, columns, x))
			candidates[count++] = x;

	sample->stride = max(DIV_ROUND_UP(count, PAGELCD_SAMPLES), 1U);
	sample->count = DIV_ROUND_UP(count, sample->stride);
	for (i = 0; i < sample->count; i++) {
		x = candidates[i * sample->stride];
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
	unsigned int i, bytes = 0, max_bytes = limit / sample->stride;
	u64 per_page = 0;

	static_assert(PAGELCD_SAMPLES * PAGELCD_PAGES < 256 && PAGELCD_SAMPLES % 3 == 0);

	for (i = 0; i < sample->count && bytes <= max_bytes; i += 3) {
		per_page += pagelcd_sample_pages(sample, i, plan->visible, scroll) +
			    pagelcd_sample_pages(sample, i + 1, plan->visible, scroll) +
			    pagelcd_sample_pages(sample, i + 2, plan->visible, scroll);
		bytes = pagelcd_sum_bytes(per_page);
	}

	return pagelcd_weigh(plan, scroll, bytes * sample->stride +
			     pagelcd_sum_bytes(pagelcd_nonzero_bytes(per_page)) * page_cost);
}

/* No scroll helps if few rows change, and at least as many columns keep their content. */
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

unsigned int pagelcd_choose_scroll(struct pagelcd_plan *plan, const u64 *columns)
{
	unsigned int i, scroll, limit, best = plan->scroll, best_cost = U16_MAX;
	struct pagelcd_sample sample = {};
	u16 estimates[PAGELCD_LINES];

	if (plan->layout.scroll == PAGELCD_SCROLL_NEVER || pagelcd_is_local(plan, columns))
		return plan->scroll;

	pagelcd_take_sample(plan, columns, &sample);
	limit = pagelcd_estimate(plan, &sample, plan->scroll, UINT_MAX);
	if (!limit)
		return plan->scroll;

	/*
	 * Estimates leave out the gaps between runs, so they are too low for scattered
	 * changes: allow a quarter more. But no scroll costs as much as the whole RAM.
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

		if (candidate == plan->scroll || estimates[candidate] > PAGELCD_MARGIN * best_cost)
			break;

		estimates[candidate] = U16_MAX;
		cost = pagelcd_weighed_cost(plan, columns, candidate, best_cost);
		if (cost < best_cost) {
			best = candidate;
			best_cost = cost;
		}
	}

	/* The sample may have misled: never do worse than by staying put. */
	if (best == plan->scroll ||
	    pagelcd_weighed_cost(plan, columns, plan->scroll, best_cost + 1) <= best_cost)
		return plan->scroll;

	return best;
}
EXPORT_SYMBOL_IF_KUNIT(pagelcd_choose_scroll);
