"""Tables, figures, the replication table and the HTML report."""
