// SPDX-License-Identifier: GPL-2.0-only

/* Macros and inline functions, which Rust cannot call. No logic belongs here. */

#include <linux/lockdep.h>
#include <linux/sched.h>
#include <linux/timex.h>

#include "helpers.h"

int ccb_helper_led_set(struct led_classdev *cdev, enum led_brightness brightness)
{
	struct ccb_led *led = container_of(cdev, struct ccb_led, cdev);

	return led->set(led, brightness);
}

struct device_node *ccb_helper_to_of_node(const struct fwnode_handle *fwnode)
{
	return to_of_node(fwnode);
}

int ccb_helper_gpiochip_add_data(struct gpio_chip *chip, void *data)
{
	return gpiochip_add_data(chip, data);
}

int ccb_helper_device_init_wakeup(struct device *dev, bool enable)
{
	return device_init_wakeup(dev, enable);
}

bool ccb_helper_device_may_wakeup(struct device *dev)
{
	return device_may_wakeup(dev);
}

void ccb_helper_pm_wakeup_hard_event(struct device *dev)
{
	pm_wakeup_hard_event(dev);
}

void ccb_helper_device_lock(struct device *dev)
{
	device_lock(dev);
}

void ccb_helper_device_unlock(struct device *dev)
{
	device_unlock(dev);
}

const char *ccb_helper_dev_name(const struct device *dev)
{
	return dev_name(dev);
}

void *ccb_helper_dev_get_drvdata(const struct device *dev)
{
	return dev_get_drvdata(dev);
}

void ccb_helper_dev_set_drvdata(struct device *dev, void *data)
{
	dev_set_drvdata(dev, data);
}

void ccb_helper_sysfs_attr_init(struct attribute *attr)
{
	sysfs_attr_init(attr);
}

void ccb_helper_set_current_idle(void)
{
	set_current_state(TASK_IDLE);
}

void ccb_helper_set_current_running(void)
{
	__set_current_state(TASK_RUNNING);
}

void ccb_helper_rt_mutex_lock(struct rt_mutex *lock)
{
	rt_mutex_lock(lock);
}

void ccb_helper_rt_mutex_assert_is_held(struct rt_mutex *lock)
{
	lockdep_assert_held(lock);
}

void ccb_helper_rmb(void)
{
	rmb();
}

u64 ccb_helper_current_runtime(void)
{
	return READ_ONCE(current->se.sum_exec_runtime);
}

u32 ccb_helper_system_state(void)
{
	return READ_ONCE(system_state);
}

/* The driver core has this too, and does not export it in every series. */
struct device *ccb_helper_get_dev_from_fwnode(struct fwnode_handle *fwnode)
{
	return get_device(READ_ONCE(fwnode->dev));
}

#ifdef CONFIG_ARM64
unsigned long ccb_helper_get_cycles(void)
{
	return get_cycles();
}
#endif

#ifdef CONFIG_SPI_MASTER
void ccb_helper_spi_message_init_with_transfers(struct spi_message *message,
						struct spi_transfer *transfers, unsigned int count)
{
	spi_message_init_with_transfers(message, transfers, count);
}

size_t ccb_helper_spi_max_transfer_size(struct spi_device *spi)
{
	return spi_max_transfer_size(spi);
}

size_t ccb_helper_spi_max_message_size(struct spi_device *spi)
{
	return spi_max_message_size(spi);
}

struct gpio_desc *ccb_helper_spi_get_csgpiod(struct spi_device *spi, u8 index)
{
	return spi_get_csgpiod(spi, index);
}
#endif
