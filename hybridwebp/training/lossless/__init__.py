"""Trains the networks in csrc/lossless/networks.c."""
