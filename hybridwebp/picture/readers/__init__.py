"""One module for each format that Pillow alone would misread. `choice` picks among them."""
