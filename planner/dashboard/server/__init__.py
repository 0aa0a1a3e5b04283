"""Starting the web server, and who may use it."""
