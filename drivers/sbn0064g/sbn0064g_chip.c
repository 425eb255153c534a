// SPDX-License-Identifier: GPL-2.0
/*
 * The command set of the SBN0064G and KS0108, and the order in which the chips
 * of a panel get their turns on the bus.
 */

#include <linux/bitfield.h>
#include <linux/sched.h>

#include "sbn0064g.h"

#define SBN0064G_DISPLAY(on)		(0x3e | FIELD_PREP(BIT(0), on))
#define SBN0064G_COLUMN(x)		(0x40 | FIELD_PREP(GENMASK(5, 0), x))
#define SBN0064G_PAGE(page)		(0xb8 | FIELD_PREP(GENMASK(2, 0), page))
#define SBN0064G_START_LINE(line)	(0xc0 | FIELD_PREP(GENMASK(5, 0), line))

/*
 * What one chip is sent for one page. Every column command but the first skips
 * some columns, so no queue is longer than a full page with both addresses.
 */
struct sbn0064g_queue {
	u16 words[2 + SBN0064G_COLUMNS];
	u8 length;
	u8 left;
};

static void sbn0064g_fill(struct sbn0064g *sbn, struct sbn0064g_queue *queue,
			  struct pagelcd_plan *plan, unsigned int chip, unsigned int page)
{
	unsigned int i, length = 0;
	struct pagelcd_run run;

	while (pagelcd_plan_next_run(plan, chip, page, &run)) {
		unsigned int count = 0;
		u8 commands[2];

		if (run.set_page)
			commands[count++] = SBN0064G_PAGE(page);
		if (run.set_column)
			commands[count++] = SBN0064G_COLUMN(run.column);
		pagelcd_log_commands(sbn->dev, chip, commands, count, run.length);

		for (i = 0; i < count; i++)
			queue->words[length++] = commands[i];
		for (i = 0; i < run.length; i++)
			queue->words[length++] = SBN0064G_DATA | pagelcd_run_byte(&run, page, i);
	}

	queue->length = length;
	queue->left = length;
}

/* The word that is next when @left remain */
static u16 sbn0064g_peek(const struct sbn0064g_queue *queue, unsigned int left)
{
	return queue->words[queue->length - left];
}

/* Returns the chip with the longest queue. The @last chip loses ties, as it is still busy. */
static unsigned int sbn0064g_longest(const struct sbn0064g *sbn,
				     const struct sbn0064g_queue *queues, unsigned int last)
{
	unsigned int i, pick = (last + 1) % sbn->chips;

	for (i = 2; i <= sbn->chips; i++) {
		unsigned int chip = (last + i) % sbn->chips;

		if (queues[chip].left > queues[pick].left)
			pick = chip;
	}

	return pick;
}

/*
 * Serving the longest queue makes the chips take turns, which suits interleave.
 * Otherwise a change of select costs time, so the @last chip carries on, unless
 * another can catch up and then share its next word.
 */
static unsigned int sbn0064g_pick(const struct sbn0064g *sbn, const struct sbn0064g_queue *queues,
				  unsigned int last)
{
	unsigned int chip, pick = last, left = queues[last].left;

	if (sbn->interleave || !left)
		return sbn0064g_longest(sbn, queues, last);

	for (chip = 0; chip < sbn->chips && sbn->broadcast; chip++)
		if (queues[chip].left > queues[pick].left &&
		    sbn0064g_peek(&queues[chip], left) == sbn0064g_peek(&queues[last], left))
			pick = chip;

	return pick;
}

static int sbn0064g_send_queues(struct sbn0064g *sbn, struct sbn0064g_queue *queues)
{
	unsigned int chip, pick = 0;
	int ret = 0;

	while (!ret) {
		unsigned long chips = 0;
		u16 word;

		pick = sbn0064g_pick(sbn, queues, pick);
		if (!queues[pick].left)
			break;

		word = sbn0064g_peek(&queues[pick], queues[pick].left);
		for (chip = 0; chip < sbn->chips; chip++) {
			struct sbn0064g_queue *queue = &queues[chip];

			if (chip == pick || (sbn->broadcast && queue->left &&
					     sbn0064g_peek(queue, queue->left) == word)) {
				chips |= BIT(chip);
				queue->left--;
			}
		}

		ret = sbn0064g_bus_write(sbn, chips, word);
	}

	return ret;
}

static int sbn0064g_command_all(struct sbn0064g *sbn, u8 command)
{
	unsigned int chip;
	int ret = 0;

	for (chip = 0; chip < sbn->chips; chip++)
		pagelcd_log_commands(sbn->dev, chip, &command, 1, 0);

	if (sbn->broadcast)
		return sbn0064g_bus_write(sbn, sbn0064g_all_chips(sbn), command);

	for (chip = 0; chip < sbn->chips && !ret; chip++)
		ret = sbn0064g_bus_write(sbn, BIT(chip), command);

	return ret;
}

static int sbn0064g_prepare(void *data, bool cold)
{
	struct sbn0064g *sbn = data;
	unsigned int chip;
	int ret;

	ret = sbn0064g_bus_restart(sbn);
	if (ret || !cold)
		return ret;

	ret = sbn0064g_command_all(sbn, SBN0064G_DISPLAY(0));
	if (ret || !sbn->poll_busy)
		return ret;

	/* An empty bus can read as ready, but not as ready and switched off. */
	ret = sbn0064g_bus_drain(sbn);
	for (chip = 0; chip < sbn->chips && !ret; chip++)
		ret = sbn0064g_bus_await(sbn, chip, SBN0064G_STATUS_OFF);

	return ret;
}

static int sbn0064g_write(void *data, struct pagelcd_plan *plan)
{
	struct sbn0064g_queue queues[PAGELCD_MAX_CHIPS];
	struct sbn0064g *sbn = data;
	unsigned int i, chip;
	int ret = 0;

	if (plan->set_scroll)
		ret = sbn0064g_command_all(sbn, SBN0064G_START_LINE(plan->scroll));

	for (i = 0; i < PAGELCD_PAGES && !ret; i++) {
		for (chip = 0; chip < sbn->chips; chip++)
			sbn0064g_fill(sbn, &queues[chip], plan, chip, pagelcd_plan_page(plan, i));

		ret = sbn0064g_send_queues(sbn, queues);
		cond_resched();
	}

	return ret;
}

static int sbn0064g_show(void *data)
{
	return sbn0064g_command_all(data, SBN0064G_DISPLAY(1));
}

static int sbn0064g_power_off(void *data)
{
	struct sbn0064g *sbn = data;
	int off, parked;

	off = sbn0064g_bus_restart(sbn);
	if (!off)
		off = sbn0064g_command_all(sbn, SBN0064G_DISPLAY(0));
	if (!off)
		off = sbn0064g_bus_drain(sbn);

	/* Park the lines even after an error, because the supply may be cut next. */
	parked = sbn0064g_bus_park(sbn);

	return off ?: parked;
}

const struct pagelcd_chip_ops sbn0064g_ops = {
	.prepare = sbn0064g_prepare,
	.write = sbn0064g_write,
	.show = sbn0064g_show,
	.power_off = sbn0064g_power_off,
};
