// SPDX-License-Identifier: MIT

//! Panel profiles, and the text, pictures and overlays made from them.
