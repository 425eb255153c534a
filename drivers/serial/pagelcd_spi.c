// SPDX-License-Identifier: GPL-2.0
/*
 * SPI with a fourth line, D/C, that tells commands from data.
 */

#include <linux/of.h>
#include <linux/spi/spi.h>
#include <linux/string.h>

#include <drm/drm_mode.h>

#include "pagelcd_bus.h"
#include "pagelcd_line.h"

/* What the SPI core and controller take to start and finish a transfer */
#define PAGELCD_SPI_TRANSFER_US	8

struct pagelcd_spi {
	struct pagelcd_bus bus;
	struct spi_device *spi;
	struct gpio_desc *dc;		/* high for data, low for commands */
	struct pagelcd_line *shared_dc;	/* owns @dc, if other panels are wired to it */
	u8 *buffer;			/* has its cache lines to itself, for DMA */
};

static int pagelcd_spi_transfer(struct pagelcd_spi *link, bool is_data, const u8 *bytes,
				unsigned int length)
{
	ktime_t start = ktime_get();
	int ret;

	if (!length)
		return 0;

	memcpy(link->buffer, bytes, length);
	ret = pagelcd_gpiod_set(link->dc, is_data) ?: spi_write(link->spi, link->buffer, length);
	if (ret)
		return ret;

	pagelcd_bus_count(&link->bus, length, start);

	return 0;
}

/*
 * spi_bus_lock() would also keep a shared D/C line still. But it makes spi_async() fail
 * for the bus's other devices, and deadlocks if D/C is on an expander on that bus.
 */
static int pagelcd_spi_send(struct pagelcd_bus *bus, const u8 *commands, unsigned int count,
			    const u8 *data, unsigned int length)
{
	struct pagelcd_spi *link = container_of(bus, struct pagelcd_spi, bus);
	int ret;

	if (link->shared_dc)
		mutex_lock(&link->shared_dc->lock);
	ret = pagelcd_spi_transfer(link, false, commands, count) ?:
	      pagelcd_spi_transfer(link, true, data, length);
	if (link->shared_dc)
		mutex_unlock(&link->shared_dc->lock);

	return ret;
}

static int pagelcd_spi_setup(struct spi_device *spi, u32 max_speed_hz)
{
	u32 mode = spi->mode & SPI_MODE_X_MASK;

	if (mode != SPI_MODE_0 && mode != SPI_MODE_3)
		return dev_err_probe(&spi->dev, -EINVAL,
				     "spi-cpol and spi-cpha must be both set or both unset\n");

	if (spi->max_speed_hz > max_speed_hz)
		dev_warn(&spi->dev, "spi-max-frequency lowered from %u to the board's limit, %u\n",
			 spi->max_speed_hz, max_speed_hz);

	spi->max_speed_hz = min_not_zero(spi->max_speed_hz, max_speed_hz);
	spi->bits_per_word = 8;

	return spi_setup(spi);
}

/* The chip must sample on the rising edge. @max_speed_hz is the board's fastest clock. */
struct pagelcd_bus *devm_pagelcd_spi_create(struct spi_device *spi, u32 max_speed_hz)
{
	struct device *dev = &spi->dev;
	struct pagelcd_spi *link;
	int ret;

	link = devm_kzalloc(dev, sizeof(*link), GFP_KERNEL);
	if (!link)
		return ERR_PTR(-ENOMEM);

	link->buffer = devm_kzalloc(dev, PAGELCD_BUS_MAX_LENGTH, GFP_KERNEL);
	if (!link->buffer)
		return ERR_PTR(-ENOMEM);

	ret = pagelcd_spi_setup(spi, max_speed_hz);
	if (ret)
		return ERR_PTR(ret);

	link->shared_dc = devm_pagelcd_share_dc(dev);
	if (IS_ERR(link->shared_dc))
		return ERR_CAST(link->shared_dc);

	link->dc = link->shared_dc ? link->shared_dc->gpio :
				     devm_gpiod_get(dev, "dc", GPIOD_OUT_LOW);
	if (IS_ERR(link->dc))
		return ERR_PTR(dev_err_probe(dev, PTR_ERR(link->dc),
					     "dc-gpios must name one free line\n"));

	link->spi = spi;
	link->bus.dev = dev;
	link->bus.send = pagelcd_spi_send;
	link->bus.connector_type = DRM_MODE_CONNECTOR_SPI;
	link->bus.busy_waits = of_device_is_compatible(spi->controller->dev.of_node, "spi-gpio");
	link->bus.transfer_cost = DIV_ROUND_UP(PAGELCD_SPI_TRANSFER_US * spi->max_speed_hz,
					       BITS_PER_BYTE * USEC_PER_SEC);

	return &link->bus;
}
