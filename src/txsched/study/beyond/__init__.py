"""Our own findings, each in a file like those of `figures`."""
