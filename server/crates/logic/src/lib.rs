//! Terms, bit-blasting and weighted MaxSAT.
