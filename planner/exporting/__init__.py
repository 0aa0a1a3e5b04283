"""Plans and scenarios as files: workbooks, dispatch orders, the briefing and GeoJSON."""
