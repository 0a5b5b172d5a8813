//! The program form that faultline runs and encodes.
