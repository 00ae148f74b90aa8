"""Checking a document against a model, with each mistake traced back to where it was written."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from drivers.files.problems import InputError, Place, Problem, suggest
from executive.mission.document import Block, place_of

M = TypeVar("M", bound=BaseModel)

EXPECTED = {
    "model_type": "keys with values",
    "dict_type": "keys with values",
    "tuple_type": "a list",
    "list_type": "a list",
    "string_type": "a word",
    "int_parsing": "a whole number",
    "int_type": "a whole number",
    "bool_parsing": "true or false",
    "bool_type": "true or false",
}


class Problems(list[Problem]):
    """Gathers the mistakes in many parts, so that they can be reported together."""

    @contextmanager
    def gathered(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.extend(error.problems)

    def raise_any(self) -> None:
        if self:
            raise InputError(*self)


def keys_of(model: type[BaseModel]) -> list[str]:
    return [field.alias or name for name, field in model.model_fields.items()]


def validated(
    model: type[M], data: Any, place: Place, context: Any = None, also: Sequence[str] = ()
) -> M:
    """`also` names keys that were taken out of `data` beforehand, for suggestions."""
    try:
        return model.model_validate(data, context=context)
    except ValidationError as error:
        problems = [p for e in error.errors() for p in _explained(e, model, data, place, also)]
        raise InputError(*problems) from None


def _explained(
    error: ErrorDetails, model: type[BaseModel], data: Any, place: Place, also: Sequence[str]
) -> Sequence[Problem]:
    raised = error.get("ctx", {}).get("error")
    if isinstance(raised, InputError):
        return raised.problems
    path, kind = error["loc"], error["type"]
    place, key_place = _locate(data, path, place)
    key = next((str(step) for step in reversed(path) if isinstance(step, str)), "")
    if kind == "extra_forbidden":
        known = [*keys_of(_model_at(model, path[:-1])), *(also if len(path) == 1 else ())]
        return [Problem(key_place, f"'{key}' is not a key here", _mend_for_key(key, known))]
    if kind == "missing":
        return [Problem(place, f"'{key}' is missing", f"Add '{key}:'")]
    if error["input"] is None:
        return [Problem(place, f"'{key}' has no value", "Give it one, or remove it")]
    cause, mend = str(raised or error["msg"]).replace("Input should", "must"), ""
    if kind in EXPECTED:
        cause = f"expected {EXPECTED[kind]}"
    if kind in ("literal_error", "enum"):
        cause = f"'{error['input']}' is not a choice"
        mend = suggest(str(error["input"]), re.findall(r"'(.*?)'", error["ctx"]["expected"]))
    return [Problem(place, f"{key}: {cause}" if key else cause, mend)]


def _mend_for_key(key: str, known: list[str]) -> str:
    if key[:1].isdigit():
        return "Write decimals with a point, not a comma"
    if ":" in key:
        return "Put a space after the colon"
    return suggest(key, known) or ("" if known else "It takes no settings")


def _locate(data: Any, path: Sequence[int | str], place: Place) -> tuple[Place, Place]:
    """The places of the value at the end of a path, and of its key."""
    place = key_place = place_of(data, place)
    for step in path:
        if isinstance(data, Block) and step in data:
            key_place = data.key_place(step)
        elif not (isinstance(data, list) and isinstance(step, int)):
            break
        data = data[step]
        place = place_of(data, key_place)
    return place, key_place


def _model_at(model: type[BaseModel], path: Sequence[int | str]) -> type[BaseModel]:
    skips_key = False
    for step in path:
        fields = dict(zip(keys_of(model), model.model_fields.values(), strict=True))
        if skips_key or step not in fields:
            skips_key = False
            continue
        annotation = fields[str(step)].annotation
        skips_key = str(annotation).startswith("dict")
        model = next(_models_in(annotation), model)
    return model


def _models_in(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from _models_in(argument)
