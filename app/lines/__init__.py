"""What each request does to a saved line. A function here gets the line in one transaction, and knows no SQL."""
