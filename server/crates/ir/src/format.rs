//! `printf` and `scanf` as glibc does them.
