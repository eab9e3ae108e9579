//! An inline LL(1) parser generator.

#![no_std]
