"""What samples mean, and how to restate them."""
