// SPDX-License-Identifier: GPL-2.0
/*
 * A KMS client that shows any bytes in any layout: paint CARD. It takes one
 * command a line, and answers each with "ok" or exits.
 *
 *   buffer dumb|vgem|udmabuf|iomem FOURCC WIDTH HEIGHT PITCH OFFSET
 *   legacy DEPTH               the last buffer again, by the older ioctl
 *   load FILE                  copy to the start of the buffer
 *   show X Y                   set the mode, with this source position
 *   dirty X1 Y1 X2 Y2
 *   flip
 *   plane X Y                  put all of the buffer at this place on the display
 *   render FILE MS             load, as a GPU would: this much later, behind a fence
 *   alarm MS                   get a signal this much later
 *   lease                      go on as a lessee
 *   churn COUNT                flip to and from a twin of the buffer, with one row of damage
 *   timings                    use made-up ones from now on
 *   leave                      leave the buffer on show, and go on with a new file
 *   crtc                       print whether the CRTC has a framebuffer
 *   off
 */

#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <linux/udmabuf.h>

#include "kms.h"

#define VGEM_CARD	"/dev/vgem"

/* libdrm has no header for these. */
#define VGEM_FENCE_ATTACH	DRM_IOWR(DRM_COMMAND_BASE + 1, __u32[4])
#define VGEM_FENCE_SIGNAL	DRM_IOW(DRM_COMMAND_BASE + 2, __u32[2])
#define VGEM_FENCE_WRITE	1

static const char *card_path;
static struct kms kms;
static struct kms_buffer buffer;
static struct drm_mode_fb_cmd2 layout;

static int must(int result, const char *what)
{
	if (result < 0)
		err(1, "%s", what);

	return result;
}

static void map(int fd, off_t offset)
{
	buffer.pixels = mmap(NULL, buffer.size, PROT_READ | PROT_WRITE, MAP_SHARED, fd, offset);
	if (buffer.pixels == MAP_FAILED)
		err(1, "mmap");
}

static __u32 allocate_dumb(int card)
{
	struct drm_mode_create_dumb dumb = { .width = 256, .height = buffer.size / 256, .bpp = 8 };
	struct drm_mode_map_dumb place = {};

	must(ioctl(card, DRM_IOCTL_MODE_CREATE_DUMB, &dumb), "create dumb");
	place.handle = dumb.handle;
	must(ioctl(card, DRM_IOCTL_MODE_MAP_DUMB, &place), "map dumb");
	map(card, place.offset);

	return dumb.handle;
}

static int export_vgem(void)
{
	int card = must(open(VGEM_CARD, O_RDWR), VGEM_CARD);
	struct drm_prime_handle prime = { .handle = allocate_dumb(card) };

	must(ioctl(card, DRM_IOCTL_PRIME_HANDLE_TO_FD, &prime), "export");

	return prime.fd;
}

static int export_udmabuf(void)
{
	int memory = must(memfd_create("picture", MFD_ALLOW_SEALING), "memfd");
	struct udmabuf_create create = { .memfd = memory, .size = buffer.size };

	must(ftruncate(memory, buffer.size) ?: fcntl(memory, F_ADD_SEALS, F_SEAL_SHRINK), "seal");
	map(memory, 0);

	return must(ioctl(must(open("/dev/udmabuf", O_RDWR), "udmabuf"), UDMABUF_CREATE, &create),
		    "create udmabuf");
}

static int export_iomem(void)
{
	int dmabuf = must(ioctl(must(open("/dev/iomem", O_RDWR), "iomem"), 0), "export");

	map(dmabuf, 0);

	return dmabuf;
}

static __u32 import(int dmabuf)
{
	struct drm_prime_handle prime = { .fd = dmabuf };

	must(ioctl(kms.fd, DRM_IOCTL_PRIME_FD_TO_HANDLE, &prime), "import");
	close(dmabuf);

	return prime.handle;
}

