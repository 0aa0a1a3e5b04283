"""The widgets of each page, in one module or package a page."""
