"""Rebuild the built-in lessons in resources/lessons, counts and all. It takes about a minute.

.venv/bin/python scripts/lessons.py [NAME…]

tests/gui/test_built_in_lessons.py checks every number in the captions against the pictures.
"""

import sys
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from pcpa.cancel import Cancel
from pcpa.code import ReedMuller
from pcpa.decoders.registry import DecoderSettings
from pcpa.library import run
from pcpa.simulation.counting.counts import StopRule
from pcpa.simulation.words.word import Address, Word
from pcpa.storage.command import parse_decoder
from pcpa.storage.plot_options import PlotOptions
from pcpa.storage.view_state import ViewState
from pcpa.storage.workspace import Document, Lesson, Moment, Plan, Snapshot, write_workspace
from pcpa.subspaces.collection import Collection
from pcpa.subspaces.recipe import Recipe
from pcpa_gui.models.resources import LESSONS
from pcpa_gui.models.step.animation import Animation

FOLDER = Path(__file__).resolve().parents[1] / "resources" / "lessons"


def state(code: ReedMuller, collection: str | Collection, ebn0_db: float, index: int) -> Snapshot:
    if isinstance(collection, str):
        collection = Collection.from_recipe(code, Recipe.parse(collection))
    return Snapshot(collection, DecoderSettings(), Word.simulated(code, Address(ebn0_db, 1, index)))


def steps(
    base: Snapshot, kinds: str, title: str, caption: str, iteration: int = 0, **view: Any
) -> Moment:
    """`kinds` names the step to play, or the first and the last."""
    place, (first, *_), (*_, last) = ViewState(**view), kinds.split(), kinds.split()
    timeline = Animation.build(base.scene, ViewState(), Cancel()).timeline(place)
    ends = timeline.start_of(first, iteration) + 1, timeline.end_of(last, iteration)
    first, last = (timeline.at(end)[0].name for end in ends)
    place = replace(place, step=last, focus="auto")
    return Moment(title, caption, replace(base, place=place), (first, last))


def still(base: Snapshot, title: str, caption: str, **view: Any) -> Moment:
    return Moment(title, caption, replace(base, place=ViewState(**view)))


def with_curves(base: Snapshot, decoders: list[str], plan: Plan, plot: PlotOptions) -> Snapshot:
    code = base.collection.code
    experiments = [parse_decoder(text, code).checked() for text in decoders]
    planned = run.plan_curves(experiments, plan.points(code), plan.stop, None)
    curves = run.run_curves(planned, run.make_backend(None, None), None, False).curves
    return replace(base, curves=tuple(curves), plan=plan, plot=plot)


