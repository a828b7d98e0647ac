// SPDX-License-Identifier: GPL-2.0-only

//! The names and modes of a display's files in sysfs.

use crate::protocol::setting::Setting;
use core::ffi::CStr;

#[derive(Clone, Copy)]
pub(crate) enum File {
    Framebuffer,
    Segments,
    SegmentsOn,
    SegmentsOff,
    SegmentsChange,
    NumSegments,
    UsableSegments,
    Chip,
    Label,
    Address,
    Duty,
    NumPorts,
    KeyRows,
    Wiring,
    RiskyDefaults,
    Layout,
    LayoutEvidence,
    Control(Setting),
    /// The values that a setting takes, and the file's name.
    Available(Setting, &'static CStr),
    DeviceTreeSettings,
    WrittenSettings,
    SleepAck,
    KeyFault,
    KeyRejects,
    KeyRejectCause,
    Present,
    BusError,
    RefreshMs,
    Message,
    NumChars,
    ScrollStepMs,
}

impl File {
    pub(crate) const ALL: &[Self] = &[
        Self::Framebuffer,
        Self::Segments,
        Self::SegmentsOn,
        Self::SegmentsOff,
        Self::SegmentsChange,
        Self::NumSegments,
        Self::UsableSegments,
        Self::Chip,
        Self::Label,
        Self::Address,
        Self::Duty,
        Self::NumPorts,
        Self::KeyRows,
        Self::Wiring,
        Self::RiskyDefaults,
        Self::Layout,
        Self::LayoutEvidence,
        Self::Control(Setting::Blank),
        Self::Control(Setting::Sleep),
        Self::Control(Setting::Bias),
        Self::Control(Setting::Contrast),
        Self::Control(Setting::FrameDivider),
        Self::Control(Setting::LowCurrent),
        Self::Control(Setting::KeyScan),
        Self::Control(Setting::WakeRows),
        Self::Control(Setting::Ports),
        Self::Available(Setting::Bias, c"bias_available"),
        Self::Available(Setting::Contrast, c"contrast_available"),
        Self::Available(Setting::FrameDivider, c"frame_divider_available"),
        Self::Available(Setting::WakeRows, c"wake_rows_available"),
        Self::DeviceTreeSettings,
        Self::WrittenSettings,
        Self::SleepAck,
        Self::KeyFault,
        Self::KeyRejects,
        Self::KeyRejectCause,
        Self::Present,
        Self::BusError,
        Self::RefreshMs,
        Self::Message,
        Self::NumChars,
        Self::ScrollStepMs,
    ];

    pub(crate) fn name(self) -> &'static CStr {
        match self {
            Self::Framebuffer => c"framebuffer",
            Self::Segments => c"segments",
            Self::SegmentsOn => c"segments_on",
            Self::SegmentsOff => c"segments_off",
            Self::SegmentsChange => c"segments_change",
            Self::NumSegments => c"num_segments",
            Self::UsableSegments => c"usable_segments",
            Self::Chip => c"chip",
            Self::Label => c"label",
            Self::Address => c"address",
            Self::Duty => c"duty",
            Self::NumPorts => c"num_ports",
            Self::KeyRows => c"key_rows",
            Self::Wiring => c"wiring",
            Self::RiskyDefaults => c"risky_defaults",
            Self::Layout => c"layout",
            Self::LayoutEvidence => c"layout_evidence",
            Self::Control(Setting::Blank) => c"blank",
            Self::Control(Setting::Sleep) => c"sleep",
            Self::Control(Setting::Bias) => c"bias",
            Self::Control(Setting::Contrast) => c"contrast",
            Self::Control(Setting::FrameDivider) => c"frame_divider",
            Self::Control(Setting::LowCurrent) => c"low_current",
            Self::Control(Setting::KeyScan) => c"key_scan",
            Self::Control(Setting::WakeRows) => c"wake_rows",
            Self::Control(Setting::Ports) => c"ports",
            Self::Available(_, name) => name,
            Self::DeviceTreeSettings => c"device_tree_settings",
            Self::WrittenSettings => c"written_settings",
            Self::SleepAck => c"sleep_ack",
            Self::KeyFault => c"key_fault",
            Self::KeyRejects => c"key_rejects",
            Self::KeyRejectCause => c"key_reject_cause",
            Self::Present => c"present",
            Self::BusError => c"bus_error",
            Self::RefreshMs => c"refresh_ms",
            Self::Message => c"message",
            Self::NumChars => c"num_chars",
            Self::ScrollStepMs => c"scroll_step_ms",
        }
    }

    pub(crate) fn mode(self) -> u16 {
        match self {
            Self::SegmentsOn | Self::SegmentsOff | Self::SegmentsChange => 0o200,
            Self::Framebuffer
            | Self::Segments
            | Self::Control(_)
            | Self::RefreshMs
            | Self::Message
            | Self::ScrollStepMs => 0o644,
            _ => 0o444,
        }
    }
}
