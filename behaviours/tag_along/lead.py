"""The helmet's part of a tag-along."""

from typing import Any

from behaviours.leaf import Leaf, LeafSettings, Reads, Status
from behaviours.tag_along.files import WalkOutput
from behaviours.tag_along.keeper import Walk, WalkKeeper
from behaviours.trail.saving import is_told_to_finish
from estimation.estimates import OUTBOX, POSE, TEAM, WAY
from estimation.tag_along.estimates import JOINED, LEADING, Leading
from estimation.ticker import Key, Setup

FOLLOWED_BY = "followed_by"


class Lead(Leaf):
    """Send the wearer's path and landmarks to whoever tags along, until they press `finish`.

    It tells the wearer when a robot has found its place, and when one gives up. While it is paused
    the robots stand, and the path is still kept. A run has one walk, so it cannot be led twice. It
    needs a robot whose base is `worn`, such as `helmet`.

    lead: {save_to: garden.landmarks}
    """

    class Settings(LeafSettings):
        save_to: WalkOutput | None = None
        """A `.landmarks` file, for `repeat_walk`."""

    settings: Settings
    failure_codes = ("lost_track", "not_saved")
    pose = Reads(POSE)
    way = Reads(WAY)
    outbox = Reads(OUTBOX)
    _is_saved = True

    @classmethod
    def needs(cls, settings: Any) -> tuple[Key[Any], ...]:
        return (*super().needs(settings), TEAM)

    @classmethod
    def unfit(cls, settings: Settings, setup: Setup) -> str | None:
        if setup.robot.base.is_worn:
            return None
        return f"it is for a helmet, and {setup.robot.name} drives. Use robot: helmet"

    def start(self) -> None:
        self._keeper = WalkKeeper(self.settings.save_to, self.context, self._walk)
        self._is_finished = False
        self._told: set[str] = set()
        self.say("the helmet is keeping track")

    def while_paused(self) -> None:
        if self.suspended and self._go_on():
            self._keeper.keep_up()

    def shutdown(self) -> None:
        super().shutdown()
        if not self._is_saved:  # Walked during a last pause.
            self.finish()

    def step(self) -> Status:
        if not self._go_on():
            return self.fail("lost_track", "it was broken off, so the path would have a gap")
        if not self.pose.trusted:
            return self.fail("lost_track", f"{self.pose.doubt}, so the path has a gap")
        if trouble := self._keeper.keep_up():
            return self.fail("not_saved", trouble)
        self._tell_of_followers()
        self.feedback_message = f"{self.way.count} points, {self.outbox.count} snapshots"
        return Status.SUCCESS if self._is_finished else Status.RUNNING

    def finish(self) -> None:
        self._is_saved = True
        if notice := self._keeper.save():
            self.say(notice)

    def _go_on(self) -> bool:
        """False if a cycle has passed in which it did not."""
        board, clock = self.context.board, self.context.clock
        last = board.get(LEADING)
        if last and clock.now - last.t > 1.5 * clock.dt:
            return False
        board.set(LEADING, Leading(clock.now))
        self._is_saved = False
        self._is_finished |= is_told_to_finish(self.context)
        return True

    def _walk(self) -> Walk:
        end = complex(self.pose.x, self.pose.y) if self.pose.trusted else None
        return Walk(self.way, end, self.outbox.parcels, self.outbox.count)

    def _tell_of_followers(self) -> None:
        team = self.context.board.get(TEAM)
        for name, mate in team.members.items() if team else ():
            has_joined = mate.parcel_count and mate.parcels[0] == JOINED
            if has_joined and self._say_once(f"{name} has found its place. Walk on"):
                self.context.findings.setdefault(FOLLOWED_BY, []).append(name)
            if mate.report.state == "failed":
                self._say_once(f"{name} has given up, and is not following")

    def _say_once(self, notice: str) -> bool:
        if notice in self._told:
            return False
        self._told.add(notice)
        self.say(notice)
        return True
