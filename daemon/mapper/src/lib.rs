// SPDX-License-Identifier: MIT

//! The guided session that maps an unknown panel.
