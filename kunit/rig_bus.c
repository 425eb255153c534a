// SPDX-License-Identifier: GPL-2.0
/*
 * The fake hardware between a driver and a model.
 */

#include <linux/backlight.h>
#include <linux/cleanup.h>
#include <linux/platform_device.h>
#include <linux/regulator/driver.h>
#include <linux/regulator/machine.h>
#include <linux/sched/task_stack.h>
#include <linux/slab.h>
#include <linux/spi/spi.h>

#include "rig.h"

/* Let @after operations pass, then fail @count. */
void rig_fail(struct rig *rig, unsigned int after, unsigned int count)
{
	guard(spinlock)(&rig->lock);
	rig->fail_from = rig->operations + after;
	rig->fail_to = rig->fail_from + count;
}

static int rig_begin_operation(struct rig *rig)
{
	unsigned int n = rig->operations++;

	rig->model.now = rig_clock();

	return n - rig->fail_from < rig->fail_to - rig->fail_from ? -EIO : 0;
}

static void rig_enter(struct rig *rig)
{
	guard(spinlock)(&rig->lock);
	model_enter(&rig->model);
}

static void rig_leave(struct rig *rig)
{
	guard(spinlock)(&rig->lock);
	model_leave(&rig->model);
}

/* Halfway through an access, let real time pass. The models' clock stands still. */
static void rig_pause(struct rig *rig, unsigned int clocks, u32 hz)
{
	unsigned int stall_ms = xchg(&rig->stall_ms, 0);
	unsigned long us = clocks * USEC_PER_SEC / hz;

	if (rig->timed && us)
		usleep_range(us, us + 1);

	if (stall_ms) {
		WRITE_ONCE(rig->stalled, true);
		msleep(stall_ms);
		WRITE_ONCE(rig->stalled, false);
	}
}

static int rig_drive(struct rig *rig, enum model_pin pin, bool level)
{
	guard(spinlock)(&rig->lock);
	if (rig_begin_operation(rig) && !(rig->only_bus_fails && pin >= PIN_SUPPLY))
		return -EIO;

	rig->idle_writes += model_level(&rig->model, pin) == level;
	model_drive(&rig->model, pin, level);

	return 0;
}

static int rig_gpio_set(struct gpio_chip *gpio, unsigned int pin, int level)
{
	struct rig *rig = container_of(gpio, struct rig, gpio);
	int ret;

	might_sleep_if(gpio->can_sleep);

	/* So that edges fall anywhere between two ticks */
	if (rig->lines_take_time)
		rig_sleep(rig->operations * 37 % 1000);

	rig_enter(rig);
	ret = rig_drive(rig, pin, level);
	if (pin == PIN_E && level)
		rig_pause(rig, 0, 1);
	rig_leave(rig);

	return ret;
}

static int rig_gpio_release(struct gpio_chip *gpio, unsigned int pin)
{
	struct rig *rig = container_of(gpio, struct rig, gpio);

	guard(spinlock)(&rig->lock);
	if (rig_begin_operation(rig))
		return -EIO;

	model_release(&rig->model, pin);

	return 0;
}

/* Reading an output back is no operation on the bus. */
static int rig_gpio_get(struct gpio_chip *gpio, unsigned int pin)
{
	struct rig *rig = container_of(gpio, struct rig, gpio);

	guard(spinlock)(&rig->lock);
	if (!(rig->model.driven & PIN_MASK(pin)) && rig_begin_operation(rig))
		return -EIO;

	return model_sense(&rig->model, pin);
}

int rig_add_gpio(struct rig *rig, bool sleeps)
{
	rig->gpio = (struct gpio_chip) {
		.label = "rig",
		.parent = &rig->host->dev,
		.base = -1,
		.ngpio = PIN_COUNT,
		.can_sleep = sleeps,
		.direction_input = rig_gpio_release,
		.direction_output = rig_gpio_set,
		.get = rig_gpio_get,
		.set_rv = rig_gpio_set,
	};

	return gpiochip_add_data(&rig->gpio, rig);
}

