// SPDX-License-Identifier: GPL-2.0-only

//! Device-tree properties, read strictly: a malformed one fails the probe and is named.

use crate::compat::kernel_str;
use crate::protocol::{
    chip::Chip,
    chips,
    config::Config,
    layout::MAX_TRANSFERS,
    list::Quoted,
    property::{Properties, Property},
    setting::StartSetting,
};
use crate::wrappers::{
    device::{probe_error, strings},
    gpio::{Desc, Direction},
};
use core::{ffi::CStr, fmt::Arguments, ops::RangeInclusive};
use kernel::{
    device::{property::FwNode, Bound, Device},
    prelude::*,
    str::CString,
    sync::aref::ARef,
};

const MAX_COMPATIBLES: usize = 8;
/// A phandle, and the cells of the widest GPIO binding with some to spare.
const MAX_SPECIFIER_CELLS: usize = 8;

fn property_of(start: StartSetting) -> &'static CStr {
    match start {
        StartSetting::Contrast => c"onnn,contrast",
        StartSetting::FrameDivider => c"onnn,frame-divider",
    }
}

/// A node of the device being probed.
pub(crate) struct Node<'a> {
    pub(crate) dev: &'a Device<Bound>,
    pub(crate) fw: ARef<FwNode>,
}

impl<'a> Node<'a> {
    pub(crate) fn of(dev: &'a Device<Bound>) -> Result<Self> {
        Ok(Self {
            dev,
            fw: dev.fwnode().ok_or(ENODEV)?.into(),
        })
    }

    /// The children that are not disabled.
    pub(crate) fn children(&self) -> impl Iterator<Item = Node<'a>> + '_ {
        self.fw.children().map(|fw| Self { dev: self.dev, fw })
    }

    /// Says why the probe ends with `error`.
    #[inline(never)]
    pub(crate) fn fail(&self, error: Error, why: Arguments<'_>) -> Error {
        probe_error(self.dev, error, fmt!("{}: {}", self.fw.display_name(), why))
    }

    /// Says which step of the probe `error` ends.
    #[inline(never)]
    pub(crate) fn cannot(&self, step: &str, error: Error) -> Error {
        self.fail(error, fmt!("cannot {step}"))
    }

    /// Says what is wrong with a property.
    #[inline(never)]
    pub(crate) fn refuse(&self, name: &CStr, why: Arguments<'_>) -> Error {
        self.fail(EINVAL, fmt!("{}: {}", kernel_str(name), why))
    }

    pub(crate) fn has(&self, name: &CStr) -> bool {
        self.fw.property_present(kernel_str(name))
    }

    /// A flag with a value is refused, since `<0>` would mean true.
    pub(crate) fn flag(&self, name: &CStr) -> Result<bool> {
        match self.fw.property_count_elem::<u8>(kernel_str(name)) {
            Ok(1..) => Err(self.refuse(name, fmt!("is a flag and takes no value"))),
            _ => Ok(self.has(name)),
        }
    }

    /// At most `max` cells; none if the property is absent.
    pub(crate) fn numbers(&self, name: &CStr, max: usize) -> Result<KVec<u32>> {
        if !self.has(name) {
            return Ok(KVec::new());
        }
        match self.fw.property_count_elem::<u32>(kernel_str(name)) {
            Ok(0) | Err(_) => Err(self.refuse(name, fmt!("must be 32-bit cells, as in <1>"))),
            Ok(len) if len > max => {
                Err(self.refuse(name, fmt!("has {len} cells, and the limit is {max}")))
            }
            Ok(len) => self
                .fw
                .property_read_array_vec(kernel_str(name), len)?
                .required_by(self.dev),
        }
    }

    pub(crate) fn number(&self, name: &CStr) -> Result<Option<u32>> {
        Ok(self.numbers(name, 1)?.first().copied())
    }

    pub(crate) fn number_in(&self, name: &CStr, range: RangeInclusive<u32>) -> Result<Option<u32>> {
        match self.number(name)? {
            Some(n) if !range.contains(&n) => Err(self.refuse(
                name,
                fmt!("{n} is outside {}-{}", range.start(), range.end()),
            )),
            number => Ok(number),
        }
    }

    /// The cells of a `-gpios` property, by which two nodes are known to name the same line.
    pub(crate) fn specifier(&self, property: &CStr) -> Result<KVec<u32>> {
        self.numbers(property, MAX_SPECIFIER_CELLS)
    }

