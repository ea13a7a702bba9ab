"""Lines and schedules as spreadsheets."""
