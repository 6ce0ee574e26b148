"""The bars, menus and dialogs around the picture."""
