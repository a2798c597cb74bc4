"""What the results of every command share: wording, tables for people, and files."""
