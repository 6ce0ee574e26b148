"""A warning for an option that takes one value and is given several. The last one counts."""

import sys
from collections import defaultdict
from typing import Any


def warn_of_repeats(command: Any, arguments: list[str]) -> None:
    """`command` is Typer's, and `arguments` are those after its name."""
    options = {
        flag: option
        for option in command.params
        if option.param_type_name == "option" and not (option.is_flag or option.count)
        for flag in option.opts
    }
    given: dict[str, list[str]] = defaultdict(list)
    rest = iter(arguments)
    for argument in rest:
        flag, equals, value = argument.partition("=")
        if flag in options:
            given[flag].append(value if equals else next(rest, ""))
    for flag, values in given.items():
        if len(set(values)) > 1 and not options[flag].multiple:
            advice = ""
            if flag in ("--ebn0", "--esn0", "--crossover"):
                advice = f" For all of them, write {flag} {','.join(values)}"
            print(
                f"Warning: {flag} is given {len(values)} times, and only {flag} {values[-1]} "
                f"is used.{advice}",
                file=sys.stderr,
            )
