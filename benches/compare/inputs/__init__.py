"""Generated operands whose answers are known."""
