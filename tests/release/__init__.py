"""What versions 1.0.0 and 2.0.0 promised. Any break of it needs a step in CHANGELOG.md."""
