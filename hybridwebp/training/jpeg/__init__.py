"""Trains the model with which JPEG files are stored."""
