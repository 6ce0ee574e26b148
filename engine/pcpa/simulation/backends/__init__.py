"""Where jobs run: threads, child processes or a Dask cluster."""
