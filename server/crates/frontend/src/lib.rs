//! C text to faultline's IR.
