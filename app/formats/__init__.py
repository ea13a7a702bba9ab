"""Files in and out: lines as spreadsheets, time studies, and schedules."""
