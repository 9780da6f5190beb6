//! Draws a debugging session, and turns keys into its commands.
