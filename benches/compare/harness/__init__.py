"""Cases, runs, results and tables: what every comparison needs."""
