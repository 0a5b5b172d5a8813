//! Test files to a test suite, and comparing outputs.
