/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A serial bus, as a chip's command set sees it.
 */

#ifndef PAGELCD_BUS_H
#define PAGELCD_BUS_H

#include <linux/math64.h>
#include <linux/minmax.h>
#include <linux/timekeeping.h>
#include <linux/types.h>

#include "../core/pagelcd.h"

#define PAGELCD_BUS_MAX_LENGTH	PAGELCD_MAX_WIDTH

struct i2c_client;
struct spi_device;

/**
 * struct pagelcd_bus - carries commands and data to one chip
 * @dev: the panel
 * @send: send the commands, then the data. Either may be empty, and neither is
 *	longer than %PAGELCD_BUS_MAX_LENGTH. They may lie on the stack.
 * @transfer_cost: for &struct pagelcd_layout
 * @connector_type: for &struct pagelcd_config
 * @quiet_ms: likewise
 * @busy_waits: the bus is bit-banged on GPIO lines
 * @byte_ns: with @busy_waits, the shortest time that a byte has taken
 */
struct pagelcd_bus {
	struct device *dev;
	int (*send)(struct pagelcd_bus *bus, const u8 *commands, unsigned int count,
		    const u8 *data, unsigned int length);
	unsigned int transfer_cost;
	int connector_type;
	unsigned int quiet_ms;
	bool busy_waits;
	u64 byte_ns;
};

/*
 * Count a transfer that began at @start. GPIO lines differ tenfold in speed, so
 * busy-waiting is timed. No pattern of bits takes twice as long as the fastest,
 * so any time beyond that was preemption, and is not counted.
 */
static inline void pagelcd_bus_count(struct pagelcd_bus *bus, unsigned int bytes, ktime_t start)
{
	u64 spin_ns = 0;

	if (bus->busy_waits) {
		spin_ns = ktime_get() - start;
		bus->byte_ns = min_not_zero(bus->byte_ns, div_u64(spin_ns, bytes));
		spin_ns = min(spin_ns, 2 * bytes * bus->byte_ns);
	}

	pagelcd_count_transfer(bus->dev, bytes, spin_ns);
}

static inline int pagelcd_send(struct pagelcd_bus *bus, const u8 *commands, unsigned int count,
			       const u8 *data, unsigned int length)
{
	if (!count && !length)
		return 0;

	pagelcd_log_commands(bus->dev, 0, commands, count, length);

	return bus->send(bus, commands, count, data, length);
}

#define pagelcd_command(bus, ...) ({					\
	const u8 __commands[] = { __VA_ARGS__ };			\
									\
	pagelcd_send(bus, __commands, sizeof(__commands), NULL, 0);	\
})

struct pagelcd_bus *devm_pagelcd_i2c_create(struct i2c_client *client);
struct pagelcd_bus *devm_pagelcd_spi_create(struct spi_device *spi, u32 max_speed_hz);

#endif
