// SPDX-License-Identifier: GPL-2.0-only

//! What differs between the supported kernels. Kbuild sets `BEFORE_7_2` and its like.

use kernel::{
    bindings,
    device::{Bound, Core, Device},
    driver, of, platform,
    prelude::*,
};

#[cfg(not(BEFORE_7_3))]
pub(crate) const IRQ_HANDLED: bindings::irqreturn_t = bindings::irqreturn::IRQ_HANDLED;
#[cfg(BEFORE_7_3)]
pub(crate) const IRQ_HANDLED: bindings::irqreturn_t = bindings::irqreturn_IRQ_HANDLED;

pub(crate) fn this_module() -> &'static ThisModule {
    #[cfg(not(BEFORE_7_3))]
    return kernel::module::this_module::<crate::LocalModule>();
    #[cfg(BEFORE_7_3)]
    return &crate::THIS_MODULE;
}

/// A `c"…"` literal as the kernel crate takes and prints it. Only 6.18 has a `CStr` of its own.
pub(crate) const fn kernel_str(text: &core::ffi::CStr) -> &CStr {
    #[cfg(not(BEFORE_7_0))]
    return text;
    // SAFETY: The bytes of a C string end with its only NUL.
    #[cfg(BEFORE_7_0)]
    return unsafe { CStr::from_bytes_with_nul_unchecked(text.to_bytes_with_nul()) };
}

type Show =
    unsafe extern "C" fn(*mut bindings::device, *mut bindings::device_attribute, *mut u8) -> isize;
type Store = unsafe extern "C" fn(
    *mut bindings::device,
    *mut bindings::device_attribute,
    *const u8,
    usize,
) -> isize;
type IsVisible =
    unsafe extern "C" fn(*mut bindings::kobject, *mut bindings::attribute, c_int) -> u16;

pub(crate) fn set_show_and_store(to: &mut bindings::device_attribute, show: Show, store: Store) {
    #[cfg(not(BEFORE_7_2))]
    {
        to.__bindgen_anon_1.show = Some(show);
        to.__bindgen_anon_2.store = Some(store);
    }
    #[cfg(BEFORE_7_2)]
    {
        to.show = Some(show);
        to.store = Some(store);
    }
}

pub(crate) fn set_group(
    to: &mut bindings::attribute_group,
    is_visible: IsVisible,
    attributes: *mut *mut bindings::attribute,
) {
    #[cfg(not(BEFORE_7_0))]
    {
        to.__bindgen_anon_1.is_visible = Some(is_visible);
        to.__bindgen_anon_2.attrs = attributes;
    }
    #[cfg(BEFORE_7_0)]
    {
        to.is_visible = Some(is_visible);
        to.attrs = attributes;
    }
}

/// Declares a driver's table of one compatible.
#[macro_export]
macro_rules! of_table {
    ($name:ident, $compatible:literal) => {
        $crate::of_table!(
            $name,
            kernel::of::DeviceId::new($crate::compat::kernel_str($compatible))
        );
    };
    ($name:ident, $id:expr) => {
        #[cfg(not(BEFORE_7_3))]
        kernel::of_device_table!($name, (), [($id, ())]);
        #[cfg(BEFORE_7_3)]
        kernel::of_device_table!($name, MODULE_OF_TABLE, (), [($id, ())]);
    };
}

/// A platform driver, whose probe has another signature in each series.
pub(crate) trait PlatformDriver: 'static {
    const OF_TABLE: of::IdTable<()>;

    /// Dropping it is the unbind. That comes before devres is released, which waits for it.
    type Data: Send;

    fn probe(dev: &Device<Bound>) -> Result<Self::Data>;
}

pub(crate) type PlatformRegistration<T> = driver::Registration<platform::Adapter<Platform<T>>>;

#[cfg(not(BEFORE_7_2))]
pub(crate) struct Platform<T>(core::marker::PhantomData<T>);

#[cfg(not(BEFORE_7_2))]
impl<T: PlatformDriver> platform::Driver for Platform<T> {
    type IdInfo = ();
    type Data<'bound> = T::Data;
    const OF_ID_TABLE: Option<of::IdTable<()>> = Some(T::OF_TABLE);

    fn probe<'bound>(
        pdev: &'bound platform::Device<Core<'_>>,
        _: Option<&'bound ()>,
    ) -> impl PinInit<T::Data, Error> + 'bound {
        T::probe(pdev.as_ref())
    }
}

#[cfg(BEFORE_7_2)]
#[pin_data]
pub(crate) struct Platform<T: PlatformDriver> {
    /// Linux 7.0 would drop it after devres, so `unbind` takes it out.
    #[pin]
    data: kernel::sync::Mutex<Option<KBox<T::Data>>>,
}

#[cfg(BEFORE_7_2)]
impl<T: PlatformDriver> Platform<T> {
    fn new(dev: &Device<Bound>) -> impl PinInit<Self, Error> + '_ {
        try_pin_init!(Self {
            data <- kernel::new_mutex!(Some(KBox::new(T::probe(dev)?, GFP_KERNEL)?)),
        })
    }
}

#[cfg(BEFORE_7_2)]
impl<T: PlatformDriver> platform::Driver for Platform<T> {
    type IdInfo = ();
    const OF_ID_TABLE: Option<of::IdTable<()>> = Some(T::OF_TABLE);

    #[cfg(not(BEFORE_7_0))]
    fn probe(pdev: &platform::Device<Core>, _: Option<&()>) -> impl PinInit<Self, Error> {
        Self::new(pdev.as_ref())
    }

    #[cfg(BEFORE_7_0)]
    fn probe(pdev: &platform::Device<Core>, _: Option<&()>) -> Result<Pin<KBox<Self>>> {
        KBox::pin_init(Self::new(pdev.as_ref()), GFP_KERNEL)
    }

    fn unbind(_: &platform::Device<Core>, this: Pin<&Self>) {
        let data = this.data.lock().take();
        drop(data);
    }
}
