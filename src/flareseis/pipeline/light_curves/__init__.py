"""The target `light_curves`: from a synthetic flare back to its loop, and the user's own series."""
