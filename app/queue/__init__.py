"""The broker, the connections that a process holds, and the sweeper that keeps the queue true to the database."""
