// SPDX-License-Identifier: GPL-2.0
/*
 * The SBN0064G's 6800-style bus, on GPIO lines.
 *
 *   RS, R/W, CS  ==X=========================X==
 *   DB0..DB7     ==X=========================X==
 *                  |set-up| ____________
 *   E            _________/    high     \_______
 *                                       |busy...
 *
 * Every figure is a minimum, so being preempted anywhere does no harm.
 */

#include <linux/bitops.h>
#include <linux/delay.h>
#include <linux/minmax.h>
#include <linux/timekeeping.h>

#include "sbn0064g.h"

/* Half of the E cycle; also covers data set-up (200) and read access (320) */
#define SBN0064G_HALF_CYCLE_NS	500
#define SBN0064G_SETUP_NS	140
#define SBN0064G_HOLD_NS	20

/* A wait that is shorter than this spins, because sleeping would cost more. */
#define SBN0064G_MAX_SPIN_NS	(100 * NSEC_PER_USEC)

/* The slowest chip is busy for 60 us, and shows on or off within a row's time. */
#define SBN0064G_TIMEOUT_NS	(5 * NSEC_PER_MSEC)

#define SBN0064G_DATA_LINES	GENMASK(SBN0064G_RS - 1, SBN0064G_DB0)
#define SBN0064G_CONTROL_LINES	GENMASK(SBN0064G_LINES - 1, SBN0064G_RS)
#define SBN0064G_SELECT_LINES	GENMASK(SBN0064G_LINES - 1, SBN0064G_CS0)

#define SBN0064G_CLOCK_SAMPLES	8
#define SBN0064G_TIMED_READS	16

/* What a write's GPIO calls cost, in reads of a line. A change of direction costs three. */
#define SBN0064G_WRITE_READS	4
#define SBN0064G_POLLED_READS	64

/*
 * A Pi Zero's clock counts whole microseconds, and so may its delays. No
 * interface tells, so find the clock's smallest step.
 */
static u32 sbn0064g_clock_lag(void)
{
	u64 start, now, step = U32_MAX;
	unsigned int i;

	for (i = 0; i < SBN0064G_CLOCK_SAMPLES; i++) {
		start = ktime_get_ns();
		while ((now = ktime_get_ns()) == start)
			ndelay(1);
		step = min(step, now - start);
	}

	return step - 1;
}

/* A Pi 5 reads its lines over PCIe. The fastest sample is one that nothing preempted. */
static u32 sbn0064g_read_time(struct gpio_desc *line)
{
	u64 start, least = U32_MAX;
	unsigned int i, read;

	for (i = 0; i < SBN0064G_CLOCK_SAMPLES; i++) {
		start = ktime_get_ns();
		for (read = 0; read < SBN0064G_TIMED_READS; read++)
			gpiod_get_raw_value(line);
		least = min(least, ktime_get_ns() - start);
	}

	return (u32)least / SBN0064G_TIMED_READS;
}

void sbn0064g_bus_calibrate(struct sbn0064g *sbn)
{
	sbn->lag_ns = sbn0064g_clock_lag();
	if (!sbn->sleeps)
		sbn->read_ns = sbn0064g_read_time(sbn->enable);
}

/* Returns a time at which at least @ns will have passed, however coarse the clock is. */
static u64 sbn0064g_deadline(const struct sbn0064g *sbn, u32 ns)
{
	return ktime_get_ns() + sbn->lag_ns + ns;
}

static void sbn0064g_wait_until(u64 deadline_ns)
{
	s64 left = deadline_ns - ktime_get_ns();

	if (left > SBN0064G_MAX_SPIN_NS)
		fsleep(DIV_ROUND_UP((u32)left, NSEC_PER_USEC));

	/* ndelay() overshoots by a sixth on arm64, so close in on the clock by halves. */
	while ((left = deadline_ns - ktime_get_ns()) > 0)
		ndelay(DIV_ROUND_UP((u32)left, 2));
}

static void sbn0064g_wait(const struct sbn0064g *sbn, u32 ns)
{
	u64 deadline_ns = sbn0064g_deadline(sbn, ns);

	ndelay(ns);
	sbn0064g_wait_until(deadline_ns);
}

/*
 * A Pi 5 posts GPIO writes over PCIe, so an edge may lie in the future until
 * the line is read back. An expander's write is done when it returns.
 */
static void sbn0064g_flush(struct sbn0064g *sbn, struct gpio_desc *line)
{
	if (!sbn->sleeps)
		gpiod_get_raw_value(line);
}

static int sbn0064g_set_enable(struct sbn0064g *sbn, bool high)
{
	int ret;

	ret = pagelcd_gpiod_set(sbn->enable, high);
	if (ret)
		return ret;

	sbn0064g_flush(sbn, sbn->enable);

	return 0;
}

