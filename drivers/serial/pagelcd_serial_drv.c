// SPDX-License-Identifier: GPL-2.0
/*
 * Probing for any serial chip, on either bus.
 */

#include <linux/device.h>
#include <linux/property.h>

#include "pagelcd_serial.h"

/* With neither line nor supply to switch, only a software reset can be under way. */
#define PAGELCD_SOFT_RESET_US	6000U

/* Take the board's defaults, and what the properties change of them. */
static struct pagelcd_serial *pagelcd_serial_create(struct device *dev,
						    const struct pagelcd_panel *panel)
{
	struct pagelcd_serial *serial;
	int ret;

	if (!panel)
		return ERR_PTR(-ENODEV);

	serial = devm_kzalloc(dev, panel->chip->size ?: sizeof(*serial), GFP_KERNEL);
	if (!serial)
		return ERR_PTR(-ENOMEM);

	serial->panel = *panel;
	ret = pagelcd_serial_read_settings(dev, &serial->panel);
	if (ret)
		return ERR_PTR(ret);

	serial->pending = serial->panel;
	mutex_init(&serial->lock);

	return serial;
}

/*
 * A transposed chip can scan fewer columns than it has, but not fewer pages. So a display
 * that is wider than high lies on it sideways. Its start line moves the picture from
 * column to column, which the planner cannot use as a scroll.
 */
static void pagelcd_serial_transpose(struct pagelcd_config *config,
				     const struct pagelcd_panel *panel)
{
	struct pagelcd_display *display = &config->display;

	if (display->width > display->height) {
		swap(display->width, display->height);
		swap(display->width_mm, display->height_mm);
		display->rotation = (display->rotation + 270) % 360;
	}

	config->layout.chip_width = pagelcd_scanned_columns(panel);
	config->layout.scroll = PAGELCD_SCROLL_NEVER;
}

static int pagelcd_serial_set_reset(void *chip, bool asserted)
{
	struct pagelcd_serial *serial = chip;

	return pagelcd_line_set_reset(serial->reset, &serial->awake, asserted);
}

static int pagelcd_serial_find_reset(struct device *dev, struct pagelcd_serial *serial,
				     struct pagelcd_config *config)
{
	const struct pagelcd_serial_chip *chip = serial->panel.chip;

	serial->reset = devm_pagelcd_share_reset(dev, chip->needs_reset);
	if (IS_ERR(serial->reset))
		return PTR_ERR(serial->reset);

	if (serial->reset)
		config->set_reset = pagelcd_serial_set_reset;
	else if (gpiod_count(dev, "reset") > 0)
		config->reset_low_us = chip->reset_low_us;
	else if (chip->needs_reset)
		return dev_err_probe(dev, -EINVAL, "this chip needs reset-gpios\n");
	else if (!device_property_present(dev, "power-supply"))
		config->reset_us = min(chip->reset_us, PAGELCD_SOFT_RESET_US);

	return 0;
}

static int pagelcd_serial_add(struct device *dev, struct pagelcd_serial *serial)
{
	const struct pagelcd_serial_chip *chip = serial->panel.chip;
	struct pagelcd_config config = {
		.ops = &pagelcd_serial_ops,
		.chip = serial,
		.display = serial->panel.display,
		.layout = {
			.chips = 1,
			.chip_width = chip->limits.max.display.width,
			.pages = chip->limits.max.display.height / 8,
			.loses_page = chip->loses_page,
			.scroll = chip->emissive ? PAGELCD_SCROLL_CLEARED : PAGELCD_SCROLL_FIRST,
			.column_cost = chip->column_cost,
			.transfer_cost = serial->bus->transfer_cost,
		},
		.first_column = serial->panel.column_offset,
		.connector_type = serial->bus->connector_type,
		.quiet_ms = serial->bus->quiet_ms,
		.frame_rate = serial->panel.frame_rate ?: chip->frame_rate,
		.reset_us = chip->reset_us,
		.discharge_us = chip->discharge_us,
		.emissive = chip->emissive,
	};
	int ret;

	if (!chip->limits.max.start_line)
		config.layout.scroll = PAGELCD_SCROLL_NEVER;
	if (chip->transposed)
		pagelcd_serial_transpose(&config, &serial->panel);

	ret = pagelcd_serial_find_reset(dev, serial, &config);
	if (ret)
		return ret;

	return devm_pagelcd_register(dev, &config) ?: devm_pagelcd_brightness_register(dev, serial);
}

