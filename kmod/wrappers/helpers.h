/* SPDX-License-Identifier: GPL-2.0-only */
/* What bindgen reads: the headers that the kernel's bindings lack, and our helpers. */

#ifndef CCB_HELPERS_H
#define CCB_HELPERS_H

#include <linux/gpio/consumer.h>
#include <linux/gpio/driver.h>
#include <linux/input.h>
#include <linux/leds.h>
#include <linux/of.h>
#include <linux/rtmutex.h>
#include <linux/spi/spi.h>

/* bindgen cannot evaluate BIT(). */
static const u32 CCB_DL_FLAG_STATELESS = DL_FLAG_STATELESS;
static const u32 CCB_DL_FLAG_AUTOPROBE_CONSUMER = DL_FLAG_AUTOPROBE_CONSUMER;
static const u32 CCB_SPI_NOT_MODE_0 = SPI_CPHA | SPI_CPOL | SPI_LSB_FIRST | SPI_3WIRE;
static const u32 CCB_SPI_CS_HIGH = SPI_CS_HIGH;
static const u32 CCB_SPI_MOSI_IDLE_LOW = SPI_MOSI_IDLE_LOW;
static const u32 CCB_SPI_NO_RX = SPI_NO_RX;
static const u32 CCB_SPI_NO_TX = SPI_NO_TX;
static const u16 CCB_SPI_CONTROLLER_GPIO_SS = SPI_CONTROLLER_GPIO_SS;
static const u16 CCB_SPI_CONTROLLER_NO_RX = SPI_CONTROLLER_NO_RX;
static const u16 CCB_SPI_CONTROLLER_NO_TX = SPI_CONTROLLER_NO_TX;

/* The kernel's bindings name an enum's values differently in each series. */
static const int CCB_DL_STATE_CONSUMER_PROBE = DL_STATE_CONSUMER_PROBE;
static const u32 CCB_KOBJ_CHANGE = KOBJ_CHANGE;
static const u32 CCB_SYSTEM_HALT = SYSTEM_HALT;
static const u32 CCB_SYSTEM_POWER_OFF = SYSTEM_POWER_OFF;
static const u32 CCB_SYSTEM_RESTART = SYSTEM_RESTART;

/* Control-flow integrity does not let a Rust function take the LED core's enum. */
struct ccb_led {
	struct led_classdev cdev;
	int (*set)(struct ccb_led *led, unsigned int brightness);
};

int ccb_helper_led_set(struct led_classdev *cdev, enum led_brightness brightness);
struct device_node *ccb_helper_to_of_node(const struct fwnode_handle *fwnode);
int ccb_helper_gpiochip_add_data(struct gpio_chip *chip, void *data);
int ccb_helper_device_init_wakeup(struct device *dev, bool enable);
bool ccb_helper_device_may_wakeup(struct device *dev);
void ccb_helper_pm_wakeup_hard_event(struct device *dev);
void ccb_helper_device_lock(struct device *dev);
void ccb_helper_device_unlock(struct device *dev);
const char *ccb_helper_dev_name(const struct device *dev);
void *ccb_helper_dev_get_drvdata(const struct device *dev);
void ccb_helper_dev_set_drvdata(struct device *dev, void *data);
void ccb_helper_sysfs_attr_init(struct attribute *attr);
void ccb_helper_set_current_idle(void);
void ccb_helper_set_current_running(void);
void ccb_helper_rt_mutex_lock(struct rt_mutex *lock);
void ccb_helper_rt_mutex_assert_is_held(struct rt_mutex *lock);
void ccb_helper_rmb(void);
u64 ccb_helper_current_runtime(void);
u32 ccb_helper_system_state(void);
struct device *ccb_helper_get_dev_from_fwnode(struct fwnode_handle *fwnode);

/* In trace.c. */
void ccb_helper_trace_write(const struct device *dev, u8 address, const u8 *data, size_t len,
			    int error);
void ccb_helper_trace_key_read(const struct device *dev, u8 address, const u8 *data, size_t len,
			       int error);

#ifdef CONFIG_ARM64
unsigned long ccb_helper_get_cycles(void);
#endif

#ifdef CONFIG_SPI_MASTER
void ccb_helper_spi_message_init_with_transfers(struct spi_message *message,
						struct spi_transfer *transfers, unsigned int count);
size_t ccb_helper_spi_max_transfer_size(struct spi_device *spi);
size_t ccb_helper_spi_max_message_size(struct spi_device *spi);
struct gpio_desc *ccb_helper_spi_get_csgpiod(struct spi_device *spi, u8 index);
#endif

#endif
