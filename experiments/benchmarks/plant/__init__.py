"""The rules of a real plant: uncertain times, parallel stations and rebalancing."""
