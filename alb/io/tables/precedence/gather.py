"""Each task's predecessors, from every place that holds some. What names tasks is used, or shown to add nothing."""

from collections.abc import Iterable, Sequence
from enum import Enum, auto
from itertools import chain
from typing import NoReturn

from alb.core.case import IdLists
from alb.core.errors import InputError, listing, located
from alb.core.precedence import neighbours, topological_order
from alb.io.doubts import DoubtError, Reading
from alb.io.tables.body import Body
from alb.io.tables.frame import used_rows
from alb.io.tables.layout import Layout
from alb.io.tables.options import as_list
from alb.io.tables.precedence.arc_tables import arcs_in
from alb.io.tables.precedence.arcs import Arcs
from alb.io.tables.precedence.blocks import Block
from alb.io.tables.precedence.ids import SURVEYED
from alb.io.tables.precedence.list_columns import ask_about, suspects
from alb.io.tables.precedence.lists import read_lists
from alb.io.tables.precedence.namings import Naming, Namings
from alb.io.tables.precedence.survey import Link, is_acyclic
from alb.io.tables.remarks import Remarks
from alb.io.tables.words import is_mark


class _Verdict(Enum):
    HARMLESS = auto()
    DOUBTFUL = auto()
    PRECEDENCE = auto()


class Precedence:
    def __init__(self, layout: Layout, body: Body, remarks: Remarks) -> None:
        self.layout, self.body, self.remarks = layout, body, remarks
        self.account, self.options = layout.account, layout.account.options
        others = [*layout.texts.values(), *self.account.with_role("task", "name", "")]
        self.namings = Namings(layout.frame, layout.task, body.rows, self.options, others)
        self.links: dict[str, list[Link]] = {}
        self.used: list[Block] = []

    def gather(self, named: Sequence[Block], found: Iterable[Block]) -> dict[str, IdLists]:
        """By standard header. The user has named some blocks, and the others are examined."""
        self._read_lists()
        for block in named:
            with located(block.label):
                self._use(block, *self._read(block, settle=True))
        if not (self.layout.lists.declined or self.remarks.faults):
            self._examine_blocks(found)
            self._examine_columns()
            if self._alone:
                self.remarks.note("Nothing in the file lists predecessors, so the tasks may be done in any order.")
        return {header: self._as_lists(header, links) for header, links in (self.links or {"predecessors": []}).items()}

    @property
    def _alone(self) -> bool:
        """Whether no precedence is known yet. Less evidence is then enough to stop the run."""
        return not any(self.links.values())

    def _read_lists(self) -> None:
        """Successors are turned round and join the predecessors."""
        frame, owners = self.layout.frame, self.body.owners
        for header, columns in self.layout.lists.columns.items():
            cells = ["; ".join(filter(None, (each.cells[row] for each in columns))) for row in self.body.rows]
            naming = self.namings.settled(cells, columns[0].label, as_lists=True)
            if naming.words and any(cells):
                self.remarks.note(f"{columns[0].label} gives the tasks {naming.words}.")
            forward = header == "successors"
            for column in columns:
                found = read_lists(frame, column, owners, naming.ids, forward, self.remarks)
                links = self.links.setdefault(header.replace("successors", "predecessors"), [])
                links += (link if forward else link[::-1] for link in found)

    def _read(self, block: Block, settle: bool) -> tuple[Arcs, Naming]:
        """`settle` allows a doubt about where positions start, which is idle while the block may be harmless."""
        grid, frame = block.grid, self.layout.frame
        if block.shares_rows:
            header = [] if frame.top is None else [frame.top]
            grid, _ = grid.parted({*header, *(frame.rows[row] for row in self.body.rows)}, None)
        cells = [cell for row in grid.rows for cell in row if cell] + list(grid.aliases.values())
        if len(sample := cells[-SURVEYED:]) > 8 and 2 * sum(map(is_mark, sample)) > len(sample):
            cells = [cell for cell in cells if not is_mark(cell)]  # a matrix's 0 and 1 are no positions
        naming = self.namings.settled(cells, "it", as_lists=False) if settle else self.namings.likeliest(cells)
        return arcs_in(grid, naming.ids), naming

    def _use(self, block: Block, arcs: Arcs, naming: Naming) -> None:
        direction = self.options.direction or arcs.evident_direction
        if not direction and not arcs.remarks.faults:
            readings = [
                Reading(f"{arcs.first} comes before {arcs.second}", {"direction": "forward"}),
                Reading(f"{arcs.first} comes after {arcs.second}", {"direction": "backward"}),
            ]
            up = 2 * sum(first > then for first, then in arcs.pairs) > len(arcs.pairs) and arcs.headed
            raise DoubtError("cannot tell which way its links run.", readings[::-1] if up else readings)
        way = f"{arcs.first} comes {'after' if direction < 0 else 'before'} {arcs.second}"
        arcs.remarks.note(f"{len(set(arcs.pairs))} links, in which {way}{naming.words and ', '}{naming.words}.")
        self.remarks.take_over(arcs.remarks, f"In {block.label}")
        self.links.setdefault("predecessors", []).extend(each[::-1] if direction < 0 else each for each in arcs.pairs)
        self.used.append(block)

    def _examine_blocks(self, blocks: Iterable[Block]) -> None:
        verdicts = [(block, verdict) for block in blocks if (verdict := self._judge(block)) is not _Verdict.HARMLESS]
        if not verdicts:
            return
        block, verdict = verdicts[0]
        if len(verdicts) > 1 or verdict is _Verdict.DOUBTFUL or not self._alone:
            self._ask_about([block for block, _ in verdicts])
        with located(block.label):
            self._use(block, *self._read(block, settle=True))
        way_out = Reading(f"{block.label} is no precedence", self.options.ignoring(block.ignored_as))
        self.remarks.ways_out += [way_out] if self.remarks.faults or not is_acyclic(self.links["predecessors"]) else []

    def _judge(self, block: Block) -> _Verdict:
        unsettled = block.cut_out or (block.stated and self._alone and bool(used_rows(block.grid)))
        otherwise = _Verdict.DOUBTFUL if unsettled else _Verdict.HARMLESS
        try:
            arcs, naming = self._read(block, settle=False)
        except InputError:
            return otherwise
        if not arcs.pairs:
            return otherwise if arcs.remarks.faults or not block.cut_out else _Verdict.HARMLESS
        if not arcs.remarks.faults and self._implied(arcs.pairs):
            self.remarks.note(f"The links in {block.label} add nothing.")
            return _Verdict.HARMLESS
        plausible, coverage = arcs.is_plausible(naming.ids), arcs.coverage(len(self.body.rows))
        if block.doubtful or (arcs.weighted and not block.stated):  # a hidden sheet, or one of setup times
            return _Verdict.DOUBTFUL if plausible and self._alone else otherwise
        if block.stated or arcs.direction:
            return _Verdict.PRECEDENCE if plausible or block.stated or self._alone else otherwise
        by_chance = naming.ids.common and naming.ids.look == "number"
        if not plausible or (by_chance and coverage < 0.6):
            return otherwise
        one_way = len({first < then for first, then in arcs.pairs}) == 1
        return _Verdict.PRECEDENCE if one_way and coverage > 0.75 and not naming.by_position else _Verdict.DOUBTFUL

    def _ask_about(self, blocks: list[Block]) -> NoReturn:
        given = [block.name for block in self.used]

        def reading(condition: str, used: list[Block]) -> Reading:
            rest = [block.ignored_as for block in blocks if block not in used]
            keys = {"precedence": as_list([*given, *(block.name for block in used)])} if used else {}
            return Reading(condition, keys | (self.options.ignoring(*rest) if rest else {}))

        names = listing(block.label for block in blocks)
        several = len(blocks) > 1
        raise DoubtError(
            f"{names} {'name' if several else 'names'} tasks, and may hold precedence that the table does not.",
            [
                *([reading("they all hold precedence", blocks)] if several else []),
                *(reading(f"{'only ' * several}{block.label} holds precedence", [block]) for block in blocks[:4]),
                reading("none of them does" if several else f"{names} is no precedence", []),
            ],
        )

    def _examine_columns(self) -> None:
        """Once more, since the evidence on positions was rough until the tasks were known."""
        late = suspects(self.account, self.namings, self._alone)
        for column in (*self.layout.lists.suspects, *late):
            cells = [column.cells[row] for row in self.body.rows]
            ids, own = self.namings.likeliest(cells).ids, Remarks()
            links = list(read_lists(self.layout.frame, column, self.body.owners, ids, False, own))
            if own.faults or not self._implied(links):
                ask_about(self.account, self.layout.lists, [column], self.namings)
            self.remarks.note(f"The links in {column.label} add nothing.")

    def _implied(self, links: list[Link]) -> bool:
        """Whether the known precedence holds all of these already, read one way or the other."""
        known, count = set(chain(*self.links.values())), len(self.body.rows)
        ways = (links, [link[::-1] for link in links])
        if any(known.issuperset(way) for way in ways):
            return True
        if not known or not is_acyclic(known):
            return False
        successors, later = neighbours(count, known), [0] * count
        for task in reversed(topological_order(self.body.tasks, list(known))):
            for head in successors[task]:
                later[task] |= later[head] | 1 << head
        return any(all(later[first] >> then & 1 for first, then in way) for way in ways)

    def _as_lists(self, header: str, links: list[Link]) -> IdLists:
        tasks = self.body.tasks
        before: list[dict[int, None]] = [{} for _ in tasks]
        for first, then in links:
            before[then][first] = None
        try:
            topological_order(tasks, [(first, then) for then, firsts in enumerate(before) for first in firsts])
        except InputError as error:
            self.remarks.fault(header, str(error))
        return tuple(tuple(tasks[first] for first in firsts) for firsts in before)
