"""What the results of every command share."""
