// SPDX-License-Identifier: GPL-2.0
/*
 * A module that exports I/O memory, as a graphics card does its VRAM. Any ioctl
 * on /dev/iomem returns a dma-buf.
 */

#include <linux/dma-buf.h>
#include <linux/io.h>
#include <linux/kprobes.h>
#include <linux/miscdevice.h>
#include <linux/module.h>
#include <linux/sizes.h>

/* On the emulated Pi 3B, Linux does not use this. */
#define IOMEM_START	0x3d000000
#define IOMEM_SIZE	SZ_1M

/* QEMU lets this memory be read as RAM, so count the reads that are made properly. */
static unsigned int copies;
module_param(copies, uint, 0444);

static int iomem_count(struct kprobe *probe, struct pt_regs *regs)
{
	copies++;

	return 0;
}

static struct kprobe iomem_probe = {
	.symbol_name = "memcpy_fromio",
	.pre_handler = iomem_count,
};

static struct sg_table *iomem_map(struct dma_buf_attachment *user, enum dma_data_direction way)
{
	return ERR_PTR(-EOPNOTSUPP);
}

static void iomem_unmap(struct dma_buf_attachment *user, struct sg_table *table,
			enum dma_data_direction way)
{
}

static int iomem_mmap(struct dma_buf *buffer, struct vm_area_struct *vma)
{
	vma->vm_page_prot = pgprot_writecombine(vma->vm_page_prot);

	return vm_iomap_memory(vma, IOMEM_START, IOMEM_SIZE);
}

static int iomem_vmap(struct dma_buf *buffer, struct iosys_map *map)
{
	iosys_map_set_vaddr_iomem(map, (void __iomem *)buffer->priv);

	return 0;
}

static void iomem_release(struct dma_buf *buffer)
{
	iounmap((void __iomem *)buffer->priv);
}

static const struct dma_buf_ops iomem_ops = {
	.map_dma_buf = iomem_map,
	.unmap_dma_buf = iomem_unmap,
	.mmap = iomem_mmap,
	.vmap = iomem_vmap,
	.release = iomem_release,
};

static long iomem_ioctl(struct file *file, unsigned int command, unsigned long argument)
{
	DEFINE_DMA_BUF_EXPORT_INFO(info);
	struct dma_buf *buffer;

	info.ops = &iomem_ops;
	info.size = IOMEM_SIZE;
	info.flags = O_RDWR;
	info.priv = (void __force *)ioremap(IOMEM_START, IOMEM_SIZE);
	buffer = dma_buf_export(&info);

	return IS_ERR(buffer) ? PTR_ERR(buffer) : dma_buf_fd(buffer, 0);
}

static const struct file_operations iomem_fops = {
	.owner = THIS_MODULE,
	.unlocked_ioctl = iomem_ioctl,
};

static struct miscdevice iomem_device = {
	.minor = MISC_DYNAMIC_MINOR,
	.name = "iomem",
	.fops = &iomem_fops,
};

static int __init iomem_init(void)
{
	return register_kprobe(&iomem_probe) ?: misc_register(&iomem_device);
}
module_init(iomem_init);

MODULE_DESCRIPTION("Exports I/O memory for pagelcd's tests");
MODULE_IMPORT_NS("DMA_BUF");
MODULE_LICENSE("GPL");
