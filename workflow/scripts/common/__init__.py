"""What several scripts share. No script imports another."""