/* Each line costs a register write, so only those that change are touched. */
static int sbn0064g_set_lines(struct sbn0064g *sbn, unsigned long mask, unsigned long levels)
{
	unsigned long changed = ((levels ^ sbn->levels) | ~sbn->known) & mask, values = 0;
	struct gpio_desc *descs[SBN0064G_LINES];
	unsigned int line, count = 0;
	int ret;

	for_each_set_bit(line, &changed, SBN0064G_LINES) {
		if (sbn->lines[line]) {
			values |= (levels >> line & 1) << count;
			descs[count++] = sbn->lines[line];
		}
	}

	if (count) {
		ret = gpiod_set_array_value_cansleep(count, descs, NULL, &values);
		if (ret)
			return ret;

		sbn0064g_flush(sbn, descs[count - 1]);
		sbn0064g_wait(sbn, SBN0064G_SETUP_NS);
	}

	sbn->levels = (sbn->levels & ~mask) | (levels & mask);
	sbn->known |= mask;

	return 0;
}

static unsigned long sbn0064g_select(const struct sbn0064g *sbn, unsigned long chips)
{
	unsigned long code = 0;
	unsigned int chip;

	for_each_set_bit(chip, &chips, PAGELCD_MAX_CHIPS)
		code |= sbn->codes[chip];

	return code << SBN0064G_CS0;
}

static u64 sbn0064g_ready_time(const struct sbn0064g *sbn, unsigned long chips)
{
	u64 time = sbn->strobe_ns;
	unsigned int chip;

	for_each_set_bit(chip, &chips, PAGELCD_MAX_CHIPS)
		time = max(time, sbn->ready_ns[chip]);

	return time;
}

/* Pulse E, no earlier than @rise_ns, and read the data lines if asked to. */
static int sbn0064g_strobe(struct sbn0064g *sbn, u64 rise_ns, unsigned long *data)
{
	int ret;

	sbn0064g_wait_until(rise_ns);

	ret = sbn0064g_set_enable(sbn, true);
	if (ret)
		return ret;

	sbn0064g_wait(sbn, SBN0064G_HALF_CYCLE_NS);

	if (data) {
		ret = gpiod_get_array_value_cansleep(8, &sbn->lines[SBN0064G_DB0], NULL, data);
		if (ret)
			return ret;
	}

	ret = sbn0064g_set_enable(sbn, false);
	if (ret)
		return ret;

	sbn->strobe_ns = sbn0064g_deadline(sbn, SBN0064G_HALF_CYCLE_NS);
	sbn0064g_wait(sbn, SBN0064G_HOLD_NS);

	return 0;
}

/* @chips took a write at the last fall of E. */
static void sbn0064g_mark_busy(struct sbn0064g *sbn, unsigned long chips)
{
	u64 fell_ns = sbn->strobe_ns - SBN0064G_HALF_CYCLE_NS;
	unsigned int chip;

	if (sbn->poll_busy) {
		sbn->unpolled |= chips;
		return;
	}

	for_each_set_bit(chip, &chips, PAGELCD_MAX_CHIPS)
		sbn->ready_ns[chip] = fell_ns + READ_ONCE(sbn->busy_ns);
}

/* R/W also turns the level shifter. Release the data lines before it rises. */
static int sbn0064g_turn_to_read(struct sbn0064g *sbn, unsigned int chip)
{
	unsigned int line;
	int ret;

	for (line = SBN0064G_DB0; line < SBN0064G_RS; line++) {
		ret = gpiod_direction_input(sbn->lines[line]);
		if (ret)
			return ret;
	}

	return sbn0064g_set_lines(sbn, SBN0064G_CONTROL_LINES,
				  BIT(SBN0064G_RW) | sbn0064g_select(sbn, BIT(chip)));
}

/* Drive the data lines only after R/W has fallen. */
static int sbn0064g_turn_to_write(struct sbn0064g *sbn, unsigned long levels)
{
	unsigned int line;
	int ret;

	ret = sbn0064g_set_lines(sbn, SBN0064G_CONTROL_LINES, levels);

	for (line = SBN0064G_DB0; line < SBN0064G_RS && !ret; line++)
		ret = gpiod_direction_output(sbn->lines[line], levels >> line & 1);

	return ret;
}

