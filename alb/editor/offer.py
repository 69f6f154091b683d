"""A search that was asked for, and what it has to offer for the work as it is now."""

from dataclasses import dataclass

from alb.core.errors import InputError
from alb.editor.board import Board
from alb.editor.solver import Search
from alb.editor.solving import Outcome
from alb.editor.work import Step, Work
from alb.report.page_data import Data


@dataclass(frozen=True)
class Offer:
    number: int
    task: str
    step: Step  # that it started from
    fingerprint: str
    search: Search

    def outcome_for(self, work: Work) -> Outcome | None:
        """Its plans and its proofs are of one line. They come back if the settings do."""
        if self.search.outcome and (self.step.keys, self.fingerprint) != (work.step.keys, work.fingerprint):
            return Outcome(["The line has changed since this search. If you undo that, its result comes back."])
        return self.search.outcome

    def choice(self, work: Work, number: int) -> Board:
        if not ((outcome := self.outcome_for(work)) and number < len(outcome.choices)):
            raise InputError("the solver does not offer that plan now")
        return outcome.choices[number][1]

    def data(self, work: Work) -> Data:
        search, data = self.search, {"id": self.number, "task": self.task}
        if (outcome := self.outcome_for(work)) is None:
            return data | {"progress": "Stopping." if search.is_stopping else search.progress, "share": search.share}
        return data | {
            "isOvertaken": outcome is search.outcome and self.step != work.step,
            "sentences": outcome.sentences,
            "choices": [words for words, _ in outcome.choices],
            "chosen": outcome.chosen,
            "hasReport": bool(outcome.report),
        }
