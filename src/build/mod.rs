//! Automata built on request: materialised, determinised, minimised or reduced.
