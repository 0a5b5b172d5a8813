//! C text to faultline's IR.
pub mod outline;
