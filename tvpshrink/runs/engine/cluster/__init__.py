"""Take turns on Dask workers, and start those as the jobs of a batch system."""
