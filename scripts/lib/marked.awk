# SPDX-License-Identifier: MIT
# Lists the guest tests that have a mark: awk -v mark=spi -f marked.awk tests/guest/*.rs
# "//! Marks:" gives a file's marks, and "// Marks:" above a test replaces them for that test.
FNR == 1 { module = FILENAME; gsub(/.*\/|\.rs$/, "", module); of_file = "" }
/^\/\/! Marks:/ { of_file = $0 }
/^\/\/ Marks:/ { of_test = $0 }
/^#\[test\]/ { is_test = 1 }
/^fn / && is_test {
	sub(/\(.*/, "", $2)
	if (index((of_test ? of_test : of_file) " ", " " mark " ")) print module "::" $2
	is_test = 0; of_test = ""
}
