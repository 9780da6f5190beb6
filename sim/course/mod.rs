//! Hands out the lessons and labs.
