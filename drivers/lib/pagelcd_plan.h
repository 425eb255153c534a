/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Display RAM is written a byte at a time. A byte is eight lines of one column,
 * and eight lines across are a page:
 *
 *             column 0   1   2
 *                  +---+---+---+--
 *   page 0  line 0 |D0 |D0 |D0 |
 *              ... |...|...|...|
 *           line 7 |D7 |D7 |D7 |
 *                  +---+---+---+--
 *   page 1  line 8 |D0 |D0 |D0 |
 *
 * Eight pages are a band, which is all that most chips have. A column of it is one
 * u64 whose byte p is page p. Row y of the display shows line (y + scroll) % 64,
 * which makes a scroll a rotation of that word.
 *
 * In deeper RAM the words of each band follow those of the last, and nothing scrolls.
 */

#ifndef PAGELCD_PLAN_H
#define PAGELCD_PLAN_H

#include <linux/bitops.h>
#include <linux/string.h>
#include <linux/types.h>

#include "pagelcd_convert.h"

/* The size of a band */
#define PAGELCD_LINES		64
#define PAGELCD_PAGES		8

#define PAGELCD_MAX_PAGES	(PAGELCD_MAX_HEIGHT / 8)
#define PAGELCD_MAX_CHIPS	4

/* When the start line moves */
enum pagelcd_scroll {
	PAGELCD_SCROLL_FIRST,	/* before the RAM changes; liquid crystal is too slow to tell */
	PAGELCD_SCROLL_CLEARED,	/* once no pixel would appear in a wrong place */
	PAGELCD_SCROLL_NEVER,	/* the chip has no start line */
};

/**
 * struct pagelcd_layout - a panel's RAM, and what it costs to address
 * @chips: how many chips share the width
 * @chip_width: columns of RAM in each, shown or not
 * @pages: pages of RAM; just %PAGELCD_PAGES, if the chip scrolls
 * @wraps: after the last column the address goes to column 0; else it is unknown
 * @loses_page: after the last column the page is unknown too
 * @scroll: how the chip scrolls
 * @column_cost: bytes that set the column; setting the page takes one
 * @transfer_cost: bytes' worth of time to start a block of commands or data
 */
struct pagelcd_layout {
	unsigned int chips;
	unsigned int chip_width;
	unsigned int pages;
	bool wraps;
	bool loses_page;
	enum pagelcd_scroll scroll;
	unsigned int column_cost;
	unsigned int transfer_cost;
};

/* Where a chip's next data byte would go; out of range if that is unknown. */
struct pagelcd_address {
	u16 page;
	u16 column;
};

/**
 * struct pagelcd_plan - what the RAM will hold, and what must be sent for that
 * @layout: the RAM
 * @visible: bit y is set if the display has a row y; it stands for every band
 * @ram: a word for each column of each chip, left to right, in each band
 * @cleared: for %PAGELCD_SCROLL_CLEARED, what @ram must be before the scroll
 * @scroll: the line shown at the top of the display
 * @next_scroll: what pagelcd_plan_finish() sets @scroll to
 * @set_scroll: @scroll must be sent
 * @first_page: where to start; the other pages follow, wrapping around
 * @address: each chip's address after the runs taken so far
 * @stale: for each page, the columns still to send
 */
struct pagelcd_plan {
	struct pagelcd_layout layout;
	u64 visible;
	u64 *ram;
	u64 *cleared;
	unsigned int scroll;
	unsigned int next_scroll;
	bool set_scroll;
	unsigned int first_page;
	struct pagelcd_address address[PAGELCD_MAX_CHIPS];
	DECLARE_BITMAP(stale[PAGELCD_MAX_PAGES], PAGELCD_MAX_WIDTH);
};

/* Neighbouring bytes to send, after the address commands that the two flags ask for */
struct pagelcd_run {
	bool set_page;
	bool set_column;
	unsigned int column;	/* the first, within the chip */
	unsigned int length;
	const u64 *words;	/* the columns from @column on; see pagelcd_run_byte() */
};

static inline unsigned int pagelcd_layout_width(const struct pagelcd_layout *layout)
{
	return layout->chips * layout->chip_width;
}

static inline unsigned int pagelcd_layout_words(const struct pagelcd_layout *layout)
{
	return DIV_ROUND_UP(layout->pages, PAGELCD_PAGES) * pagelcd_layout_width(layout);
}

/* The word of column 0 in the band that holds @page */
static inline unsigned int pagelcd_layout_band(const struct pagelcd_layout *layout,
					       unsigned int page)
{
	return page / PAGELCD_PAGES * pagelcd_layout_width(layout);
}

/* The @i-th page to send */
static inline unsigned int pagelcd_plan_page(const struct pagelcd_plan *plan, unsigned int i)
{
	return (plan->first_page + i) % plan->layout.pages;
}

static inline u8 pagelcd_run_byte(const struct pagelcd_run *run, unsigned int page, unsigned int i)
{
	return run->words[i] >> (page % PAGELCD_PAGES * 8);
}

/* Call this after commands from outside the plan, which may have moved the address. */
static inline void pagelcd_plan_forget_address(struct pagelcd_plan *plan)
{
	memset(plan->address, 0xff, sizeof(plan->address));
}

unsigned int pagelcd_choose_scroll(struct pagelcd_plan *plan, const u64 *columns);
void pagelcd_plan_rewrite(struct pagelcd_plan *plan, const u64 *columns);
bool pagelcd_plan_update(struct pagelcd_plan *plan, const u64 *columns, unsigned int scroll);
void pagelcd_plan_finish(struct pagelcd_plan *plan, const u64 *columns);
bool pagelcd_plan_next_run(struct pagelcd_plan *plan, unsigned int chip, unsigned int page,
			   struct pagelcd_run *run);

/* For pagelcd_scroll.c */
#define PAGELCD_EACH_BYTE	0x0101010101010101ULL

/* 1 in each byte that is not 0 */
static inline u64 pagelcd_nonzero_bytes(u64 word)
{
	const u64 low = 0x7f * PAGELCD_EACH_BYTE;

	return (((word & low) + low) | word) >> 7 & PAGELCD_EACH_BYTE;
}

/* The bits of a column of RAM that must change. Lines off the display never must. */
static inline u64 pagelcd_delta(u64 ram, u64 picture, u64 visible, unsigned int scroll)
{
	return (rol64(picture, scroll) ^ ram) & rol64(visible, scroll);
}

unsigned int pagelcd_plan_cost(struct pagelcd_plan *plan, const u64 *columns, unsigned int scroll,
			       unsigned int limit);

#endif