/* Each half is read in its own time, with D/C as it is then. A transfer fails between them. */
static int rig_shift(struct rig *rig, const struct spi_transfer *transfer)
{
	unsigned int half = transfer->len / 2;
	const void *buffer = transfer->tx_buf;
	int ret;

	WARN_ONCE(!virt_addr_valid(buffer) || object_is_on_stack(buffer) ||
		  !IS_ALIGNED((unsigned long)buffer, ARCH_DMA_MINALIGN), "not safe for DMA\n");

	scoped_guard(spinlock, &rig->lock) {
		model_enter(&rig->model);
		ret = rig_begin_operation(rig);
		model_transfer(&rig->model, buffer, half, transfer->speed_hz);
	}

	rig_pause(rig, 8 * transfer->len, transfer->speed_hz);

	guard(spinlock)(&rig->lock);
	if (!ret)
		model_transfer(&rig->model, buffer + half, transfer->len - half,
			       transfer->speed_hz);
	model_leave(&rig->model);

	return ret;
}

static int rig_spi_send(struct spi_controller *spi, struct spi_message *message)
{
	struct spi_transfer *transfer;

	message->status = 0;
	list_for_each_entry(transfer, &message->transfers, transfer_list)
		message->status = message->status ?:
				  rig_shift(spi_controller_get_devdata(spi), transfer);

	spi_finalize_current_message(spi);

	return 0;
}

int rig_add_spi(struct rig *rig)
{
	struct spi_controller *spi = spi_alloc_host(&rig->host->dev, 0);
	int ret;

	if (!spi)
		return -ENOMEM;

	spi_controller_set_devdata(spi, rig);
	spi->dev.of_node = rig->node;
	spi->mode_bits = SPI_CPOL | SPI_CPHA;
	spi->transfer_one_message = rig_spi_send;

	ret = spi_register_controller(spi);
	if (ret)
		spi_controller_put(spi);
	else
		rig->spi = spi;

	return ret;
}

/* Likewise in two halves. A message fails as if the clock were held low. */
static int rig_i2c_message(struct rig *rig, u16 address, const u8 *bytes, unsigned int length)
{
	u8 *wire __free(kfree) = kmemdup(bytes, length, GFP_KERNEL);
	unsigned int half = length / 2;
	int ret;

	if (!wire)
		return -ENOMEM;

	rig_pause(rig, 9 * (1 + length), I2C_MAX_STANDARD_MODE_FREQ);
	memcpy(wire + half, bytes + half, length - half);

	guard(spinlock)(&rig->lock);
	ret = rig_begin_operation(rig) ? -ETIMEDOUT : 0;
	rig->longest_message = max(rig->longest_message, length);
	rig->stray_messages += address != rig->model.board.address;

	return model_i2c_message(&rig->model, address, wire, ret ? half : length,
				 I2C_MAX_FAST_MODE_FREQ) ? ret : -ENXIO;
}

/* One message a transfer leaves the bus free between them. */
static int rig_i2c_transfer(struct i2c_adapter *i2c, struct i2c_msg *message, int count)
{
	struct rig *rig = container_of(i2c, struct rig, i2c);

	WARN_ON(count != 1);
	if (rig->refuses_over && message->len > rig->refuses_over)
		return -EINVAL;

	if (rig->never_acks && !(message->flags & I2C_M_IGNORE_NAK))
		return -ENXIO;

	return rig_i2c_message(rig, message->addr, message->buf,
			       message->flags & I2C_M_RD ? 0 : message->len) ?: 1;
}

static int rig_smbus_transfer(struct i2c_adapter *i2c, u16 address, unsigned short flags,
			      char read_write, u8 command, int size, union i2c_smbus_data *data)
{
	u8 bytes[I2C_SMBUS_BLOCK_MAX + 1] = { command };
	unsigned int length = 0;

	if (size == I2C_SMBUS_I2C_BLOCK_DATA) {
		length = 1 + data->block[0];
		memcpy(bytes + 1, data->block + 1, data->block[0]);
	}

	return rig_i2c_message(container_of(i2c, struct rig, i2c), address, bytes, length);
}

static u32 rig_i2c_functions(struct i2c_adapter *i2c)
{
	if (container_of(i2c, struct rig, i2c)->mangles)
		return I2C_FUNC_I2C | I2C_FUNC_PROTOCOL_MANGLING;

	return i2c->algo->smbus_xfer ? I2C_FUNC_SMBUS_BYTE | I2C_FUNC_SMBUS_I2C_BLOCK :
				       I2C_FUNC_I2C | I2C_FUNC_SMBUS_EMUL;
}

