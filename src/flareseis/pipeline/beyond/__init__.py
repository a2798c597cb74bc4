"""The `beyond` target: what the paper could not say of its two-mode event."""
