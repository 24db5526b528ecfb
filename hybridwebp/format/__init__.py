"""What a file can say: its header, and the settings that lead to it."""