def reed_muller_codes() -> list[Moment]:
    word = state(ReedMuller(2, 4), "all", 3.0, 25637)
    return [
        steps(
            word,
            "encode",
            "A message picks rows",
            "We have 11 bits to send. Each switches a fixed row of 16 bits on or off, and here 3 "
            "rows are on. Add them column by column, so that two 1s give a 0, and send the sum in "
            "place of the message. That sum is the codeword.",
            bit=7,
        ),
        steps(
            word,
            "encode",
            "Where the rows come from",
            "Write position 11 in binary, 1011, and call its bits z₄z₃z₂z₁. The row z₁z₂ has a 1 "
            "there because z₁ and z₂ both are 1. There is a row for each product of at most 2 of "
            "the 4 variables, and so this is called the Reed-Muller code RM(2,4).",
            bit=11,
        ),
        steps(
            word,
            "modulate noise",
            "Noise",
            "Each bit travels as +1 or −1, and arrives with noise added. Position 6 crosses the "
            "line, and then looks like a 0. But it only just crosses, so the receiver can tell "
            "that it is in doubt. A sign with such a measure of confidence is called an LLR.",
        ),
        steps(
            word,
            "received",
            "The receiver's problem",
            "Here are the same 16 LLRs, at the top left. They are all that the receiver has: it "
            "does not see the red mark. It could try all 2,048 codewords, but for a longer code "
            "that would never end. Is there a short cut?",
        ),
        steps(
            word,
            "clean fold",
            "Add neighbours",
            "Forget the noise for now. Add each bit of the codeword to its neighbour: position 0 "
            "to 1, 2 to 3, and so on. The irregular word folds into plain stripes, half as long.",
            opened="fold",
        ),
        steps(
            word,
            "fold",
            "That was no luck",
            "Add the lower half to the upper instead: stripes again. In any fold, a product of "
            "variables cancels or loses a variable. So whatever was sent, only 16 simple patterns "
            "can come out. They are the first-order code RM(1,3).",
            opened="fold",
            subspace=7,
        ),
        steps(
            word,
            "gather merge",
            "Fold the noisy word",
            "Now add the neighbours as they were received. Like signs give +, unlike signs give "
            "−, and the result is about as sure as the weaker one. Out come the stripes, spoilt "
            "at T₃. The pairs are called cosets, and the folded word a projection.",
        ),
        steps(
            word,
            "add",
            "Try a pattern",
            "Which of the 16 patterns is it? Lay one under the projection. Where the signs agree, "
            "it gains the LLR's size, and where they differ it loses as much. This one loses "
            "nearly all that it gains, and scores 2.59.",
            opened="spectrum",
            candidate=2,
        ),
        steps(
            word,
            "add",
            "Try the stripes",
            "They agree in 7 of 8 places, lose only the doubtful 1.84, and score 30.55. The bars "
            "at the top are all the scores, each bar for a pattern and its opposite. The stripes "
            "win clearly, by a margin of 16.10.",
            opened="spectrum",
            candidate=1,
        ),
        steps(
            word,
            "butterfly peak",
            "All the scores at once",
            "The scores share most of their additions. Take sums and differences of neighbours, "
            "then of entries 2 apart, then 4 apart. After 3 rounds the row holds every score: "
            "look for 30.6 and −2.59. This short cut is the fast Hadamard transform, or FHT.",
        ),
        steps(
            word,
            "decode vote",
            "The error shows",
            "The winning pattern says that bits 6 and 7 differ. Bit 7 is a confident 0, so bit 6 "
            "should be 1. That is a vote of −5.59, against the 1.87 that was received.",
        ),
        steps(
            word,
            "decide",
            "The message is back",
            "There are 15 ways to fold this word, and all 15 vote for a 1 at position 6. The bit "
            "is mended, and the message can be read off. The next lesson, “How PCPA decodes”, "
            "takes a harder word, on which the votes disagree.",
        ),
    ]


