"""One module a role, each with a `SCHEMA` and a `read(intake)`."""
