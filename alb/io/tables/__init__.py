"""Task tables as people save them. docs/spreadsheets.md says what is understood, and what is refused.

text and workbook turn a file into a grid of cells; frame finds its header; layout decides what each column is;
body, numbers, links and stations read the cells; reader joins these steps.
"""

from alb.io.tables.grid import as_inert_text
from alb.io.tables.reader import read_table
from alb.io.tables.sheets import PLAN_SHEET, SETTINGS_HEADER, SETTINGS_SHEET

__all__ = ["PLAN_SHEET", "SETTINGS_HEADER", "SETTINGS_SHEET", "as_inert_text", "read_table"]
