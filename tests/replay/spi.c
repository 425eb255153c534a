// SPDX-License-Identifier: GPL-2.0
/*
 * Gathers SPI bytes until a wire moves or a line is printed.
 * A transfer lasts while its chip is selected.
 */

#include "replay.h"

static __u8 bytes[4096];
static size_t length;

/* A select line that nothing drives yet would make a panel hear its neighbours. */
static bool is_selected(const struct panel *panel)
{
	return !((panel->model.levels | (panel->wired & ~panel->model.driven)) & PIN_MASK(PIN_CS1));
}

void spi_flush(void)
{
	for (struct panel *panel = panels; panel < panels + panel_count; panel++) {
		if (!model_is_spi(&panel->model) || !is_selected(panel)) {
			panel->in_transfer = false;
		} else if (length) {
			panel->transfers += !panel->in_transfer;
			panel->in_transfer = true;
			model_transfer(&panel->model, bytes, length, 0);
		}
	}

	length = 0;
}

void spi_shift(__u8 byte)
{
	hc595_shift(byte);
	bytes[length++] = byte;
	if (length == sizeof(bytes))
		spi_flush();
}

/* The top bit comes first. */
void spi_shift_bit(bool bit)
{
	static unsigned int bits = 1;

	bits = bits << 1 | bit;
	if (bits > 0xff) {
		spi_shift(bits & 0xff);
		bits = 1;
	}
}
