"""What travels with a picture, edited so that it stays true of the pixels that are stored."""
