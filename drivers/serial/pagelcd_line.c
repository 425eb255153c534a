// SPDX-License-Identifier: GPL-2.0
/*
 * D/C and reset lines that several panels are wired to.
 *
 * The first panel requests the line, and the last frees it. With
 * GPIOD_FLAGS_BIT_NONEXCLUSIVE, the first to unbind would free it and its
 * pinctrl claim under the others. With CONFIG_GPIO_SHARED each request gets a
 * proxy with one vote, and an idle panel's vote would hold D/C high; a single
 * proxy acts as the line itself.
 */

#include <linux/delay.h>
#include <linux/device.h>
#include <linux/pinctrl/pinconf-generic.h>
#include <linux/slab.h>

#include <dt-bindings/gpio/gpio.h>

#include "../core/pagelcd.h"
#include "pagelcd_line.h"

static LIST_HEAD(pagelcd_lines);
static DEFINE_MUTEX(pagelcd_lines_lock);

/* Take the flags out of @spec, so that it names only the line. The caller puts its node. */
static bool pagelcd_line_parse(struct device_node *node, const char *property,
			       struct of_phandle_args *spec, u32 *flags)
{
	if (!node || of_parse_phandle_with_args_map(node, property, "gpio", 0, spec))
		return false;

	*flags = spec->args_count > 1 ? spec->args[--spec->args_count] : 0;

	return true;
}

static bool pagelcd_line_is_same(const struct of_phandle_args *a, const struct of_phandle_args *b)
{
	return a->np == b->np && !memcmp(a->args, b->args, a->args_count * sizeof(*a->args));
}

/* Search the device tree, because the other panel's kernel module may not have loaded yet. */
static bool pagelcd_line_is_shared(struct device *dev, const char *property,
				   const struct of_phandle_args *spec)
{
	struct of_phandle_args other;
	struct device_node *node;
	bool shared = false;
	u32 flags;

	for_each_node_with_property(node, property) {
		if (node != dev->of_node && of_device_is_available(node) &&
		    pagelcd_line_parse(node, property, &other, &flags)) {
			shared |= pagelcd_line_is_same(spec, &other);
			of_node_put(other.np);
		}
	}

	return shared;
}

/* Keep the line if a panel stays on at shutdown: freeing a GPIO proxy would assert reset. */
static void pagelcd_line_leave(void *data)
{
	struct pagelcd_line *line = data;

	mutex_lock(&pagelcd_lines_lock);
	if (!--line->users && !line->awake) {
		list_del(&line->entry);
		gpiod_put(line->gpio);
		of_node_put(line->spec.np);
		kfree(line);
	}
	mutex_unlock(&pagelcd_lines_lock);
}

/* Say why a panel that wants the line as @new describes it cannot join those on @line. */
static const char *pagelcd_line_conflict(const struct pagelcd_line *line,
					 const struct pagelcd_line *new, bool active_low)
{
	if (!line->bus != !new->bus)
		return "uses it for another signal";

	if (line->bus != new->bus)
		return "is on another SPI bus";

	if (line->supply != new->supply)
		return "has another power-supply; the line would feed the one that is off";

	if (gpiod_is_active_low(line->gpio) != active_low)
		return "gives it the other polarity";

	if ((line->pulled_up && new->needs_reset) || (line->needs_reset && new->pulled_up))
		return "differs in its pull-up, which may harm a PCD8544";

	return NULL;
}

static struct pagelcd_line *pagelcd_line_join(struct device *dev, const char *name,
					      enum gpiod_flags level,
					      const struct pagelcd_line *new, bool active_low)
{
	struct pagelcd_line *line;
	struct gpio_desc *gpio;
	const char *conflict;

	list_for_each_entry(line, &pagelcd_lines, entry) {
		if (!pagelcd_line_is_same(&line->spec, &new->spec))
			continue;

		conflict = pagelcd_line_conflict(line, new, active_low);
		if (conflict)
			return ERR_PTR(dev_err_probe(dev, -EBUSY,
						     "%s-gpios is shared with a display that %s\n",
						     name, conflict));

		/* As in gpiolib, a controller that has no pull-up is no error. */
		if (new->pulled_up)
			gpiod_set_config(line->gpio, PIN_CONF_PACKED(PIN_CONFIG_BIAS_PULL_UP, 1));

		line->pulled_up |= new->pulled_up;
		line->needs_reset |= new->needs_reset;
		line->users++;

		return line;
	}

	gpio = gpiod_get(dev, name, level);
	if (IS_ERR(gpio))
		return ERR_PTR(dev_err_probe(dev, PTR_ERR(gpio), "cannot get %s-gpios\n", name));

	line = kmemdup(new, sizeof(*new), GFP_KERNEL);
	if (!line) {
		gpiod_put(gpio);
		return ERR_PTR(-ENOMEM);
	}

	line->gpio = gpio;
	line->users = 1;
	mutex_init(&line->lock);
	of_node_get(line->spec.np);
	list_add(&line->entry, &pagelcd_lines);

	return line;
}

static struct pagelcd_line *pagelcd_line_share(struct device *dev, const char *name,
					       enum gpiod_flags level, struct pagelcd_line *new)
{
	struct pagelcd_line *line = NULL;
	char property[sizeof("reset-gpios")];
	u32 flags;
	int ret;

	snprintf(property, sizeof(property), "%s-gpios", name);
	if (!pagelcd_line_parse(dev->of_node, property, &new->spec, &flags))
		return NULL;

	if (pagelcd_line_is_shared(dev, property, &new->spec)) {
		of_property_read_u32(dev->of_node, "power-supply", &new->supply);
		new->pulled_up = flags & GPIO_PULL_UP;

		mutex_lock(&pagelcd_lines_lock);
		line = pagelcd_line_join(dev, name, level, new, flags & GPIO_ACTIVE_LOW);
		mutex_unlock(&pagelcd_lines_lock);
	}

	of_node_put(new->spec.np);
	if (IS_ERR_OR_NULL(line))
		return line;

	ret = devm_add_action_or_reset(dev, pagelcd_line_leave, line);

	return ret ? ERR_PTR(ret) : line;
}

struct pagelcd_line *devm_pagelcd_share_dc(struct device *dev)
{
	struct pagelcd_line new = { .bus = dev->parent };

	return pagelcd_line_share(dev, "dc", GPIOD_OUT_LOW, &new);
}

struct pagelcd_line *devm_pagelcd_share_reset(struct device *dev, bool needs_reset)
{
	struct pagelcd_line new = { .needs_reset = needs_reset };

	return pagelcd_line_share(dev, "reset", GPIOD_OUT_HIGH, &new);
}

/*
 * Reset is asserted only while no panel is awake. @awake tracks whether the caller is.
 * A panel that wakes beside another gets no reset, like one without the line.
 * The first to wake resets every chip, also one whose driver has yet to load.
 */
int pagelcd_line_set_reset(struct pagelcd_line *line, bool *awake, bool asserted)
{
	int ret = 0;

	mutex_lock(&line->lock);
	line->awake -= *awake;
	if (!line->awake) {
		if (!asserted)
			fsleep(PAGELCD_LONGEST_RESET_US);
		ret = pagelcd_gpiod_set(line->gpio, asserted);
	}
	*awake = !asserted && !ret;
	line->awake += *awake;
	mutex_unlock(&line->lock);

	return ret;
}
