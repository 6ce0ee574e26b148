"""Joining the curves of several runs, as a job array leaves them."""

from collections.abc import Hashable, Iterable

from pcpa.simulation.counting.counts import Counts
from pcpa.simulation.curve import Curve, Point, Sample
from pcpa.simulation.experiment import Experiment
from pcpa.simulation.splitting.estimate import Estimate, Replicas, SeedReplicas


def pool_key(experiment: Experiment) -> Hashable:
    """Equal for experiments that differ in their seed at most."""
    return experiment.code, experiment.settings, experiment.collection, experiment.channel


def join(curves: Iterable[Curve]) -> list[Curve]:
    """One curve for each decoder, code and channel."""
    joined: dict[Hashable, Curve] = {}
    for curve in curves:
        key = pool_key(curve.experiment)
        joined[key] = absorb(joined[key], curve) if key in joined else curve
    return list(joined.values())


def absorb(curve: Curve, other: Curve) -> Curve:
    """`curve` with what `other` adds, or `curve` itself if that is nothing.

    Different seeds are pooled. Runs of one seed all begin at word 0, so the longest stands alone.
    """
    seed, known, changed = curve.experiment.seed, {p.ebn0_db: p for p in curve.points}, []
    for point in other.points:
        old = known.get(point.ebn0_db)
        samples = {sample.seed: sample for sample in old.samples(seed)} if old else {}
        for sample in point.samples(other.experiment.seed):
            held = samples.get(sample.seed)
            if held is None or sample.counts.words > held.counts.words:
                samples[sample.seed] = sample
        own = samples.pop(seed, Sample(seed, (old or point).stop, Counts()))
        pooled = tuple(sample for sample in samples.values() if sample.counts.words)
        if (new := Point(point.ebn0_db, own.stop, own.counts, pooled)) != old:
            changed.append(new)
    if changed:
        curve = curve.with_points(changed)
    for estimate in other.estimates:
        before = curve.estimate(estimate.ebn0_db)
        if (after := _pooled(before, seed, estimate, other.experiment.seed)) != before:
            curve = curve.with_estimates([after])
    return curve


def _pooled(old: Estimate | None, seed: int, other: Estimate, other_seed: int) -> Estimate:
    samples = {sample.seed: sample for sample in old.samples(seed)} if old else {}
    for sample in other.samples(other_seed):
        held = samples.get(sample.seed)
        if held is None or sample.replicas.progress > held.replicas.progress:
            samples[sample.seed] = sample
    own = samples.pop(seed, SeedReplicas(seed, (old or other).goal, Replicas()))
    pooled = tuple(sample for sample in samples.values() if sample.replicas.seconds)
    return Estimate(other.ebn0_db, own.goal, own.replicas, pooled)
