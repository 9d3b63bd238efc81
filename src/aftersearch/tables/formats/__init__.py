"""From a file's bytes to its cells, or to a frame if the file records its types."""
