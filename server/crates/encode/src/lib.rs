//! Turns one test of a program in faultline's IR into terms.
