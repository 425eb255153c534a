/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Between the parts of replay.
 */

#ifndef REPLAY_H
#define REPLAY_H

#include "../model/model.h"

#define MAX_PANELS	12

struct panel {
	struct model_board board;
	struct model model;
	int gpio[PIN_COUNT];
	__u32 wired;
	bool in_transfer;
	unsigned int transfers;	/* on SPI, or I2C messages */
	unsigned int taken;	/* bytes that chips took from the parallel bus */
	unsigned int needless;	/* writes to a parallel bus line that left it as it was */
};

/* panels.c */
extern struct panel panels[MAX_PANELS];
extern int panel_count;

void panels_parse(const char *argument);
void panels_power_up(void);
void panels_mark(const char *name);
void panels_print(void);

/* gpio.c */
void gpio_write(unsigned long offset, __u32 value);
void gpio_set_port(int first, __u8 driven, __u8 levels);
void gpio_let_go(void);

/* expanders.c */
void mcp23017_message(int address, const __u8 *bytes, size_t length);
void hc595_shift(__u8 byte);
void hc595_store(void);

/* spi.c */
void spi_shift(__u8 byte);
void spi_shift_bit(bool bit);
void spi_flush(void);

/* i2c.c */
void i2c_trace(const char *line);
void i2c_sample(bool sda, bool scl);

#endif
