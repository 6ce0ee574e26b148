"""The window around the views: menus, files, help."""
