"""Take tasks of any kind in turns, here or on a cluster, and keep what they have done."""
