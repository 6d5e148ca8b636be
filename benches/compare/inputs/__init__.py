"""Where cases come from: generated operands whose answers are known, and public collections."""
