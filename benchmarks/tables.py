"""Prints Markdown tables, and keeps all else out from between their rows."""

import sys


def line_of(cells):
    return f"| {' | '.join(map(str, cells))} |"


def head_of(titles):
    return f"{line_of(titles)}\n{'|---' * len(titles)}|"


def print_table(head, rows):
    """Each row is printed as it comes, since one can take minutes."""
    print(head_of(head), flush=True)
    for row in rows:
        cells = list(row)
        if len(cells) != len(head):
            raise ValueError(f"the row {cells} does not fit the columns {head}")
        print(line_of(cells), flush=True)
    print(flush=True)


def remark(*words):
    print(*words, file=sys.stderr, flush=True)
