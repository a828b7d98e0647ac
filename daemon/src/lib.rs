// SPDX-License-Identifier: MIT

//! A D-Bus daemon and command-line tool for front panels on CCB LCD drivers.
