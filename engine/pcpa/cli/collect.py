"""`pcpa collect`."""

import sys
from pathlib import Path
from typing import Annotated, get_args

import typer

from pcpa.cli import options
from pcpa.storage.collection import write_collection
from pcpa.storage.command import parse_code
from pcpa.subspaces.collection import Collection, check_projects, shortfall
from pcpa.subspaces.correlation import format_correlation
from pcpa.subspaces.recipe import Recipe, Strategy


def collect(
    code: options.Code,
    size: Annotated[int | None, typer.Option(help="The number of subspaces.")] = None,
    strategy: Annotated[
        str | None, typer.Option(help="lowest (the default), random, target or all.")
    ] = None,
    target: Annotated[float | None, typer.Option(help="The r_S to aim for.")] = None,
    seed: Annotated[int, typer.Option(help="Chooses among equally good collections.")] = 0,
    out: Annotated[
        Path | None, typer.Option(help="A JSON file for --decoder pcpa:FILE and the window.")
    ] = None,
) -> None:
    """Build a collection of subspaces. Without --out, print its bases in binary."""
    check_projects(chosen := parse_code(code))
    strategies: tuple[Strategy, ...] = get_args(Strategy)
    strategy = strategy or ("lowest" if target is None else "target")
    if strategy not in strategies:
        raise ValueError(f"the strategy must be lowest, random, target or all, not {strategy!r}")
    if (strategy == "target") != (target is not None):
        raise ValueError("--target goes with the strategy `target`, and with no other")
    if (size is None) != (strategy == "all"):
        raise ValueError("every strategy but `all` needs --size, and `all` takes none")
    recipe = Recipe(strategies[strategies.index(strategy)], size or 0, target or 0, seed)
    collection = Collection.from_recipe(chosen, recipe)

    if out is not None:
        write_collection(out, collection)
    r_s, bound = collection.correlation, collection.correlation_bound
    verdict = " (optimal)" if r_s == bound else ""
    print(
        f"{len(collection):,} subspaces of {chosen}: r_S = {format_correlation(r_s)}, "
        f"off-diagonal {format_correlation(r_s - len(collection))}, "
        f"lower bound {format_correlation(bound)}{verdict}"
    )
    for basis in collection.bases if out is None else ():
        print(*(f"{vector:0{chosen.m}b}" for vector in basis))
    if message := shortfall(collection, recipe):
        print(message, file=sys.stderr)
