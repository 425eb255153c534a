// SPDX-License-Identifier: GPL-2.0
/*
 * The panels: what the command line makes of them, and their state as JSON.
 */

#include <err.h>
#include <stddef.h>
#include <stdio.h>

#include "replay.h"

#define FIELD(name)	{ #name, offsetof(struct model_board, name) }

struct panel panels[MAX_PANELS];
int panel_count;

static bool set_pin(struct panel *panel, const char *name, int gpio)
{
	for (int pin = 0; pin < PIN_COUNT; pin++) {
		if (!strcmp(name, model_pin_names[pin])) {
			panel->gpio[pin] = gpio;
			panel->wired |= PIN_MASK(pin);
			return true;
		}
	}

	return false;
}

static bool set_field(struct panel *panel, const char *name, int value)
{
	static const struct {
		const char *name;
		size_t offset;
	} fields[] = {
		FIELD(width), FIELD(height), FIELD(left_seg), FIELD(seg_step), FIELD(top_com),
		FIELD(com_step), FIELD(bias), FIELD(max_microvolt), FIELD(address),
		FIELD(interleaved), { 0 }
	};

	for (int i = 0; fields[i].name; i++) {
		if (!strcmp(name, fields[i].name)) {
			*(int *)((char *)&panel->board + fields[i].offset) = value;
			return true;
		}
	}

	return false;
}

void panels_parse(const char *argument)
{
	const struct model_board *board = model_find_board(argument);
	char name[32];
	int value;

	if (board && panel_count == MAX_PANELS)
		errx(2, "more than %d panels", MAX_PANELS);

	if (board)
		panels[panel_count++].board = *board;
	else if (!panel_count || sscanf(argument, "%31[^=]=%i", name, &value) != 2 ||
		 !(set_pin(&panels[panel_count - 1], name, value) ||
		   set_field(&panels[panel_count - 1], name, value)))
		errx(2, "%s is no board, pin or field", argument);
}

void panels_power_up(void)
{
	for (int i = 0; i < panel_count; i++)
		model_init(&panels[i].model, &panels[i].board, panels[i].wired, i + 1);
}

static void plug(int index, bool plugged)
{
	if (index < 0 || index >= panel_count)
		errx(2, "there is no panel %d", index);

	model_plug(&panels[index].model, plugged);
}

void panels_mark(const char *name)
{
	int index;

	if (sscanf(name, "plug %d", &index) == 1)
		plug(index, true);
	else if (sscanf(name, "unplug %d", &index) == 1)
		plug(index, false);

	for (int i = 0; i < panel_count; i++)
		model_mark(&panels[i].model);
}

static void print_panel(const struct panel *panel)
{
	const struct model *m = &panel->model;

	printf("@= {\"width\": %d, \"height\": %d, \"on\": %d, \"off\": %d, \"microvolt\": %d, ",
	       m->board.width, m->board.height, model_is_on(m), model_is_off(m),
	       model_microvolt(m));
	printf("\"supply\": %d, \"light\": %d, \"bytes\": %u, \"transfers\": %u, \"changes\": %u, ",
	       model_has_supply(m), model_level(m, PIN_LIGHT), m->bytes, panel->transfers,
	       m->changes);
	printf("\"taken\": %u, \"needless\": %u, ", panel->taken, panel->needless);
	printf("\"contrast\": %d, \"flashes\": %u, \"sparks\": %u, ", model_contrast(m), m->flashes,
	       m->sparks);
	printf("\"violation\": \"%s\", \"pixels\": \"", m->violations ? m->first_violation : "");

	for (int y = 0; y < m->board.height; y++)
		for (int x = 0; x < m->board.width; x++)
			putchar(model_is_dark(m, x, y) ? '#' : '.');

	puts("\"}");
}

void panels_print(void)
{
	for (int i = 0; i < panel_count; i++)
		print_panel(&panels[i]);

	fflush(stdout);
}
