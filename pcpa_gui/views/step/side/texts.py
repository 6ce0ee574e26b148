"""The panels of text beside the picture: the algorithm, and one bit's votes."""

from PySide6.QtCore import QUrl
from PySide6.QtWidgets import QFrame, QTextBrowser

from pcpa_gui.models.formatting import bit_list, count, listing, number
from pcpa_gui.models.step.frame import Frame
from pcpa_gui.models.workspace import Workspace
from pcpa_gui.steps.kinds.projection.bit_votes import BitVotes, Vote, VoteGroup
from pcpa_gui.widgets import controls, theme
from pcpa_gui.widgets.model_widget import ModelWidget
from pcpa_gui.widgets.rich_text import literal, typeset, unbroken

# The paper's Algorithms 1 and 2: each line's depth, text and steps.
_ALGORITHM = (
    (0, "L ← the received LLRs", ("noise", "received")),
    (0, "**repeat** up to T_max times", ()),
    (1, "**for** each B_j in S", ("sweep",)),
    (2, "P_j ← project(L, B_j)", ("cosets", "gather", "merge")),
    (2, "v̂ ← FHT-decode(P_j)", ("butterfly", "peak", "decode")),
    (2, "vote_j(z) ← (1 − 2v̂(T)) · L(T − {z})", ("vote", "return")),
    (1, "L(z) ← ω · sum of z's votes", ("update",)),
    (0, "bit z ← 1 if L(z) < 0, else 0", ("decide",)),
)

# Ye and Abbe's RPA, in the same form.
_RPA = (
    (0, "L ← the received LLRs", ("noise", "received")),
    (0, "**repeat** up to T_max times", ()),
    (1, "**for** each line B_j = {0, b}", ("sweep",)),
    (2, "P_j ← project(L, B_j)", ("cosets", "gather", "merge")),
    (2, "**if** P_j is first order: v̂ ← FHT-decode(P_j)", ("leaf", "butterfly", "peak", "decode")),
    (2, "**else**: v̂ ← RPA(P_j)", ("descend", "ascend", "signs")),
    (2, "vote_j(z) ← (1 − 2v̂(T)) · L(z ⊕ b)", ("vote", "return")),
    (1, "L(z) ← mean of z's votes", ("update",)),
    (0, "bit z ← 1 if L(z) < 0, else 0", ("decide",)),
)


class _Page(ModelWidget):
    def __init__(self, name: str, workspace: Workspace) -> None:
        super().__init__(workspace.playback.moved)
        self.playback = workspace.playback
        self.browser = QTextBrowser(openLinks=False)
        self.browser.setAccessibleName(name)
        self.browser.setFrameShape(QFrame.Shape.NoFrame)
        self._shown: object = None

    def subject(self, frame: Frame) -> object:
        """What the page depends on. It is written again only when this changes."""
        raise NotImplementedError

    def write(self, frame: Frame) -> str:
        raise NotImplementedError

    def refresh(self) -> None:
        frame = self.playback.frame()
        subject = (frame and self.subject(frame), theme.current(), self.font().key())
        if subject != self._shown:
            self._shown = subject
            self.browser.setHtml(self.write(frame) if frame else "")


class AlgorithmPage(_Page):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__("The algorithm, with the current line marked", workspace)
        self.setLayout(controls.column(self.browser))

    def subject(self, frame: Frame) -> object:
        return frame.step.kind, frame.annotated.experiment.settings

    def write(self, frame: Frame) -> str:
        if frame.annotated.decoder is None:
            return literal(frame.annotated.experiment.settings.summary)
        colours, lines = theme.current(), []
        tint = theme.mix(colours.base, colours.accent, 0.22).name()
        recursive = frame.annotated.recursive
        for depth, text, kinds in _RPA if recursive else _ALGORITHM:
            shade, mark = (f" bgcolor={tint}", "▸") if frame.step.kind in kinds else ("", "")
            markup = typeset(_breakable(text)).replace("vote_j", "vote<sub>j</sub>")
            lines.append(
                f"<tr{shade}><td width=6%>{mark}</td>"
                f"<td style='padding-left:{self.fontInfo().pixelSize() * depth}px'>"
                f"{markup}</td></tr>"
            )
        key = "The paper's Algorithms 1 and 2. T is the coset that holds position z, and "
        key += "L(T\u00a0−\u00a0{z}) is the LLR of the XOR of its other bits."
        if recursive:
            key = "RPA, by Ye and Abbe. T is the pair {z, z\u00a0⊕\u00a0b}."
        return (
            f"<table width=100% cellspacing=0 cellpadding=2>{''.join(lines)}</table>"
            f"<p style='color:{colours.muted.name()}'>{typeset(key)}</p>"
        )


