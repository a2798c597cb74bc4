"""The manual. Only `tools` is code."""
