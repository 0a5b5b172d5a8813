//! Finds, explains and ranks the faults of a C program.
