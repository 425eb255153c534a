// SPDX-License-Identifier: GPL-2.0
/*
 * I2C, on which a control byte tells commands from data:
 *
 *   address 00 commands...
 *   address 40 data...
 *
 * No message is longer than a page, and the adapter is free between any two.
 */

#include <linux/i2c.h>
#include <linux/of.h>
#include <linux/property.h>
#include <linux/string.h>

#include <drm/drm_mode.h>

#include "pagelcd_bus.h"

#define PAGELCD_I2C_COMMANDS		0x00
#define PAGELCD_I2C_DATA		0x40

/* Address and control byte */
#define PAGELCD_I2C_OVERHEAD		2
#define PAGELCD_I2C_MAX_MESSAGE		(1U + PAGELCD_BUS_MAX_LENGTH)

/* The CP2112's driver refuses a longer message, and declares no limit. */
#define PAGELCD_I2C_CP2112_MESSAGE	61

/* A USB adapter fails for a while before its driver learns that it is unplugged. */
#define PAGELCD_I2C_UNPLUG_MS		1000

#define PAGELCD_I2C_NEEDS_GPIO		"pagelcd,ignore-nak needs a bus like i2c-gpio"

struct pagelcd_i2c {
	struct pagelcd_bus bus;
	struct i2c_client *client;
	unsigned int limit;	/* the adapter's longest message, without the address */
	u16 flags;		/* for &struct i2c_msg */
	u8 message[PAGELCD_I2C_MAX_MESSAGE];
};

static int pagelcd_i2c_write(struct pagelcd_i2c *link, unsigned int length)
{
	struct i2c_client *client = link->client;
	ktime_t start = ktime_get();
	u8 *message = link->message;
	int ret;

	if (i2c_check_functionality(client->adapter, I2C_FUNC_I2C)) {
		ret = i2c_transfer_buffer_flags(client, message, length, link->flags);
		if (ret >= 0)
			ret = ret == length ? 0 : -EIO;
	} else {
		ret = i2c_smbus_write_i2c_block_data(client, message[0], length - 1, message + 1);
	}

	/*
	 * Adapters differ in their error for a missing acknowledge. Raspberry Pi's own
	 * i2c-bcm2835 gives -EIO if bytes are left, even with I2C_M_IGNORE_NAK.
	 */
	if (ret == -ENXIO || ret == -EREMOTEIO || ret == -EIO)
		return pagelcd_fail(&client->dev, ret, "no acknowledge at %#x%s", client->addr,
				    link->flags ? "; " PAGELCD_I2C_NEEDS_GPIO : "");
	if (ret)
		return ret;

	pagelcd_bus_count(&link->bus, 1 + length, start);

	return 0;
}

/* Send @bytes in as many messages as it takes. */
static int pagelcd_i2c_stream(struct pagelcd_i2c *link, u8 control, const u8 *bytes,
			      unsigned int length)
{
	while (length) {
		unsigned int part = min(length, link->limit - 1);
		int ret;

		link->message[0] = control;
		memcpy(link->message + 1, bytes, part);
		ret = pagelcd_i2c_write(link, 1 + part);

		/* By I2C's fault-codes.rst, -EINVAL means that nothing has been sent. */
		if (ret == -EINVAL && 1 + part > PAGELCD_I2C_CP2112_MESSAGE) {
			link->limit = PAGELCD_I2C_CP2112_MESSAGE;
			continue;
		}
		if (ret)
			return ret;

		bytes += part;
		length -= part;
	}

	return 0;
}

static int pagelcd_i2c_send(struct pagelcd_bus *bus, const u8 *commands, unsigned int count,
			    const u8 *data, unsigned int length)
{
	struct pagelcd_i2c *link = container_of(bus, struct pagelcd_i2c, bus);

	return pagelcd_i2c_stream(link, PAGELCD_I2C_COMMANDS, commands, count) ?:
	       pagelcd_i2c_stream(link, PAGELCD_I2C_DATA, data, length);
}

/* Returns 0 if the adapter cannot write at all. */
static unsigned int pagelcd_i2c_limit(struct i2c_adapter *adapter)
{
	unsigned int quirk = adapter->quirks ? adapter->quirks->max_write_len : 0;

	if (i2c_check_functionality(adapter, I2C_FUNC_I2C))
		return min_not_zero(quirk, PAGELCD_I2C_MAX_MESSAGE);

	if (i2c_check_functionality(adapter, I2C_FUNC_SMBUS_WRITE_I2C_BLOCK))
		return min_not_zero(quirk, I2C_SMBUS_BLOCK_MAX + 1U);

	return 0;
}

/* Behind a multiplexer, the root adapter makes the clock. */
static bool pagelcd_i2c_busy_waits(struct i2c_adapter *adapter)
{
	while (i2c_parent_is_i2c_adapter(adapter))
		adapter = i2c_parent_is_i2c_adapter(adapter);

	return of_device_is_compatible(adapter->dev.of_node, "i2c-gpio");
}

/* This sends nothing, so the panel need not be plugged in. */
struct pagelcd_bus *devm_pagelcd_i2c_create(struct i2c_client *client)
{
	struct device *dev = &client->dev;
	struct pagelcd_i2c *link;
	u32 hz;

	link = devm_kzalloc(dev, sizeof(*link), GFP_KERNEL);
	if (!link)
		return ERR_PTR(-ENOMEM);

	link->limit = pagelcd_i2c_limit(client->adapter);
	if (link->limit < 2)
		return ERR_PTR(dev_err_probe(dev, -EOPNOTSUPP,
					     "the I2C adapter cannot write blocks of bytes\n"));

	if (device_property_read_bool(dev, "pagelcd,ignore-nak"))
		link->flags = I2C_M_IGNORE_NAK;
	if (link->flags && !i2c_check_functionality(client->adapter, I2C_FUNC_PROTOCOL_MANGLING))
		return ERR_PTR(pagelcd_refuse(dev, PAGELCD_I2C_NEEDS_GPIO "\n"));

	/* The clock is that of every device on the bus, so it is not ours to lower. */
	if (!device_property_read_u32(&client->adapter->dev, "clock-frequency", &hz) &&
	    hz > I2C_MAX_FAST_MODE_FREQ)
		dev_warn(dev, "the I2C clock, %u Hz, is above the chip's limit, %u\n", hz,
			 I2C_MAX_FAST_MODE_FREQ);

	link->client = client;
	link->bus.dev = dev;
	link->bus.send = pagelcd_i2c_send;
	link->bus.connector_type = DRM_MODE_CONNECTOR_Unknown;
	link->bus.busy_waits = pagelcd_i2c_busy_waits(client->adapter);
	link->bus.transfer_cost = PAGELCD_I2C_OVERHEAD;
	link->bus.quiet_ms = dev->of_node ? 0 : PAGELCD_I2C_UNPLUG_MS;

	return &link->bus;
}
