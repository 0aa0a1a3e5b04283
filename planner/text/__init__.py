"""Numbers, lists, dates and names as the reader sees and types them."""
