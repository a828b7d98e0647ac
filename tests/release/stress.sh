#!/usr/bin/env bash
# SPDX-License-Identifier: MIT
# The sanitizer kernel's tests, with every round of the stress tests.
CCB_TEST_DIVISOR=1 CCB_TEST_SECONDS=3600 exec "$(dirname "$0")/../../scripts/test" debug
