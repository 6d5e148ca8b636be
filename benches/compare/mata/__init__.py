"""The comparison with Mata."""
