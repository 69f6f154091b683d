"""Each task's predecessors, from every place that holds some. What names tasks is used, or shown to add nothing."""

from collections.abc import Iterable, Sequence
from itertools import chain, pairwise
from typing import NoReturn

from alb.core.case import IdLists
from alb.core.errors import InputError, listing, located
from alb.core.precedence import neighbours, topological_order
from alb.io.doubts import DoubtError, Reading
from alb.io.tables.body import Body
from alb.io.tables.columns import labels
from alb.io.tables.frame import used_rows
from alb.io.tables.headers import SIDES, meaning_of
from alb.io.tables.layout import Layout
from alb.io.tables.options import as_list
from alb.io.tables.precedence.arc_tables import arcs_in
from alb.io.tables.precedence.arcs import Arcs
from alb.io.tables.precedence.blocks import Block
from alb.io.tables.precedence.ids import SURVEYED
from alb.io.tables.precedence.list_columns import ask_about
from alb.io.tables.precedence.lists import read_lists
from alb.io.tables.precedence.namings import Naming, Namings
from alb.io.tables.precedence.survey import Link, is_acyclic
from alb.io.tables.remarks import Remarks
from alb.io.tables.words import is_mark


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
                self._use(block)
        if not (self.layout.lists.declined or self.remarks.faults):
            self._examine_blocks(found)
            self._examine_columns()
        self._add_order()
        return {header: self._as_lists(header, links) for header, links in (self.links or {"predecessors": []}).items()}

    @property
    def is_stated(self) -> bool:
        """Whether the table or the user says what must come first. An empty column says that nothing must."""
        ignored = any(meaning_of(title).role in SIDES for title in self.layout.frame.titles)
        return bool(self.links or self.options.order or self.layout.lists.declined or ignored or not self.body.rows[1:])

    def _add_order(self) -> None:
        if self.options.order == "none" and not self._alone:
            places = listing(filter(None, [labels(self.layout.list_columns), *(block.label for block in self.used)]))
            raise InputError(f"precedence=none, but {places} holds precedence. Leave the key out, or add ignore=...")
        if self.options.order == "listed":
            self.links = self.links or {"predecessors": []}
            for links in self.links.values():
                links += pairwise(range(len(self.body.rows)))
            self.remarks.note("Each task comes after the one that is listed before it.")
        elif self._alone:
            self.remarks.note("No task has a predecessor, so the tasks may be done in any order.")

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

    def _use(self, block: Block) -> None:
        arcs, naming = self._read(block, settle=True)
        if not (arcs.pairs or arcs.remarks.faults):
            raise InputError("it names tasks, but links none. If they may be done in any order, write precedence=none")
        direction = self.options.direction or arcs.evident_direction(naming.ids)
        if not direction and not arcs.remarks.faults:
            ways = {"before": "forward", "after": "backward"}.items()
            readings = [Reading(f"{arcs.first} comes {word} {arcs.second}", {"direction": way}) for word, way in ways]
            up = 2 * sum(first > then for first, then in arcs.pairs) > len(arcs.pairs) and arcs.headers != "none"
            raise DoubtError("cannot tell which way its links run.", readings[::-1] if up else readings)
        arcs.remarks.faults += [] if block.shares_rows else block.grid.struck_faults()
        way = f"{arcs.first} comes {'after' if direction < 0 else 'before'} {arcs.second}"
        arcs.remarks.note(f"{len(set(arcs.pairs))} links, in which {way}{naming.words and ', '}{naming.words}.")
        self.remarks.take_over(arcs.remarks, f"In {block.label}")
        self.links.setdefault("predecessors", []).extend(each[::-1] if direction < 0 else each for each in arcs.pairs)
        self.used.append(block)

    def _examine_blocks(self, blocks: Iterable[Block]) -> None:
        verdicts = [(block, verdict) for block in blocks if (verdict := self._is_precedence(block)) is not False]
        if not verdicts:
            return
        block, sure = verdicts[0]
        if len(verdicts) > 1 or not (sure and self._alone):
            self._ask_about([block for block, _ in verdicts])
        with located(block.label):
            self._use(block)
        way_out = Reading(f"{block.label} is no precedence", self.options.ignoring(block.ignored_as))
        self.remarks.ways_out += [way_out] if self.remarks.faults or not is_acyclic(self.links["predecessors"]) else []

    def _is_precedence(self, block: Block) -> bool | None:
        """None if it is in doubt. A block whose links add nothing counts as none."""
        unsettled = block.cut_out or (block.stated and self._alone and bool(used_rows(block.grid)))
        otherwise = None if unsettled else False
        try:
            arcs, naming = self._read(block, settle=False)
        except InputError:
            return otherwise
        if not arcs.pairs:
            return otherwise if arcs.remarks.faults or not block.cut_out else False
        if not arcs.remarks.faults and self._implied(arcs.pairs):
            self.remarks.note(f"The links in {block.label} add nothing.")
            return False
        plausible, coverage = arcs.is_plausible(naming.ids), arcs.coverage(len(self.body.rows))
        if block.doubtful or (arcs.weighted and not block.stated):  # a hidden sheet, or one of setup times
            return None if plausible and self._alone else otherwise
        if block.stated or arcs.direction:
            return plausible or block.stated or self._alone or otherwise
        by_chance = naming.ids.common and naming.ids.look == "number" and arcs.headers != "tasks"
        if not plausible or (by_chance and coverage < 0.6):
            return otherwise
        one_way = len({first < then for first, then in arcs.pairs}) == 1
        return True if one_way and coverage > 0.75 and not naming.by_position else None

    def _ask_about(self, blocks: list[Block]) -> NoReturn:
        given = [block.name for block in self.used]

        def reading(condition: str, used: list[Block]) -> Reading:
            rest = [block.ignored_as for block in blocks if block not in used]
            keys = {"precedence": as_list([*given, *(block.name for block in used)])} if used else {}
            return Reading(condition, keys | (self.options.ignoring(*rest) if rest else {}))

        names = listing(block.label for block in blocks)
        several = len(blocks) > 1
        readings = [reading("they all hold precedence", blocks)] * several
        readings += [reading(f"{'only ' * several}{block.label} holds precedence", [block]) for block in blocks[:4]]
        readings.append(reading("none of them does" if several else f"{names} is no precedence", []))
        raise DoubtError(f"{names} may hold precedence that the table does not.", readings)

    def _examine_columns(self) -> None:
        for column in self.layout.lists.suspects:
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