/* A second caller would wait for this lock, and never reach the wire in time to be seen. */
static void rig_i2c_lock(struct i2c_adapter *i2c, unsigned int flags)
{
	rig_enter(container_of(i2c, struct rig, i2c));
	rt_mutex_lock(&i2c->bus_lock);
}

static void rig_i2c_unlock(struct i2c_adapter *i2c, unsigned int flags)
{
	rt_mutex_unlock(&i2c->bus_lock);
	rig_leave(container_of(i2c, struct rig, i2c));
}

int rig_add_i2c(struct rig *rig, const struct rig_config *config)
{
	static const struct i2c_algorithm algorithms[] = {
		{ .xfer = rig_i2c_transfer, .functionality = rig_i2c_functions },
		{ .smbus_xfer = rig_smbus_transfer, .functionality = rig_i2c_functions },
	};
	static const struct i2c_lock_operations locks = {
		.lock_bus = rig_i2c_lock, .unlock_bus = rig_i2c_unlock,
	};
	int ret;

	rig->mangles = config->mangles;
	rig->never_acks = config->never_acks;
	if (config->undeclared)
		rig->refuses_over = config->max_message;
	else
		rig->quirks.max_write_len = config->max_message;
	strscpy(rig->i2c.name, "rig");
	rig->i2c.algo = &algorithms[config->smbus];
	rig->i2c.lock_ops = &locks;
	rig->i2c.quirks = &rig->quirks;
	rig->i2c.dev.parent = &rig->host->dev;
	rig->i2c.dev.of_node = rig->node;

	ret = i2c_add_adapter(&rig->i2c);
	if (ret)
		rig->i2c.algo = NULL;

	return ret;
}

static int rig_supply_enable(struct regulator_dev *supply)
{
	return rig_drive(rdev_get_drvdata(supply), PIN_SUPPLY, true);
}

static int rig_supply_disable(struct regulator_dev *supply)
{
	return rig_drive(rdev_get_drvdata(supply), PIN_SUPPLY, false);
}

static int rig_supply_is_enabled(struct regulator_dev *supply)
{
	struct rig *rig = rdev_get_drvdata(supply);

	return model_level(&rig->model, PIN_SUPPLY);
}

static const struct regulator_ops rig_supply_ops = {
	.enable = rig_supply_enable,
	.disable = rig_supply_disable,
	.is_enabled = rig_supply_is_enabled,
};

/* With an owner, a bound panel would keep this module from unloading. */
static const struct regulator_desc rig_supply_desc = {
	.name = "rig",
	.ops = &rig_supply_ops,
};

static const struct regulator_init_data rig_supply_rules = {
	.constraints.valid_ops_mask = REGULATOR_CHANGE_STATUS,
};

static int rig_light_update(struct backlight_device *light)
{
	return rig_drive(bl_get_data(light), PIN_LIGHT, backlight_get_brightness(light));
}

/* It follows its panel alone, not every framebuffer's blanking. */
static bool rig_light_controls(struct backlight_device *light, struct device *display)
{
	return false;
}

static const struct backlight_ops rig_light_ops = {
	.update_status = rig_light_update,
	.controls_device = rig_light_controls,
};

int rig_add_suppliers(struct rig *rig)
{
	const struct backlight_properties light_properties = {
		.type = BACKLIGHT_RAW, .brightness = 1, .max_brightness = 1,
	};
	const struct regulator_config config = {
		.dev = &rig->host->dev,
		.of_node = rig->node,
		.init_data = &rig_supply_rules,
		.driver_data = rig,
	};

	/* The kernel switches off a regulator that nothing uses. */
	if (rig->wired & PIN_MASK(PIN_SUPPLY))
		rig->supply = regulator_register(config.dev, &rig_supply_desc, &config);

	rig->light = backlight_device_register(dev_name(config.dev), config.dev, rig,
					       &rig_light_ops, &light_properties);

	return PTR_ERR_OR_ZERO(rig->supply) ?: PTR_ERR_OR_ZERO(rig->light);
}