def how_pcpa_decodes() -> list[Moment]:
    word = state(ReedMuller(3, 5), "9", 3.0, 21377)
    return [
        steps(
            word,
            "received",
            "A harder word",
            "Blue cells look like 0 and orange ones like 1; the paler, the less sure. Of these 32 "
            "bits, 3 are wrong: 7, 12 and 14. The decoder is not told which. RM(3,5) has over 67 "
            "million codewords, so it will not try them all.",
        ),
        steps(
            word,
            "fold linear",
            "Fold twice",
            "Without noise, adding the bits in pairs lowers the degree from 3 to 2. That is not "
            "simple enough yet, so fold again. Only 8 bits are left, and they form one of just 16 "
            "simple patterns, whatever was sent.",
            opened="fold",
        ),
        steps(
            word,
            "cosets gather",
            "Both folds in one go",
            "Each bit that is left is the sum of 4 positions, so we may gather those 4 at once. "
            "Such a group is called a coset. The rule that makes the groups, here “XOR the "
            "position with 0, 3, 8 and 11”, is called a subspace.",
        ),
        steps(
            word,
            "merge",
            "Errors can hide",
            "Each column merges into one value. The lone error in T₃ turns that value wrong. But "
            "bits 7 and 12 share T₂, where two wrong signs make a right one. This short, noisy "
            "word is the projection.",
        ),
        steps(
            word,
            "peak decode",
            "The short word is easy",
            "One FHT scores all 16 patterns, and one of them stands out, with 19.7 against 9.23. "
            "It says what each coset should add up to, and it disagrees with the projection only "
            "at T₃. So one of the bits in T₃ is wrong. Which?",
        ),
        steps(
            word,
            "vote",
            "Ask the others",
            "For each bit, ask what it must be if the other 3 in its coset are right. Those of "
            "bit 14 are all confident, and say −4.12: a clear 1. They in turn get only weak "
            "opinions, because bit 14 is weak. These opinions are the votes.",
            bit=14,
        ),
        steps(
            word,
            "vote",
            "A blind spot",
            "Bit 7 gets its vote with the help of bit 12, which is wrong too. So the vote, −0.88, "
            "confirms the error. One subspace alone cannot mend this word.",
            bit=7,
        ),
        steps(
            word,
            "vote",
            "Group the bits another way",
            "Subspace B₂ puts the 3 errors in different cosets. Its FHT finds the right pattern "
            "all the same, and now bit 7 gets a vote of 2.70, for the 0 that was sent.",
            subspace=1,
            bit=7,
        ),
        steps(
            word,
            "vote",
            "A subspace can be wrong",
            "B₃ also sees 3 errors, but here a wrong pattern scores best. Its vote on bit 7 is "
            "−3.79: confident, and false. The decoder cannot tell B₃ from B₂, so it has to "
            "listen to many.",
            subspace=2,
            bit=7,
        ),
        steps(
            word,
            "sweep",
            "Add up all the votes",
            "Each row at the bottom left is one subspace's votes. Of the 9 subspaces, 3 are "
            "wrong, and the others have to outweigh them. On bit 14, the votes for 1 win, by "
            "3.48. This adding up is called aggregation.",
            bit=14,
        ),
        steps(
            word,
            "update",
            "Better, but not yet right",
            "The sums take the place of the received values. Bits 12 and 14 have changed sides. "
            "Bit 7 is still wrong, though less sure of itself: −0.91, from −1.45. The decoder "
            "can see that this is no codeword, and goes round again.",
            bit=7,
        ),
        steps(
            word,
            "merge",
            "The second iteration",
            "The same subspace, on the new word. With bit 12 mended, nothing in T₂ cancels the "
            "error of bit 7 any more. It shows in the projection, where the FHT can find it.",
            iteration=1,
            bit=7,
        ),
        steps(
            word,
            "sweep update",
            "Now all agree",
            "With 1 error left, all 9 subspaces find the right pattern, and all 9 vote for a 0 at "
            "bit 7. It jumps from −0.91 to 6.04.",
            iteration=1,
            bit=7,
        ),
        steps(
            word,
            "decide",
            "The codeword that was sent",
            "The signs form a codeword, so the decoder stops. It has mended 3 errors with 18 FHTs "
            "of length 8. Counting wrong bits alone, this code can be sure of mending only 1: the "
            "rest came from knowing which bits were in doubt.",
        ),
        steps(
            word,
            "recursive pruned",
            "What the name means",
            "Every first fold with every second fold makes 465 FHTs: recursive projection-"
            "aggregation, RPA. But 3 such paths give the same cosets, so 155 will do: collapsed, "
            "CPA. We used just 9: pruned, PCPA. Which 9? See the next lesson, “Why these "
            "subspaces”.",
            opened="tree",
        ),
    ]