    /// Requests the line of the property `NAME-gpios`, if the node has it.
    pub(crate) fn gpio(&self, name: &CStr, direction: Direction) -> Result<Option<Desc>> {
        let name = kernel_str(name);
        let label = CString::try_from_fmt(fmt!("ccb-{name}"))?;
        let property = CString::try_from_fmt(fmt!("{name}-gpios"))?;
        match Desc::get(self.dev, &self.fw, name, direction, &label) {
            Ok(None) if self.fw.property_present(&property) => {
                Err(self.fail(EINVAL, fmt!("{name}-gpios: names no line")))
            }
            Err(error) => Err(self.fail(error, fmt!("{name}-gpios: cannot get the line"))),
            desc => desc,
        }
    }

    /// The first `N` strings, and how many of those there are.
    #[inline(never)]
    fn texts<const N: usize>(&self, name: &CStr) -> Result<([&str; N], usize)> {
        let mut texts = [""; N];
        if !self.has(name) {
            return Ok((texts, 0));
        }
        let refuse = || self.refuse(name, fmt!("must be UTF-8 text in double quotes"));
        let found = strings::<N>(&self.fw, kernel_str(name)).map_err(|_| refuse())?;
        for (text, found) in texts.iter_mut().zip(found.iter().flatten()) {
            *text = found.to_str().map_err(|_| refuse())?;
        }
        Ok((texts, found.iter().flatten().count()))
    }

    /// One line of at most `max` bytes.
    pub(crate) fn text(&self, name: &CStr, max: usize) -> Result<Option<&str>> {
        match self.texts::<2>(name)? {
            (_, 0) => Ok(None),
            ([text, _], 1) if text.len() <= max && !text.contains(char::is_control) => {
                Ok(Some(text))
            }
            _ => Err(self.refuse(
                name,
                fmt!("must be one string of at most {max} bytes, with no control character"),
            )),
        }
    }

    #[inline(never)]
    fn chip(&self) -> Result<&'static Chip> {
        let (compatibles, _) = self.texts::<MAX_COMPATIBLES>(c"compatible")?;
        let chip = compatibles
            .iter()
            .filter(|c| c.contains(','))
            .find_map(|c| chips::find(c));
        chip.ok_or_else(|| {
            let first = Quoted(compatibles[0]);
            self.refuse(
                c"compatible",
                format_args!("{first} is not a chip this driver knows"),
            )
        })
    }

    /// The chip that the node describes, as it is wired.
    #[inline(never)]
    pub(crate) fn config(&self) -> Result<KBox<Config>> {
        let chip = self.chip()?;
        // One more than the limit, so that the parser can name the token that breaks it.
        let (layout, transfers) = self.texts::<{ MAX_TRANSFERS + 1 }>(c"onnn,frame-layout")?;
        let layout = layout.get(..transfers).unwrap_or_default();
        let mut config = self.check(chip, &self.properties()?, layout)?;
        self.start_settings(&mut config)?;
        Ok(config)
    }

    pub(crate) fn gives(&self, start: StartSetting) -> bool {
        self.has(property_of(start))
    }

    #[inline(never)]
    fn start_settings(&self, config: &mut Config) -> Result {
        for start in StartSetting::ALL {
            if let Some(value) = self.number(property_of(start))? {
                config
                    .start_with(start, value)
                    .map_err(|error| self.fail(EINVAL, format_args!("{error}")))?;
            }
        }
        Ok(())
    }

    #[inline(never)]
    fn properties(&self) -> Result<Properties> {
        if !self.has(c"reg") {
            return Err(self.refuse(c"reg", fmt!("is required")));
        }
        let mut stated = Properties::default();
        for property in Property::ALL {
            let name = property.in_device_tree();
            stated[property] = match property.is_flag() {
                true => self.flag(name)?.then_some(1),
                false => self.number(name)?,
            };
        }
        Ok(stated)
    }

    #[inline(never)]
    fn check(
        &self,
        chip: &'static Chip,
        stated: &Properties,
        layout: &[&str],
    ) -> Result<KBox<Config>> {
        let room = KBox::new_uninit(GFP_KERNEL)?;
        match Config::with_properties(chip, stated, layout) {
            Ok(config) => Ok(room.write(config)),
            Err(error) => Err(self.fail(EINVAL, format_args!("{error}"))),
        }
    }
}
