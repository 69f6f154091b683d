"""`make bench`: the engine on the public benchmarks, beside its peers."""
