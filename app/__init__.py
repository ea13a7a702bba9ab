"""The Taktline service: schemas, HTTP routes, the job store, file formats, the page and the command line."""
