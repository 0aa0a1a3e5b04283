"""What people take away: workbooks, dispatch orders, the briefing and GeoJSON."""
