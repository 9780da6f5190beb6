//! From a description and memory to blocks, lists, figures and violations.
