/* SPDX-License-Identifier: GPL-2.0 */

#ifndef SBN0064G_H
#define SBN0064G_H

#include <linux/bits.h>
#include <linux/of.h>

#include "../core/pagelcd.h"

#define SBN0064G_COLUMNS	64

/* The lines that are steady while E pulses. Bit n of a level mask is line n. */
enum sbn0064g_line {
	SBN0064G_DB0,
	SBN0064G_RS = SBN0064G_DB0 + 8,
	SBN0064G_RW,
	SBN0064G_CS0,
	SBN0064G_LINES = SBN0064G_CS0 + PAGELCD_MAX_CHIPS
};

/* A word is the byte on DB0 to DB7, with this bit if it is data. */
#define SBN0064G_DATA		BIT(SBN0064G_RS)

#define SBN0064G_STATUS_BUSY	BIT(7)
#define SBN0064G_STATUS_OFF	BIT(5)
#define SBN0064G_STATUS_RESET	BIT(4)

/**
 * struct sbn0064g - one to four chips on a parallel bus
 * @dev: the panel
 * @enable: the E line
 * @lines: the other lines; NULL where there is none
 * @chips: number of chips
 * @codes: for each chip, the levels of the select lines that select it
 * @busy_ns: how long a chip is busy after a write; sysfs changes it at any time
 * @lag_ns: how far behind the true time the clock may read
 * @read_ns: how long it takes to read a line, unless that sleeps
 * @broadcast: several chips can take one write
 * @interleave: a busy chip may be deselected
 * @poll_busy: read status instead of waiting for @busy_ns
 * @sleeps: some line is behind a bus of its own
 * @levels: the level last given to each line
 * @known: the lines whose level can be trusted
 * @written: the chips that took the last write
 * @unpolled: the chips that have not been seen ready since their last write
 * @ready_ns: when each chip will be ready, if not polled
 * @strobe_ns: when E may rise again
 */
struct sbn0064g {
	struct device *dev;
	struct gpio_desc *enable;
	struct gpio_desc *lines[SBN0064G_LINES];
	unsigned int chips;
	u32 codes[PAGELCD_MAX_CHIPS];
	u32 busy_ns;
	u32 lag_ns;
	u32 read_ns;
	bool broadcast;
	bool interleave;
	bool poll_busy;
	bool sleeps;

	unsigned long levels;
	unsigned long known;
	unsigned long written;
	unsigned long unpolled;
	u64 ready_ns[PAGELCD_MAX_CHIPS];
	u64 strobe_ns;
};

static inline unsigned long sbn0064g_all_chips(const struct sbn0064g *sbn)
{
	return BIT(sbn->chips) - 1;
}

extern const struct pagelcd_chip_ops sbn0064g_ops;
extern const struct of_device_id sbn0064g_of_match[];

void sbn0064g_bus_calibrate(struct sbn0064g *sbn);
int sbn0064g_bus_restart(struct sbn0064g *sbn);
int sbn0064g_bus_write(struct sbn0064g *sbn, unsigned long chips, u16 word);
int sbn0064g_bus_await(struct sbn0064g *sbn, unsigned int chip, u8 flags);
int sbn0064g_bus_drain(struct sbn0064g *sbn);
int sbn0064g_bus_park(struct sbn0064g *sbn);

#endif
