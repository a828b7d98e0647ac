// SPDX-License-Identifier: MIT

//! Reads logic-analyser captures of the CCB bus.