static void add_buffer(const char *kind, const char *fourcc, struct drm_mode_fb_cmd2 *fb)
{
	size_t page = getpagesize();

	/* A FOURCC is padded with spaces. */
	memset(&fb->pixel_format, ' ', sizeof(fb->pixel_format));
	memcpy(&fb->pixel_format, fourcc, strlen(fourcc));
	buffer.size = (fb->offsets[0] + fb->pitches[0] * fb->height + page - 1) / page * page;

	if (!strcmp(kind, "dumb"))
		fb->handles[0] = allocate_dumb(kms.fd);
	else if (!strcmp(kind, "vgem"))
		fb->handles[0] = import(export_vgem());
	else if (!strcmp(kind, "udmabuf"))
		fb->handles[0] = import(export_udmabuf());
	else if (!strcmp(kind, "iomem"))
		fb->handles[0] = import(export_iomem());

	must(ioctl(kms.fd, DRM_IOCTL_MODE_ADDFB2, fb), "add framebuffer");
	buffer.fb = fb->fb_id;
	layout = *fb;
}

static void add_legacy(__u32 depth)
{
	struct drm_mode_fb_cmd fb = {
		.width = layout.width, .height = layout.height, .pitch = layout.pitches[0],
		.bpp = 32, .depth = depth, .handle = layout.handles[0],
	};

	must(ioctl(kms.fd, DRM_IOCTL_MODE_ADDFB, &fb), "add legacy framebuffer");
	buffer.fb = fb.fb_id;
}

static void flip(void)
{
	struct drm_event_vblank event;

	must(kms_flip(&kms, buffer.fb) ?: kms_await_flip(&kms, &event), "flip");
}

static void churn(__u32 count)
{
	struct drm_mode_rect row = { .x2 = 1, .y2 = 1 };
	struct drm_mode_create_blob damage = { .data = (uintptr_t)&row, .length = sizeof(row) };

	must(kms_go_atomic(&kms) ?: ioctl(kms.fd, DRM_IOCTL_MODE_CREATEPROPBLOB, &damage) ?:
	     ioctl(kms.fd, DRM_IOCTL_MODE_ADDFB2, &layout), "churn");

	while (count--)
		must(kms_set(&kms, kms.plane, 0, 2, (const char *[]){ "FB_ID", "FB_DAMAGE_CLIPS" },
			     (__u64[]){ count % 2 ? layout.fb_id : buffer.fb, damage.blob_id }),
		     "commit");
}

static void load(const char *path)
{
	int file = must(open(path, O_RDONLY), path);

	must(read(file, buffer.pixels, buffer.size), path);
	close(file);
}

static void render(const char *path, __u32 ms)
{
	struct drm_prime_handle prime = { .handle = layout.handles[0] };
	int gpu = must(open(VGEM_CARD, O_RDWR), VGEM_CARD);
	__u32 fence[4] = { 0, VGEM_FENCE_WRITE };

	must(ioctl(kms.fd, DRM_IOCTL_PRIME_HANDLE_TO_FD, &prime) ?:
	     ioctl(gpu, DRM_IOCTL_PRIME_FD_TO_HANDLE, &prime), "share");
	fence[0] = prime.handle;
	must(ioctl(gpu, VGEM_FENCE_ATTACH, fence), "attach a fence");
	if (must(fork(), "fork"))
		return;

	usleep(ms * 1000);
	load(path);
	must(ioctl(gpu, VGEM_FENCE_SIGNAL, &fence[2]), "signal the fence");
	_exit(0);
}

static void place(int x, int y)
{
	struct drm_mode_set_plane plane = {
		.crtc_id = kms.crtc, .fb_id = buffer.fb, .crtc_x = x, .crtc_y = y,
		.crtc_w = layout.width, .src_w = layout.width << 16,
		.crtc_h = layout.height, .src_h = layout.height << 16,
	};

	must(kms_go_atomic(&kms), "planes");
	plane.plane_id = kms.plane;
	must(ioctl(kms.fd, DRM_IOCTL_MODE_SETPLANE, &plane), "set the plane");
}

