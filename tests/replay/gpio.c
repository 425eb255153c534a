// SPDX-License-Identifier: GPL-2.0
/*
 * The GPIO and PWM blocks, as levels on the panels' wires.
 */

#include "replay.h"

#define GPFSEL0		0x200000
#define GPFSEL2		0x200008
#define GPSET0		0x20001c
#define GPCLR0		0x200028
#define GPPUD		0x200094
#define GPPUDCLK0	0x200098
#define PULL_UP		2

/* QEMU has no PWM block. Tests move it onto the stub that stands for the SMI block. */
#define PWM_CTL		0x600000
#define PWM_DAT1	0x600014
#define PWM_CTL_PWEN1	0x01
#define PWM_GPIO	18
#define PWM_FUNCTION	2

/* QEMU's virt machine, as machines.py fits it out, shifts SPI out through GPIOs. */
#define VIRT_GPIO_INPUT	0x200018
#define MOSI_GPIO	10
#define SCLK_GPIO	11

/* The pins of i2c-gpio, which are pulled up */
#define SDA_GPIO	28
#define SCL_GPIO	29

/* The 74HC595 stores its byte as this rises. */
#define RCLK_GPIO	8

static __u64 latch, outputs;
static __u32 pwm_control, pwm_duty;
static bool pwm_routed;

/* GPIO 0 to 8 start with a pull-up, and the others with a pull-down. */
static __u64 pulled_up = 0x1ff, next_pull;

static int selected_chips(const struct model *m)
{
	int count = 0;

	for (int n = 0; n * 64 < m->board.width; n++)
		count += (int)(m->levels >> PIN_CS1 & m->board.select_mask[n]) ==
			 m->board.select[n];

	return count;
}

static void update_wires(void)
{
	for (struct panel *panel = panels; panel < panels + panel_count; panel++) {
		unsigned int strobes = panel->model.bytes;

		for (int pin = 0; pin < PIN_COUNT; pin++) {
			if (!(panel->wired & PIN_MASK(pin)))
				continue;

			/* Pulses of any width count as high. */
			if (pwm_routed && panel->gpio[pin] == PWM_GPIO)
				model_drive(&panel->model, pin,
					    pwm_control & PWM_CTL_PWEN1 && pwm_duty);
			else if (outputs >> panel->gpio[pin] & 1)
				model_drive(&panel->model, pin, latch >> panel->gpio[pin] & 1);
			else
				model_release(&panel->model, pin);
		}

		if (panel->model.bytes != strobes)
			panel->taken += selected_chips(&panel->model);
	}
}

static void set_latch(__u64 gpios, bool level)
{
	__u64 unmoved = gpios & (level ? latch : ~latch);

	for (struct panel *panel = panels; panel < panels + panel_count; panel++)
		for (int pin = 0; pin < PIN_RESET && panel->board.chip == CHIP_KS0108; pin++)
			if (panel->wired & PIN_MASK(pin))
				panel->needless += unmoved >> panel->gpio[pin] & 1;

	latch = level ? latch | gpios : latch & ~gpios;
}

static void select_functions(int first, __u32 value)
{
	for (int gpio = first; gpio < first + 10; gpio++, value >>= 3) {
		outputs = (outputs & ~(1ULL << gpio)) | ((value & 7) == 1) << gpio;
		if (gpio == PWM_GPIO)
			pwm_routed = (value & 7) == PWM_FUNCTION;
	}
}

/* For the eight outputs of an expander */
void gpio_set_port(int first, __u8 driven, __u8 levels)
{
	outputs = (outputs & ~(0xffULL << first)) | (__u64)driven << first;
	latch = (latch & ~(0xffULL << first)) | (__u64)levels << first;
	update_wires();
}

void gpio_write(unsigned long offset, __u32 value)
{
	bool pwm = offset == PWM_CTL || offset == PWM_DAT1;

	if (offset == GPPUD)
		next_pull = value;
	else if (offset == GPPUDCLK0)
		pulled_up = next_pull == PULL_UP ? pulled_up | value : pulled_up & ~value;

	if (!pwm && (offset < GPFSEL0 || offset > GPCLR0))
		return;

	/* The chips sample on the clock's rising edge. */
	if (offset == GPSET0 && value & outputs & ~latch & 1 << SCLK_GPIO)
		spi_shift_bit(latch >> MOSI_GPIO & 1);
	spi_flush();
	if (offset == GPSET0 && value & ~latch & 1 << RCLK_GPIO)
		hc595_store();

	if (pwm)
		*(offset == PWM_CTL ? &pwm_control : &pwm_duty) = value;
	else if (offset == VIRT_GPIO_INPUT)
		outputs = ~value;
	else if (offset <= GPFSEL2)
		select_functions((offset - GPFSEL0) / 4 * 10, value);
	else if (offset == GPSET0 || offset == GPCLR0)
		set_latch(value, offset == GPSET0);

	update_wires();
	i2c_sample((latch | ~outputs) >> SDA_GPIO & 1, (latch | ~outputs) >> SCL_GPIO & 1);
}

/* A Pi halts by resetting its SoC: outputs become inputs, and only the pulls stay. */
void gpio_let_go(void)
{
	for (struct panel *panel = panels; panel < panels + panel_count; panel++)
		for (int pin = 0; pin < PIN_COUNT; pin++)
			if (panel->wired & PIN_MASK(pin))
				model_drive(&panel->model, pin, pulled_up >> panel->gpio[pin] & 1);
}
