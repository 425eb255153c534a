// SPDX-License-Identifier: GPL-2.0
/*
 * QEMU's SPI and I2C blocks take no time. This module sits in front of their real
 * drivers, and has each transfer sleep for as long as it would be on the wire.
 * Its buffer is read a FIFO at a time, as that time passes.
 */

#include <linux/delay.h>
#include <linux/hrtimer.h>
#include <linux/i2c.h>
#include <linux/math64.h>
#include <linux/module.h>
#include <linux/of.h>
#include <linux/slab.h>
#include <linux/spi/spi.h>

#define SPI_FIFO_BYTES	64U
#define I2C_FIFO_BYTES	16U

/* Each byte is acknowledged, and a message has a start, an address and a stop. */
#define I2C_CLOCKS(bytes)	(9 * (1 + (bytes)) + 2)

static bool instant;
module_param(instant, bool, 0644);
MODULE_PARM_DESC(instant, "Stand aside, so that only the real drivers' instructions are counted");

static bool raspberrypi;
module_param(raspberrypi, bool, 0644);
MODULE_PARM_DESC(raspberrypi, "Answer as the i2c-bcm2835 of Raspberry Pi's kernel does");

static bool stuck;
module_param(stuck, bool, 0644);
MODULE_PARM_DESC(stuck, "Time each I2C transfer out after a second, as when SCL is held low");

static char failing[16];
module_param_string(failing, failing, sizeof(failing), 0644);
MODULE_PARM_DESC(failing, "Fail each transfer of this SPI device, such as spi0.1");

static int (*real_spi)(struct spi_controller *, struct spi_device *, struct spi_transfer *);
static const struct i2c_algorithm *real_i2c;

static void wire_sleep(ktime_t start, u64 clocks, u32 hz)
{
	ktime_t end = ktime_add_ns(start, div_u64(clocks * NSEC_PER_SEC, hz));

	set_current_state(TASK_UNINTERRUPTIBLE);
	schedule_hrtimeout(&end, HRTIMER_MODE_ABS);
}

/* Each part goes out with the level that D/C has by then. */
static int wire_spi_transfer(struct spi_controller *host, struct spi_device *spi,
			     struct spi_transfer *transfer)
{
	struct spi_transfer part = { .speed_hz = transfer->speed_hz };
	unsigned int done;
	ktime_t start;
	int ret = 0;

	if (sysfs_streq(failing, dev_name(&spi->dev)))
		return -EIO;

	if (instant)
		return real_spi(host, spi, transfer);

	start = ktime_get();
	for (done = 0; done < transfer->len && ret >= 0; done += part.len) {
		part.len = min(transfer->len - done, SPI_FIFO_BYTES);
		part.tx_buf = transfer->tx_buf ? transfer->tx_buf + done : NULL;
		part.rx_buf = transfer->rx_buf ? transfer->rx_buf + done : NULL;
		wire_sleep(start, BITS_PER_BYTE * (done + part.len), part.speed_hz);

		reinit_completion(&host->xfer_completion);
		ret = real_spi(host, spi, &part);
		if (ret > 0)
			wait_for_completion(&host->xfer_completion);
	}

	return min(ret, 0);
}

/* The block cannot pause a message, so the real driver is given a copy at the end. */
static int wire_i2c_message(struct i2c_adapter *adapter, struct i2c_msg *message)
{
	u32 hz = I2C_MAX_STANDARD_MODE_FREQ;
	struct i2c_msg copy = *message;
	ktime_t start = ktime_get();
	unsigned int done = 0;
	int ret;

	copy.buf = kmalloc(message->len, GFP_KERNEL);
	if (!copy.buf)
		return -ENOMEM;

	of_property_read_u32(adapter->dev.of_node, "clock-frequency", &hz);
	do {
		unsigned int part = min(message->len - done, I2C_FIFO_BYTES);

		memcpy(copy.buf + done, message->buf + done, part);
		done += part;
		wire_sleep(start, I2C_CLOCKS(done), hz);
	} while (done < message->len);

	ret = real_i2c->master_xfer(adapter, &copy, 1);
	if (message->flags & I2C_M_RD)
		memcpy(message->buf, copy.buf, message->len);
	kfree(copy.buf);

	return ret;
}

/*
 * Raspberry Pi's driver reports a wrong length in place of a missing acknowledge
 * if bytes are left, as they all are when its interrupt comes late. It claims to
 * heed I2C_M_IGNORE_NAK, and does not on a last message.
 */
static int wire_i2c_transfer(struct i2c_adapter *adapter, struct i2c_msg *messages, int count)
{
	int i, ret = 0;

	if (stuck) {
		msleep(1000);
		return -ETIMEDOUT;
	}

	if (instant)
		ret = real_i2c->master_xfer(adapter, messages, count);

	for (i = 0; !instant && i < count && ret >= 0; i++)
		ret = wire_i2c_message(adapter, &messages[i]);

	if (raspberrypi && ret == -EREMOTEIO && messages->len)
		return -EIO;

	return ret < 0 ? ret : count;
}

static u32 wire_i2c_functionality(struct i2c_adapter *adapter)
{
	return real_i2c->functionality(adapter) | (raspberrypi ? I2C_FUNC_PROTOCOL_MANGLING : 0);
}

static const struct i2c_algorithm wire_i2c = {
	.master_xfer = wire_i2c_transfer,
	.functionality = wire_i2c_functionality,
};

static int wire_spi_notify(struct notifier_block *block, unsigned long event, void *dev)
{
	struct spi_controller *host = to_spi_device(dev)->controller;

	if (event == BUS_NOTIFY_BIND_DRIVER && host->transfer_one != wire_spi_transfer &&
	    of_device_is_compatible(host->dev.of_node, "brcm,bcm2835-spi")) {
		real_spi = host->transfer_one;
		host->transfer_one = wire_spi_transfer;
	}

	return NOTIFY_DONE;
}

static int wire_i2c_notify(struct notifier_block *block, unsigned long event, void *data)
{
	struct device *dev = data;
	struct i2c_adapter *adapter;

	if (event != BUS_NOTIFY_BIND_DRIVER || !i2c_verify_client(dev))
		return NOTIFY_DONE;

	adapter = to_i2c_client(dev)->adapter;
	while (i2c_parent_is_i2c_adapter(adapter))
		adapter = i2c_parent_is_i2c_adapter(adapter);

	if (adapter->algo != &wire_i2c &&
	    of_device_is_compatible(adapter->dev.of_node, "brcm,bcm2835-i2c")) {
		real_i2c = adapter->algo;
		adapter->algo = &wire_i2c;
	}

	return NOTIFY_DONE;
}

/* A controller is taken over as a driver binds to one of its devices, and for good. */
static int __init wire_init(void)
{
	static struct notifier_block spi = { .notifier_call = wire_spi_notify };
	static struct notifier_block i2c = { .notifier_call = wire_i2c_notify };

	return bus_register_notifier(&spi_bus_type, &spi) ?:
	       bus_register_notifier(&i2c_bus_type, &i2c);
}
module_init(wire_init);

MODULE_DESCRIPTION("Gives the emulated Pi's SPI and I2C their time on the wire");
MODULE_LICENSE("GPL");