static int pagelcd_spi_probe(struct spi_device *spi)
{
	struct pagelcd_serial *serial;

	serial = pagelcd_serial_create(&spi->dev, device_get_match_data(&spi->dev));
	if (IS_ERR(serial))
		return PTR_ERR(serial);

	serial->bus = devm_pagelcd_spi_create(spi, serial->panel.max_speed_hz);

	return PTR_ERR_OR_ZERO(serial->bus) ?: pagelcd_serial_add(&spi->dev, serial);
}

static void pagelcd_spi_shutdown(struct spi_device *spi)
{
	pagelcd_shutdown(&spi->dev);
}

#if IS_REACHABLE(CONFIG_I2C)
/* Fill @panel with the board that the device's name stands for, and return it or NULL. */
static const struct pagelcd_panel *pagelcd_i2c_named(struct i2c_client *client,
						     struct pagelcd_panel *panel)
{
	const struct i2c_device_id *id;
	struct pagelcd_display *display = &panel->display;
	u32 width, height;

	id = i2c_match_id(to_i2c_driver(client->dev.driver)->id_table, client);
	if (!id)
		return NULL;

	*panel = *(const struct pagelcd_panel *)id->driver_data;
	if (sscanf(strrchr(id->name, '-') ?: "", "-%ux%u", &width, &height) == 2) {
		display->width_mm = DIV_ROUND_CLOSEST(display->width_mm * width, display->width);
		display->height_mm = DIV_ROUND_CLOSEST(display->height_mm * height,
						       display->height);
		display->width = width;
		display->height = height;
	}

	return panel;
}

static int pagelcd_i2c_probe(struct i2c_client *client)
{
	const struct pagelcd_panel *panel = device_get_match_data(&client->dev);
	struct pagelcd_serial *serial;
	struct pagelcd_panel named;

	serial = pagelcd_serial_create(&client->dev, panel ?: pagelcd_i2c_named(client, &named));
	if (IS_ERR(serial))
		return PTR_ERR(serial);

	serial->bus = devm_pagelcd_i2c_create(client);

	return PTR_ERR_OR_ZERO(serial->bus) ?: pagelcd_serial_add(&client->dev, serial);
}

static void pagelcd_i2c_shutdown(struct i2c_client *client)
{
	pagelcd_shutdown(&client->dev);
}

static int pagelcd_i2c_register(struct i2c_driver *i2c, struct module *owner)
{
	pagelcd_i2c_probe_of(i2c) = pagelcd_i2c_probe;
	i2c->shutdown = pagelcd_i2c_shutdown;

	return i2c_register_driver(owner, i2c);
}

static void pagelcd_i2c_unregister(struct i2c_driver *i2c)
{
	i2c_del_driver(i2c);
}
#else
static int pagelcd_i2c_register(struct i2c_driver *i2c, struct module *owner)
{
	return 0;
}

static void pagelcd_i2c_unregister(struct i2c_driver *i2c)
{
}
#endif

/* Chip drivers call this through module_pagelcd_serial_driver(). */
int pagelcd_serial_register(struct pagelcd_serial_driver *driver, struct module *owner)
{
	const struct device_driver common = {
		.name = driver->name,
		.of_match_table = driver->of_match,
		.dev_groups = pagelcd_serial_groups,
		.pm = pm_sleep_ptr(&pagelcd_pm_ops),
	};
	int ret;

	driver->spi.driver = common;
	driver->spi.id_table = driver->spi_ids;
	driver->spi.probe = pagelcd_spi_probe;
	driver->spi.shutdown = pagelcd_spi_shutdown;
	ret = __spi_register_driver(owner, &driver->spi);
	if (ret || !driver->i2c_ids)
		return ret;

	driver->i2c.driver = common;
	driver->i2c.id_table = driver->i2c_ids;
	ret = pagelcd_i2c_register(&driver->i2c, owner);
	if (ret)
		spi_unregister_driver(&driver->spi);

	return ret;
}
EXPORT_SYMBOL_GPL(pagelcd_serial_register);

void pagelcd_serial_unregister(struct pagelcd_serial_driver *driver, struct module *owner)
{
	if (driver->i2c_ids)
		pagelcd_i2c_unregister(&driver->i2c);

	spi_unregister_driver(&driver->spi);
}
EXPORT_SYMBOL_GPL(pagelcd_serial_unregister);
