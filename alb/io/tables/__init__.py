"""Task tables as people save them. docs/spreadsheets.md says what is understood, and what is refused.

Every sheet, column and row is accounted for. It is used, or shown by its contents to be harmless, or put to the
user as a doubt with the keys for each reading. Headers are hints, and contents are the evidence.

    files/       a file as grids of text                 sheets   which grid holds the tasks
    frame        its header and columns                  columns  the account of which columns are claimed
    layout       the claims, in order                    body     which rows are tasks
    precedence/  lists, blocks and sheets that name ids  times/   the columns that make up a time
"""