def why_these_subspaces() -> list[Moment]:
    small, code = ReedMuller(3, 4), ReedMuller(3, 5)
    three = state(small, Collection.from_bases(small, [(1, 2), (4, 8), (1, 4)]), 4.0, 0)
    low, high = (state(code, recipe, 4.0, 1926) for recipe in ("9", "9:rs=31"))
    both = replace(low, second=parse_decoder("pcpa:9:rs=31", code))
    curves = with_curves(
        low,
        ["pcpa:9", "pcpa:9:rs=31", "cpa"],
        Plan("3:0.5:6.5", StopRule(500, 2_000_000)),
        PlotOptions(reference=2),
    )
    sizes = with_curves(
        state(ReedMuller(3, 7), "64", 3.0, 0),
        [*(f"pcpa:{size}" for size in (16, 32, 64, 128, 256)), "cpa"],
        Plan("2:0.5:3.5", StopRule(300, 30_000)),
        PlotOptions(target_wer=1e-2, reference=5),
    )
    overlaps = still(
        high,
        "Overlap makes subspaces fail together",
        "Now 9 subspaces of RM(3,5), chosen badly. The left matrix holds their overlaps, which "
        "add up to 31. The right one is measured on noisy words, and repeats its pattern: "
        "subspaces that overlap are right together, and wrong together.",
        view="subspaces",
        panel="frequency",
    )
    return [
        still(
            three,
            "One subspace covers for another",
            "Each colour is a coset. Positions 0 and 1 are in error, and B₁ puts both in one "
            "coset, where they cancel: B₁ sees nothing wrong. B₂ groups the positions in another "
            "way, keeps the two apart, and sees both.",
            view="subspaces",
            pair_errors=(0, 1),
        ),
        still(
            three,
            "Unless they overlap",
            "B₃ shares the vector 1 with B₁, so both put positions 0 and 1 together, and both are "
            "blind. The matrix on the left measures this overlap for each pair: 0 if they share "
            "no direction, and 1/2 if they share one of their two.",
            view="subspaces",
            partner=2,
            pair_errors=(0, 1),
        ),
        still(
            three,
            "Theorem 1",
            "This holds for random errors too. Flip each bit with probability ε: the more vectors "
            "two subspaces share, the more often their projections agree. A second opinion that "
            "repeats the first is worth less. The lines are the formula, and the circles a count.",
            view="subspaces",
            partner=2,
            panel="theorem",
        ),
        replace(overlaps, frequency=(2.0, 10_000)),
        still(
            low,
            "So choose the least overlap",
            "These 9 share no direction at all. Only the diagonal is left, so the total is 9, and "
            "no choice can do better. This is the paper's rule for pruning. Both collections cost "
            "the same work; does the choice matter?",
            view="subspaces",
        ),
        steps(
            both,
            "both judge",
            "One word, two collections",
            "The same word goes to both, with errors at 10 and 29. On the left they cancel in 1 "
            "subspace of 9. On the right they cancel in 6, as all those share one vector. Each "
            "side decodes 8 projections rightly, so that is not where they part.",
            opened="compare",
        ),
        steps(
            both,
            "tally",
            "The blind outvote the rest",
            "A subspace in which the errors cancel votes to keep them. On the left it is "
            "outvoted, and the votes on bit 10 add up to 39.98 for the bit sent. On the right "
            "the blind ones are the majority, and the sum is −11.12.",
            opened="compare",
        ),
        steps(
            both,
            "outcome",
            "Iterating does not help",
            "The left is done after one iteration. On the right the same two errors shield each "
            "other every time. But one word proves nothing: we picked it. What about all words?",
            opened="compare",
        ),
        still(
            curves,
            "All words",
            "The share of words that fail, as the channel gets better. For 1 failure in 1,000, "
            "the badly chosen 9 need 0.5 dB more signal. The well chosen 9 are hard to tell from "
            "CPA, which uses all 155 subspaces.",
            view="simulate",
        ),
        steps(
            low,
            "word words",
            "How many are enough?",
            "Each doubling costs twice the work and gains less, since new subspaces must overlap "
            "the old. Of 20,000 words, 9 subspaces fail on 566, and all 155 on 530.",
            opened="enough",
        ),
        still(
            sizes,
            "The same on a longer code",
            "RM(3,7) has 2,667 subspaces. Going from 16 to 64 gains 0.4 dB. Going on to all of "
            "them gains only 0.1 dB more, for over 40 times the work. A few subspaces, chosen to "
            "overlap little, are nearly as good as all: that is PCPA.",
            view="simulate",
            plot="cost",
        ),
    ]


BUILDERS: dict[str, Callable[[], list[Moment]]] = {
    "reed-muller-codes": reed_muller_codes,
    "how-pcpa-decodes": how_pcpa_decodes,
    "why-these-subspaces": why_these_subspaces,
}


def main(names: list[str]) -> None:
    for name in names or LESSONS:
        lesson = Lesson(LESSONS[name], tuple(BUILDERS[name]()))
        document = Document(**vars(lesson.moments[0].state), lesson=lesson)
        write_workspace(FOLDER / f"{name}.pcpa", document)
        print(f"{name}: {len(lesson.moments)} moments")


if __name__ == "__main__":
    main(sys.argv[1:])
