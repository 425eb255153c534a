// SPDX-License-Identifier: GPL-2.0
/*
 * A key that is pressed at the display's terminal wakes the display, and ends
 * a picture that was to stay only until then. A password prompt draws nothing,
 * so the drawing hooks cannot tell.
 */

#include <linux/console.h>
#include <linux/keyboard.h>

#include "../extras/pagelcd_extras.h"

/* A release is 0. Autorepeat is 2, as of the Enter that started a command. */
#define PAGELCD_KEY_PRESSED	1

static void pagelcd_keys_work(struct work_struct *work)
{
	struct pagelcd_fbdev *fbdev = container_of(work, struct pagelcd_fbdev, key_work);
	struct fb_info *info = fbdev->info;
	struct vc_data *vc;
	bool is_ours, ends_picture;

	console_lock();
	vc = pagelcd_active_terminal();
	is_ours = vc && pagelcd_console_has_terminal(info, vc);

	lock_fb_info(info);
	ends_picture = is_ours && fbdev->console.mode == PAGELCD_KD_UNTIL_KEY;
	if (ends_picture)
		pagelcd_fbdev_set_mode(fbdev, KD_TEXT);
	unlock_fb_info(info);

	if (IS_ENABLED(CONFIG_VT) && ends_picture)
		update_screen(vc);
	console_unlock();

	if (is_ours)
		pagelcd_blanking_wake(fbdev->lcd->extras);
}

static int pagelcd_keys_notify(struct notifier_block *notifier, unsigned long action, void *data)
{
	struct pagelcd_fbdev *fbdev = container_of(notifier, struct pagelcd_fbdev, key_notifier);
	const struct keyboard_notifier_param *key = data;

	if (action == KBD_KEYCODE && key->down == PAGELCD_KEY_PRESSED &&
	    key->vc->vc_num + 1 == READ_ONCE(fbdev->console.terminal))
		schedule_work(&fbdev->key_work);

	return NOTIFY_DONE;
}

void pagelcd_keys_init(struct pagelcd_fbdev *fbdev)
{
	if (!IS_ENABLED(CONFIG_VT))
		return;

	INIT_WORK(&fbdev->key_work, pagelcd_keys_work);
	fbdev->key_notifier.notifier_call = pagelcd_keys_notify;
	register_keyboard_notifier(&fbdev->key_notifier);
}

void pagelcd_keys_fini(struct pagelcd_fbdev *fbdev)
{
	if (!IS_ENABLED(CONFIG_VT) || !fbdev->key_notifier.notifier_call)
		return;

	unregister_keyboard_notifier(&fbdev->key_notifier);
	cancel_work_sync(&fbdev->key_work);
}
