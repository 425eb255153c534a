// SPDX-License-Identifier: GPL-2.0
/*
 * A rig's device tree: one node that supplies everything, with the panel in it.
 */

#include <dt-bindings/gpio/gpio.h>
#include <linux/ctype.h>
#include <linux/slab.h>

#include "rig.h"

#define RIG_MAX_WORDS	32
#define RIG_MAX_CELLS	32

#define RIG_DATA_LINES	"data-gpios=d0,d1,d2,d3,d4,d5,d6,d7 "

static const char rig_spi_wiring[] =
	"reg=0 spi-max-frequency=4000000 dc-gpios=rs reset-gpios=!reset";
static const char rig_parallel_wiring[] =
	RIG_DATA_LINES "enable-gpios=e rs-gpios=rs cs-gpios=cs1,cs2 reset-gpios=!reset";

static int rig_add_cells(struct rig *rig, const char *name, char *list)
{
	u32 cells[RIG_MAX_CELLS];
	unsigned int count = 0;
	char *item;

	while ((item = strsep(&list, ",")) && count + 3 <= RIG_MAX_CELLS) {
		int pin = match_string(model_pin_names, PIN_COUNT, item + (*item == '!'));

		if (pin >= 0) {
			cells[count++] = rig->node->phandle;
			cells[count++] = pin;
			cells[count++] = *item == '!' ? GPIO_ACTIVE_LOW : GPIO_ACTIVE_HIGH;
			rig->wired |= PIN_MASK(pin);
		} else if (*item == '&') {
			cells[count++] = rig->node->phandle;
			rig->wired |= PIN_MASK(strcmp(name, "backlight") ? PIN_SUPPLY : PIN_LIGHT);
		} else if (kstrtou32(item, 0, &cells[count++])) {
			return -EINVAL;
		}
	}

	return of_changeset_add_prop_u32_array(&rig->changes, rig->panel_node, name, cells, count);
}

static int rig_add_property(struct rig *rig, const char *name, char *value)
{
	if (!value)
		return of_changeset_add_prop_bool(&rig->changes, rig->panel_node, name);

	if (isalpha(*value) && !strstr(name, "-gpios"))
		return of_changeset_add_prop_string(&rig->changes, rig->panel_node, name, value);

	return rig_add_cells(rig, name, value);
}

/* The last word for a name is the one that counts. */
static int rig_add_properties(struct rig *rig, char *text)
{
	const char *names[RIG_MAX_WORDS];
	char *values[RIG_MAX_WORDS];
	int i, count = 0, ret = 0;
	char *word;

	while ((word = strsep(&text, " ")) && count < RIG_MAX_WORDS) {
		char *name = strsep(&word, "=");
		bool remove = *name == '-';

		i = match_string(names, count, name + remove);
		if (i >= 0)
			names[i] = "";
		names[count] = remove ? "" : name;
		values[count++] = word;
	}

	for (i = 0; i < count && !ret; i++)
		if (*names[i])
			ret = rig_add_property(rig, names[i], values[i]);

	return ret;
}

static int rig_add_host_node(struct rig *rig)
{
	static atomic_t last_phandle = ATOMIC_INIT(0x10000);
	struct of_changeset *changes = &rig->host_changes;
	u32 phandle = atomic_inc_return(&last_phandle);
	char name[16];
	int ret;

	snprintf(name, sizeof(name), "rig-%x", phandle);
	rig->node = of_changeset_create_node(changes, of_root, name);
	if (!rig->node)
		return -ENOMEM;

	ret = of_changeset_add_prop_bool(changes, rig->node, "gpio-controller") ?:
	      of_changeset_add_prop_u32(changes, rig->node, "#gpio-cells", 2) ?:
	      of_changeset_apply(changes);

	/* A changeset attaches a node before it adds properties, so this cannot be one. */
	rig->node->phandle = phandle;

	return ret;
}

int rig_add_nodes(struct rig *rig, const struct rig_config *config,
		  const struct model_board *board)
{
	const char *wiring = board->chip == CHIP_KS0108 ? rig_parallel_wiring : rig_spi_wiring;
	char *text;
	int ret;

	of_changeset_init(&rig->host_changes);
	of_changeset_init(&rig->changes);

	ret = rig_add_host_node(rig);
	if (ret)
		return ret;

	rig->panel_node = of_changeset_create_node(&rig->changes, rig->node, "panel");
	if (!rig->panel_node)
		return -ENOMEM;

	/* No driver is bound to the node that supplies the panel, so fw_devlink would wait. */
	fwnode_set_flag(of_fwnode_handle(rig->panel_node), FWNODE_FLAG_LINKS_ADDED);

	if (board->address)
		text = kasprintf(GFP_KERNEL, "reg=%d %s", board->address,
				 config->properties ?: "");
	else
		text = kasprintf(GFP_KERNEL, "%s %s", wiring, config->properties ?: "");
	if (!text)
		return -ENOMEM;

	ret = of_changeset_add_prop_string(&rig->changes, rig->panel_node, "compatible",
					   config->compatible) ?:
	      rig_add_properties(rig, text) ?: of_changeset_apply(&rig->changes);
	kfree(text);

	return ret;
}

static void rig_remove_node(struct of_changeset *changes, struct device_node *node)
{
	if (node && !of_node_check_flag(node, OF_DETACHED))
		of_changeset_revert(changes);

	of_changeset_destroy(changes);
	of_node_put(node);
}

void rig_remove_nodes(struct rig *rig)
{
	rig_remove_node(&rig->changes, rig->panel_node);
	rig_remove_node(&rig->host_changes, rig->node);
}
