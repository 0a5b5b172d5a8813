//! Runs one test of a program in faultline's IR.