/* Read a chip's status until it is ready and shows all of @flags. */
int sbn0064g_bus_await(struct sbn0064g *sbn, unsigned int chip, u8 flags)
{
	const u8 mask = SBN0064G_STATUS_BUSY | SBN0064G_STATUS_RESET | flags;
	unsigned long status = 0;
	u64 deadline;
	bool late;
	int ret;

	ret = sbn0064g_turn_to_read(sbn, chip);
	if (ret)
		return ret;

	deadline = ktime_get_ns() + SBN0064G_TIMEOUT_NS;
	do {
		/* Check the time before the read, so that preemption causes no timeout. */
		late = ktime_get_ns() > deadline;

		ret = sbn0064g_strobe(sbn, sbn->strobe_ns, &status);
		if (ret)
			return ret;

		if ((status & mask) == flags) {
			sbn->unpolled &= ~BIT(chip);
			return 0;
		}
	} while (!late);

	return pagelcd_fail(sbn->dev, -ETIMEDOUT,
			    "chip %u is missing or stays busy (status %#04lx)", chip + 1, status);
}

/* Without interleave, no more than the selected chip is ever unpolled. */
static int sbn0064g_poll(struct sbn0064g *sbn, unsigned long chips)
{
	unsigned int chip;
	int ret;

	chips &= sbn->unpolled;
	for_each_set_bit(chip, &chips, PAGELCD_MAX_CHIPS) {
		ret = sbn0064g_bus_await(sbn, chip, 0);
		if (ret)
			return ret;
	}

	return 0;
}

/* Estimate the CPU time of a write to @chips. Measuring it would count preemption too. */
static u32 sbn0064g_spin_time(const struct sbn0064g *sbn, unsigned long chips)
{
	u32 reads = sbn->poll_busy ? SBN0064G_POLLED_READS : SBN0064G_WRITE_READS;
	u32 wait_ns = READ_ONCE(sbn->busy_ns);

	if (sbn->sleeps || (!sbn->poll_busy && wait_ns > SBN0064G_MAX_SPIN_NS))
		return 0;

	/* Chips that take turns are busy at the same time. */
	if (sbn->interleave && !(chips & sbn->written))
		wait_ns /= 2;

	return wait_ns + 2 * SBN0064G_HALF_CYCLE_NS + reads * sbn->read_ns;
}

/* Write one word to the set of @chips, as soon as they can take it. */
int sbn0064g_bus_write(struct sbn0064g *sbn, unsigned long chips, u16 word)
{
	/* No datasheet promises that a chip finishes a write once it is deselected. */
	unsigned long blockers = sbn->interleave ? chips : sbn0064g_all_chips(sbn);
	unsigned long levels = word | sbn0064g_select(sbn, chips);
	u64 ready_ns = sbn0064g_ready_time(sbn, blockers);
	int ret;

	if (sbn->poll_busy) {
		ret = sbn0064g_poll(sbn, blockers) ?: sbn0064g_turn_to_write(sbn, levels);
		ready_ns = sbn->strobe_ns;
	} else {
		if (!sbn->interleave && (levels ^ sbn->levels) & SBN0064G_SELECT_LINES)
			sbn0064g_wait_until(ready_ns);

		ret = sbn0064g_set_lines(sbn, SBN0064G_DATA_LINES | SBN0064G_CONTROL_LINES, levels);
	}

	if (!ret)
		ret = sbn0064g_strobe(sbn, ready_ns, NULL);
	if (ret)
		return ret;

	sbn0064g_mark_busy(sbn, chips);
	pagelcd_count_transfer(sbn->dev, 1, sbn0064g_spin_time(sbn, chips));
	sbn->written = chips;

	return 0;
}

/* Wait until every chip has finished its last write. */
int sbn0064g_bus_drain(struct sbn0064g *sbn)
{
	sbn0064g_wait_until(sbn0064g_ready_time(sbn, sbn0064g_all_chips(sbn)));

	return sbn0064g_poll(sbn, sbn0064g_all_chips(sbn));
}

/*
 * Start afresh, trusting no line. An error may have left E high, and its fall
 * is then a write that has to be waited for.
 */
int sbn0064g_bus_restart(struct sbn0064g *sbn)
{
	int ret;

	ret = sbn0064g_set_enable(sbn, false);
	if (ret)
		return ret;

	sbn->known = 0;
	sbn->strobe_ns = sbn0064g_deadline(sbn, READ_ONCE(sbn->busy_ns));
	sbn0064g_wait_until(sbn->strobe_ns);

	return 0;
}

/* Pull every line low, so that none feeds a board whose supply is off. */
int sbn0064g_bus_park(struct sbn0064g *sbn)
{
	int line, ret;

	/* An error may have left E high, or a write under way. */
	ret = sbn0064g_bus_restart(sbn);

	/* Start with the last line, so that R/W is low before the data lines are driven. */
	for (line = SBN0064G_LINES - 1; line >= 0 && !ret; line--)
		if (sbn->lines[line])
			ret = gpiod_direction_output_raw(sbn->lines[line], 0);

	return ret;
}