/* As libdrm does, try again after a signal. */
static void dirty(const struct drm_clip_rect *clip)
{
	while (kms_dirty(&kms, buffer.fb, clip, 1))
		if (errno != EINTR)
			err(1, "dirty");
}

static void ignore(int signal)
{
	(void)signal;
}

static void set_alarm(__u32 ms)
{
	sigaction(SIGALRM, &(struct sigaction){ .sa_handler = ignore }, NULL);
	ualarm(ms * 1000, 0);
}

static void become_lessee(void)
{
	__u32 objects[] = { kms.connector, kms.crtc };
	struct drm_mode_create_lease lease = { (uintptr_t)objects, .object_count = 2 };

	must(ioctl(kms.fd, DRM_IOCTL_MODE_CREATE_LEASE, &lease), "lease");
	kms.fd = lease.fd;
}

/* The new file is likely to get the old one's address. */
static void leave(void)
{
	struct drm_mode_closefb closefb = { .fb_id = buffer.fb };

	must(ioctl(kms.fd, DRM_IOCTL_MODE_CLOSEFB, &closefb), "closefb");
	munmap(buffer.pixels, buffer.size);
	close(kms.fd);
	must(kms_open(&kms, card_path), card_path);
}

static void print_crtc(void)
{
	struct drm_mode_crtc crtc = { .crtc_id = kms.crtc };

	must(ioctl(kms.fd, DRM_IOCTL_MODE_GETCRTC, &crtc), "get the CRTC");
	fprintf(stderr, "has a framebuffer: %d\n", !!crtc.fb_id);
}

static void obey(const char *line)
{
	struct drm_mode_fb_cmd2 fb = {};
	struct drm_clip_rect clip;
	char word[128], fourcc[5];
	int left, top;
	__u32 x, y;

	if (sscanf(line, "buffer %127s %4s %u %u %u %u", word, fourcc, &fb.width, &fb.height,
		   fb.pitches, fb.offsets) == 6)
		add_buffer(word, fourcc, &fb);
	else if (sscanf(line, "load %127s", word) == 1)
		load(word);
	else if (sscanf(line, "show %u %u", &x, &y) == 2)
		must(kms_show(&kms, buffer.fb, x, y), "show");
	else if (sscanf(line, "dirty %hu %hu %hu %hu", &clip.x1, &clip.y1, &clip.x2, &clip.y2) == 4)
		dirty(&clip);
	else if (sscanf(line, "plane %d %d", &left, &top) == 2)
		place(left, top);
	else if (sscanf(line, "render %127s %u", word, &x) == 2)
		render(word, x);
	else if (sscanf(line, "alarm %u", &x) == 1)
		set_alarm(x);
	else if (!strcmp(line, "lease\n"))
		become_lessee();
	else if (sscanf(line, "legacy %u", &x) == 1)
		add_legacy(x);
	else if (sscanf(line, "churn %u", &x) == 1)
		churn(x);
	else if (!strcmp(line, "flip\n"))
		flip();
	else if (!strcmp(line, "timings\n"))
		kms_invent_timings(&kms);
	else if (!strcmp(line, "leave\n"))
		leave();
	else if (!strcmp(line, "crtc\n"))
		print_crtc();
	else if (!strcmp(line, "off\n"))
		must(kms_disable(&kms), "off");
	else
		errx(2, "no such command: %s", line);
}

int main(int argc, char **argv)
{
	char line[256];

	if (argc != 2)
		errx(2, "usage: paint CARD");

	card_path = argv[1];
	must(kms_open(&kms, card_path), card_path);
	while (fgets(line, sizeof(line), stdin)) {
		obey(line);
		puts("ok");
		fflush(stdout);
	}

	return 0;
}
