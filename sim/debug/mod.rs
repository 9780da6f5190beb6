//! A debugging session, with no terminal in it.
