"""What version 1.0.0 promised. Later versions may add to it, and change none of it."""