class BitPage(_Page):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__("The chosen bit's votes", workspace)
        self._selection, self._explained = workspace.selection, 0
        self.chooser = controls.spin("Bit to explain", -1, 0, self._choose)
        self.chooser.setSpecialValueText("none")
        self.browser.anchorClicked.connect(self._follow)
        picker = controls.row(controls.Label("Bit"), self.chooser, None, margin=3)
        self.setLayout(controls.column(picker, self.browser))

    def subject(self, frame: Frame) -> object:
        return frame.annotated, frame.step.iteration, frame.in_iteration, frame.bit

    def write(self, frame: Frame) -> str:
        with controls.signals_blocked(self.chooser):
            self.chooser.setMaximum(frame.annotated.code.n - 1)
            self.chooser.setValue(-1 if frame.bit is None else frame.bit)
        if frame.bit is None:
            return "Click any bit in the picture to see which subspaces voted for it, and why."
        if not frame.annotated.iterations:
            return "This decoder shows no votes."
        flips = frame.annotated.flips_of(frame.bit)
        # Before and after the iterations, the one worth explaining is where the bit last flipped.
        iteration = flips[-1] if flips and not frame.in_iteration else frame.step.iteration
        self._explained = iteration
        bit_votes = BitVotes.of(frame.annotated, iteration, frame.bit)
        now, verb = int(bit_votes.after < 0), "flips to" if bit_votes.flipped else "stays"
        text = f"**Iteration {iteration + 1}** takes L from {number(bit_votes.before)} to "
        text += f"{number(bit_votes.after)}: the bit **{verb} {now}**"
        if bit_votes.sent is not None:
            text += f", which is {'right' if now == bit_votes.sent else 'wrong'}"
        markup = typeset(f"{text}.")
        if others := [_link(f"iteration{k}", str(k + 1)) for k in flips if k != iteration]:
            markup += f" It flips in iteration {listing(others)}"
            markup += " too." if bit_votes.flipped else "."
        return markup + "".join(_side(bit, bit_votes.sides[bit]) for bit in (now, 1 - now))

    def _choose(self) -> None:
        self._selection.move(bit=None if self.chooser.value() < 0 else self.chooser.value())

    def _follow(self, link: QUrl) -> None:
        target, timeline = link.fragment(), self.playback.timeline
        if target.isdigit():
            self.playback.seek(timeline.start_of("cosets", self._explained) + 1 if timeline else 0)
            self.playback.play_subspace(int(target))
        elif timeline:
            self.playback.seek(timeline.end_of("update", int(target.removeprefix("iteration"))))


def _breakable(line: str) -> str:
    """A line of the algorithm that can wrap after its arrow or its colon, but in no term."""
    return unbroken(line).replace("←\u00a0", "← ").replace(":\u00a0", ": ")


def _link(target: object, markup: str) -> str:
    return f"<a href='#{target}' style='color:{theme.current().accent.name()}'>{markup}</a>"


def _side(bit: int, side: VoteGroup) -> str:
    tint = theme.current().colour(2.0 - 4 * bit).name()
    heading = f"<b>For {bit}:</b> {count(side.votes, 'vote')}"
    if side.votes:
        heading += f", sum {number(side.total)}"
    rows = "".join(map(_vote, side.strongest))
    if side.votes > len(side.strongest):
        weaker = f"and {side.votes - len(side.strongest):,} weaker"
        muted = theme.current().muted.name()
        rows += f"<tr><td colspan=3 style='color:{muted}'>{weaker}</td></tr>"
    return (
        "<table width=100% cellspacing=0 cellpadding=1 style='margin-top:6px'>"
        f"<tr><td colspan=3 bgcolor={tint}>{heading}</td></tr>"
        f"{rows}</table>"
    )


def _vote(vote: Vote) -> str:
    colours = theme.current()
    faults = ["it decoded wrongly"] if vote.right is False else []
    if len(vote.erring):
        wording = "bit {} is wrong" if len(vote.erring) == 1 else "bits {} are wrong"
        faults.append(wording.format(listing(vote.erring, most=4)))
    remark = ""
    if faults:
        remark = f"<br><span style='color:{colours.wrong.name()}'>{'; '.join(faults)}</span>"
    name = _link(vote.subspace, typeset(f"B_{vote.subspace + 1}"))
    return (
        f"<tr><td style='white-space:nowrap'>{name}</td>"
        f"<td style='white-space:nowrap' align=right>&nbsp;{number(vote.value)}&nbsp;</td>"
        f"<td width=100%>from {bit_list(vote.others, 4)}{remark}</td></tr>"
    )
