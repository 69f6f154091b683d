"""The MLflow store. MLflow takes seconds to import, so that waits until something needs it."""

from alb.lab.store.client import Store, open_store, prepare, sqlite_file, tracking_uri
from alb.lab.store.entry import Dataset, Entry

__all__ = ["Dataset", "Entry", "Store", "open_store", "prepare", "sqlite_file", "tracking_uri"]
