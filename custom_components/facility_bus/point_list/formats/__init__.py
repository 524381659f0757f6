"""A reader for each format of file. Each gives `Sheet`s within one `Budget`."""
