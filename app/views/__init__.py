"""What the page is told, and what it asks. None of it is part of the API."""
